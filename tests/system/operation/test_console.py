"""The web console in Chromium: watching and operating a node."""

import json
import signal
from contextlib import closing, contextmanager
from urllib.request import urlopen

import pytest
from selenium.webdriver import ActionChains, Keys

from calls import call, numbered
from chromium import (browser, click, go, press, shows, shows_alarm, shows_link, submit, texts,
                      visiting)
from product import (Node, eventually, example, join, memif_config, tcp_linkset, tshark,
                     write_config)
from stores import Store, loopback
from test_keeping import NEW_YEAR, Site

MARKUP = "<img src=x onerror=alert(1)>"
PAGES = ["overview", "alarms", "links", "charts", "configuration", "explain", "traces", "numbers",
         "entities", "history", "import"]

# The elements that have some green in their text, background, border or drawing.
GREEN = """
const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
const isGreen = (colour) => {
  canvas.clearRect(0, 0, 1, 1);
  canvas.fillStyle = "#000";
  canvas.fillStyle = colour;
  canvas.fillRect(0, 0, 1, 1);
  const [red, green, blue] = canvas.getImageData(0, 0, 1, 1).data;
  return green > red + 4 && green > blue + 4;
};
return [...document.body.querySelectorAll("*")].filter((each) => each.checkVisibility()
  && ["color", "backgroundColor", "borderLeftColor", "fill", "stroke"]
    .some((name) => isGreen(getComputedStyle(each)[name]))).map((each) => each.outerHTML);
"""


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("browser")


@pytest.fixture(scope="module")
def page(downloads):
    with browser(downloads) as opened:
        yield opened


def relay(folder, scp="scp", **management):
    """The MSC has two links."""
    store = Store(folder, {"http": loopback()} | management)
    store.config["linksets"] = [tcp_linkset("msc", 200, links=2), tcp_linkset(scp, 300)]
    write_config(folder, store.config)
    return store


@contextmanager
def console(page, store):
    with store.node() as node, visiting(page, store.config["management"]["http"]):
        yield node


def join_all(store):
    return [join(store.config, linkset["name"], link).activate()
            for linkset in store.config["linksets"] for link in range(len(linkset["links"]))]


def keys(page, *pressed):
    ActionChains(page).send_keys(*pressed).perform()


def focused(page):
    return page.execute_script(
        "return document.activeElement.ariaLabel ?? document.activeElement.textContent")


def test_the_overview_has_the_worst_alarm_first_and_the_map_follows_the_links(tmp_path, page):
    store = relay(tmp_path)
    with console(page, store):
        first = join(store.config, "msc").activate()
        shows(page, "alarm-counts", "1 critical 1 major")
        assert texts(page, ".alarm .state")[:3] == ["critical", "major", "minor"]
        assert page.title == "CRITICAL - relay-1 - sigport"
        assert texts(page, ".map .warn .name") == ["msc"]
        assert texts(page, ".map .bad .name") == ["scp"]
        assert texts(page, ".map .centre text") == ["relay-1", "100"]
        assert [len(texts(page, f".map path.{tone}")) for tone in ("good", "bad")] == [1, 2]

        peers = [join(store.config, *link).activate() for link in (("msc", 1), ("scp", 0))]
        shows(page, "alarms", "No alarms")
        shows(page, "figures", "Links active 3 of 3")
        assert texts(page, ".map .good .name") == ["msc", "scp", "relay-1"]
        first.send_data(call(1))
        peers[1].receive_data()
        shows(page, "services", "1 translated")

        click(page, "css selector", ".map [data-key=scp] rect")
        eventually(lambda: texts(page, ".linkset h3") == ["scp"])
        go(page, "alarms")
        shows(page, "cleared", "major linkset_down scp")
        shows(page, "events", "alarm linkset_down cleared: scp")


def test_a_crowded_map_keeps_the_neighbours_in_trouble(tmp_path, page):
    store = relay(tmp_path)
    store.config["linksets"][:0] = [tcp_linkset(f"spare-{serial}", 1000 + serial, status="offline")
                                    for serial in range(30)]
    write_config(tmp_path, store.config)
    with console(page, store):
        shows(page, "map", "24 of 32 linksets")
        assert texts(page, ".map a .bad .name") == ["msc", "scp"]
        assert len(texts(page, ".map .off .name")) == 22
        shows(page, "alarms", "more alarms")


def test_an_answer_is_drawn_back_to_its_sender(tmp_path, page):
    config = example("aport.yaml", dataplane={"workers": 1}, management={"http": loopback()})
    config["linksets"] = [tcp_linkset(linkset["name"], linkset["point_code"])
                          for linkset in config["linksets"]]
    msc = config["linksets"][0]
    with Node(tmp_path, write_config(tmp_path, config)) as node, visiting(
            page, config["management"]["http"]), closing(join(config, msc["name"]).activate()):
        node.logged("link_active")
        go(page, "explain")
        submit(page, "explain", query="locreq", number="7000001")
        shows(page, "way", f"replied on {msc['name']}")
        assert texts(page, ".party.origin") == [f"{msc['name']} {msc['point_code']}"]
        assert texts(page, ".arrow.back") and not texts(page, ".party.destination")


def test_nothing_stays_green_without_contact(tmp_path, page):
    store = relay(tmp_path)
    with console(page, store) as node:
        peers = join_all(store)
        shows(page, "alarms", "No alarms")
        assert page.execute_script(GREEN)

        # A node that hangs refuses no connection, so only the wait for its answer can tell.
        node.process.send_signal(signal.SIGSTOP)
        try:
            shows(page, "lost", "No contact with the node since")
            assert page.title.startswith("NO CONTACT")
            assert texts(page, "#alarms") == ["Alarms are not known"]
            shows_link(page, "scp", 0, "was active")
            assert texts(page, "#links button") == []
            for name in PAGES:
                go(page, name)
                assert page.execute_script(GREEN) == []
        finally:
            node.process.send_signal(signal.SIGCONT)
        shows_link(page, "scp", 0, "active")
        assert texts(page, "#lost") == [""]
        peers[0].send_data(numbered(1))
        assert peers[2].receive_data() == numbered(1)

        go(page, "overview")
        assert node.stop() == 0
        shows(page, "state", "no contact")
        assert page.execute_script(GREEN) == []
        with store.node():
            shows_alarm(page, "linkset_down", "scp")


def test_links_and_services_are_disabled_and_enabled(tmp_path, page):
    store = relay(tmp_path)
    with console(page, store) as node:
        peers = join_all(store)
        shows_link(page, "scp", 0, "active")
        press(page, "links", "Disable link 0 of scp")
        shows(page, "question", "last active link. No traffic will pass on scp. "
                                "It is the only linkset now in use to 300.")
        press(page, "question", "Cancel")
        press(page, "links", "Disable link 1 of msc")
        shows(page, "question", "msc will have 1 of 2 links active")
        press(page, "question", "Disable")
        shows_link(page, "msc", 1, "offline")
        peers[0].send_data(numbered(1))
        assert peers[2].receive_data() == numbered(1)

        press(page, "links", "Disable linkset msc")
        press(page, "question", "Disable")
        shows_link(page, "msc", 0, "offline")
        press(page, "links", "Enable linkset msc")
        shows_link(page, "msc", 0, "down")
        shows_link(page, "msc", 1, "offline")

        press(page, "services", "Disable service idpr")
        press(page, "question", "Disable")
        shows(page, "services", "service idpr offline")
        store.path.write_text(store.path.read_text().replace("relay-1", "renamed"))
        go(page, "configuration")
        shows(page, "in-force", "The files have been edited")
        go(page, "links")
        press(page, "services", "Enable service idpr")
        shows(page, "question", "This puts them in force too")
        press(page, "question", "Enable")
        shows(page, "node", "renamed")
        assert node.report("status")["services"]["idpr"]["state"] == "online"


def test_a_port_with_no_link_is_shown(tmp_path, page):
    config = memif_config(management={"http": loopback()})
    with Node(tmp_path, write_config(tmp_path, config)), visiting(
            page, config["management"]["http"]):
        shows_alarm(page, "port_down", "the port has no link")
        go(page, "links")
        shows(page, "ports", "net_memif down")
        name = config["dataplane"]["ports"][0]["name"]
        press(page, "ports", f"Disable port {name}")
        shows(page, "question", "No other port is up")
        press(page, "question", "Disable")
        shows(page, "ports", "net_memif offline")
        press(page, "ports", f"Enable port {name}")
        shows(page, "ports", "net_memif down")

        go(page, "numbers?key=9997000001")
        shows(page, "standing", "is in the database. This node reads its numbers from files.")
        assert texts(page, "#record button") == [] and "Import" not in texts(page, "#pages a")


def test_calls_are_drawn_as_flows_and_names_stay_text(tmp_path, page, downloads):
    store = relay(tmp_path, scp=MARKUP)
    store.config["node"]["name"] = MARKUP
    write_config(tmp_path, store.config)
    store.load("dn,rn\n9997000001,d101\n", name=MARKUP)
    with console(page, store):
        for part in ("node", "alarms", "map"):
            shows(page, part, MARKUP[:15])
        go(page, "alarms")
        shows(page, "events", MARKUP)
        press(page, "alarms", f"Acknowledge linkset_down of {MARKUP}")
        submit(page, "question", note=f"ticket {MARKUP}")
        shows(page, "alarms", f": ticket {MARKUP}")
        press(page, "alarms", f"Unacknowledge linkset_down of {MARKUP}")
        eventually(lambda: not texts(page, ".alarm.seen"))

        msc = join(store.config, "msc").activate()
        msc.send_data(call(1))
        go(page, "explain")
        submit(page, "explain", number="no digits")
        shows(page, "explain-note", '"no digits"')
        submit(page, "explain", number="7000001")
        shows(page, "way", "discarded nothing is sent")
        go(page, "traces")
        press(page, "failed", "Show the last messages that failed")
        shows(page, "way", "no route to the destination is available")
        press(page, "trace-standing", "Download")
        eventually((downloads / "failed.pcapng").exists, what="the download")

        scp = join(store.config, MARKUP).activate()
        submit(page, "trace", number="7000001")
        shows(page, "trace-standing", "Trace 1 is running")
        for serial in (2, 3):
            msc.send_data(call(serial))
            assert scp.receive_data() == call(serial, ported=True)
        shows(page, "trace-standing", "2 messages")
        page.refresh()
        shows(page, "way", "7000001 becomes D1017000001")
        assert texts(page, ".party") == ["msc 200", f"{MARKUP} 100", f"{MARKUP} 300"]
        assert texts(page, ".arrow.on") == [
            f"relayed on {MARKUP}, {len(call(2, ported=True).data)} octets"]
        press(page, "trace-standing", "Stop trace 1")
        shows(page, "trace-standing", "Trace 1 has ended")
        assert len(texts(page, ".message")) == 2
        press(page, "trace-standing", "Download trace 1")
        eventually((downloads / "trace-1.pcapng").exists, what="the download")
        assert len(tshark(downloads / "trace-1.pcapng", "frame.number")) == 4

        for name, part in (("links", "routes"), ("history", "levels")):
            go(page, name)
            shows(page, part, MARKUP)
            assert len(page.find_elements("tag name", "img")) == 1


def test_the_charts_have_what_came_before_the_page_and_the_restart(tmp_path, page):
    def legend(chart, key):
        page.find_element("id", chart).send_keys(key)
        moment, *rates = (text.split() for text in texts(page, f"#{chart} .legend > *"))
        return moment[1], {name: float(value) for name, value in rates}

    def rate(count, span, index):
        with urlopen(f"http://{address}/v1/charts?span={span}") as answer:
            return pytest.approx(count / json.load(answer)["points"][index]["seconds"], rel=0.01)

    site = Site(tmp_path)
    address = site.config["management"]["http"]
    with site.carrying(120):
        pass
    site.set("clock", NEW_YEAR + 600)
    with site.carrying(30):
        site.set("clock", NEW_YEAR + 660)
        with visiting(page, address):
            shows(page, "last-hour", "00:11 UTC relayed 0")
            go(page, "charts")
            shows(page, "sent", "00:11 UTC")
            assert legend("received", Keys.LEFT) == ("00:10", {"msc": rate(30, "hour", 1),
                                                               "scp": 0})
            assert legend("sent", Keys.HOME) == ("00:00", {"msc": 0, "scp": rate(120, "hour", 0)})
            line = page.find_element("css selector", "#traffic path").get_attribute("d")
            assert line.count("M") == 2, "the line breaks while the node was stopped"

            for span, hours in (("day", 2), ("week", 30)):
                site.set("clock", NEW_YEAR + 3600 * hours)
                click(page, "link text", f"Last {span}")
                shows(page, "by-outcome", f"{hours % 24:02}:00 UTC")
                assert legend("by-outcome", Keys.HOME) == ("00:00", {"relayed": rate(150, span, 0)})


def test_a_number_s_recent_queries_are_found(tmp_path, page):
    store = relay(tmp_path)
    store.load("dn,rn\n9997000001,d101\n")
    with console(page, store) as node:
        go(page, "numbers?key=9997000001")
        submit(page, "search")
        shows(page, "search-note", "query records are off")

        write_config(tmp_path, store.config | {"records": {"folder": "records"}})
        node.command("reload")
        msc, _, scp = join_all(store)
        msc.send_data(call(1))
        assert scp.receive_data() == call(1, ported=True)
        eventually(lambda: node.command("records", status=None).returncode == 0)
        submit(page, "search")
        shows(page, "queries", "200 idpr 7000001 D101 relayed")


def test_the_configuration_is_shown_reloaded_and_rolled_back(tmp_path, page):
    store = relay(tmp_path)
    with console(page, store) as node:
        go(page, "configuration")
        store.path.write_text(store.path.read_text().replace("relay-1", "second"))
        press(page, "in-force", "Reload the files")
        shows(page, "question", "- name: relay-1 + name: second")
        submit(page, "question", confirm="5m")
        shows(page, "in-force", "unless it is confirmed")
        press(page, "in-force", "Confirm")
        eventually(lambda: "confirm_by" not in node.report("status")["configuration"])
        press(page, "versions", "Show version 2")
        shows(page, "difference", "- name: relay-1 + name: second")

        press(page, "versions", "Roll back to version 1")
        shows(page, "question", "- name: second + name: relay-1")
        press(page, "question", "Roll back")
        shows(page, "versions", "3, in force")
        assert node.report("status")["node"] == "relay-1"

        store.path.write_text(store.path.read_text() + "colour: red\n")
        press(page, "in-force", "Reload the files")
        press(page, "question", "Reload")
        shows(page, "notice", "nothing was changed")
        shows(page, "notice", "colour")


def test_each_role_sees_only_what_it_may_do(tmp_path, page):
    offered = {"viewer": set(), "operator": {"Acknowledge", "Disable", "Reload the files", "Start",
                                             "Search"},
               "provisioner": {"Save", "Delete", "Undo", "Dry run"}}
    for role in offered:
        (tmp_path / role).write_text(role * 4)
    store = relay(tmp_path, tokens=[{"name": role, "file": role, "role": role} for role in offered])
    store.db("set", 55555, "rn=d1")
    with console(page, store):
        submit(page, "sign-in", token="not a token")
        shows(page, "sign-in-note", "the token is wrong")
        for role, expected in offered.items():
            submit(page, "sign-in", token=role * 4)
            shows(page, "who", role)
            buttons = set()
            for name, text in (("alarms", "linkset_down"), ("links", "msc"), ("traces", "failed"),
                               ("configuration", "1, in force"), ("numbers?key=55555", "rn=D1")):
                go(page, name)
                shows(page, "page", text)
                buttons |= set(texts(page, "#page button"))
            go(page, "import")
            buttons |= set(texts(page, "#page button"))
            assert buttons & set().union(*offered.values()) == expected
            assert ("Import" in texts(page, "#pages a")) == (role == "provisioner")
            press(page, "signed-in", "Sign out")
            shows(page, "state", "needs a valid token")
            assert "relay-1" not in page.page_source


def test_it_works_by_keyboard(tmp_path, page):
    store = relay(tmp_path)
    with console(page, store):
        shows(page, "page", "Overview")
        keys(page, Keys.TAB)
        assert focused(page) == "Skip to the page"
        keys(page, Keys.TAB * 4, Keys.ENTER)
        eventually(lambda: focused(page) == "Links and ports")
        keys(page, Keys.TAB * 3)
        assert focused(page) == "Disable link 0 of msc"
        keys(page, Keys.ENTER)
        eventually(lambda: focused(page) == "Cancel")
        keys(page, Keys.ESCAPE)
        eventually(lambda: not texts(page, "dialog"))
        keys(page, Keys.ENTER)
        eventually(lambda: focused(page) == "Cancel")
        ActionChains(page).key_down(Keys.SHIFT).send_keys(Keys.TAB).key_up(Keys.SHIFT).perform()
        keys(page, Keys.ENTER)
        eventually(lambda: focused(page) == "Enable link 0 of msc")

        keys(page, "/")
        shows(page, "page", "Look up")
        keys(page, "+999 700-0001", Keys.ENTER)
        shows(page, "standing", "Number 9997000001 is not in the database")


def test_it_fits_a_phone_and_follows_dark_mode(tmp_path, page):
    def brightness():
        colour = page.find_element("tag name", "body").value_of_css_property("background-color")
        return int(colour.split(",")[1])

    store = relay(tmp_path, scp="a-long-name-" * 2)
    store.db("set", 55555, "rn=d1")
    with console(page, store):
        assert brightness() > 200
        page.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": "dark"}]})
        page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True})
        try:
            assert brightness() < 50
            for name, text in (("overview", "Services"), ("alarms", "raised"), ("links", "msc"),
                               ("charts", "By outcome"), ("configuration", "1, in force"),
                               ("numbers?key=55555", "rn=D1"), ("entities", "D1"),
                               ("history", "2 added"), ("import", "Dry run"), ("traces", "Start"),
                               ("explain", "Number")):
                go(page, name)
                shows(page, "page", text)
                assert page.execute_script("return document.documentElement.scrollWidth") == 360
        finally:
            page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
            page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})
