"""The web console in Chromium: the number database."""

import pytest

from chromium import browser, click, go, press, shows, submit, texts, visiting
from product import eventually
from stores import Store, loopback


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with browser(tmp_path_factory.mktemp("browser")) as opened:
        yield opened


@pytest.fixture
def store(tmp_path, page):
    made = Store(tmp_path, {"http": loopback()})
    with made.node(), visiting(page, made.config["management"]["http"]):
        go(page, "numbers")
        yield made


def test_numbers_blocks_imsis_and_entities_are_edited(store, page):
    go(page, "entities")
    submit(page, "entity", type="sp", id="9995550301")
    submit(page, "record", domain="itun", point_code=300, ri="ssn", ssn=6)
    shows(page, "entities", "sp 9995550301 domain=itun point_code=300 ri=ssn ssn=6")
    click(page, "link text", "9995550301")
    submit(page, "record", ssn=7)
    shows(page, "standing", "Done, at level 2")
    assert store.rows("entities") == [
        "type=sp id=9995550301 domain=itun point_code=300 ri=ssn ssn=7"]

    go(page, "numbers")
    submit(page, "lookup", kind="blocks", key=55550, last=55559)
    submit(page, "record", rn="no digits")
    shows(page, "record-note", '"no digits"')
    submit(page, "record", rn="d101", pt=1, cgbl=True, split=False)
    shows(page, "standing", "Done, at level 3")
    submit(page, "record", pt=2)
    shows(page, "standing", "Done, at level 4")
    submit(page, "lookup", kind="numbers", key=55555)
    shows(page, "standing", "is in the block 55550 to 55559")
    assert texts(page, "#record button") == ["Save"]
    submit(page, "record", rn="d102", cgbl=False)
    shows(page, "standing", "Done, at level 5")
    submit(page, "lookup", kind="imsis", key=999010000000001)
    submit(page, "record", sp=9995550301)
    shows(page, "standing", "Done, at level 6")
    assert sorted(store.rows()) == ["dn=55550 end_dn=55559 rn=D101 pt=2 cgbl=yes split=no",
                                    "dn=55555 rn=D102 pt=2", "sp=9995550301 imsi=999010000000001"]

    press(page, "record", "Delete")
    press(page, "question", "Delete")
    shows(page, "standing", "IMSI 999010000000001 is not in the database")


def test_an_edit_does_not_undo_a_port_made_meanwhile(store, page):
    submit(page, "lookup", key="55555")
    shows(page, "standing", "is not in the database")
    store.db("set", 55555, "rn=d1")
    submit(page, "record", asd="7")
    shows(page, "differences", "Record none its own its own RN D1 ASD 7")
    press(page, "question", "Load the present record")
    shows(page, "standing", "55555 is in the database")
    shows(page, "past", "no record rn=D1")

    store.db("set", 55555, "rn=d2")
    submit(page, "record", asd="8")
    shows(page, "differences", "RN D1 D2 D1")
    assert store.rows() == ["dn=55555 rn=D2"]
    store.db("set", 55555, "rn=d3")
    press(page, "question", "Save mine over it")
    shows(page, "differences", "RN D2 D3 D1")
    press(page, "question", "Save mine over it")
    shows(page, "standing", "Done, at level 4")
    assert store.rows() == ["dn=55555 rn=D1 asd=8"]

    store.db("set", 55555, "rn=d4")
    press(page, "record", "Delete")
    press(page, "question", "Delete")
    shows(page, "question", "Nothing was deleted")
    assert store.rows() == ["dn=55555 rn=D4"]
    press(page, "question", "Delete it anyway")
    shows(page, "standing", "Done, at level 6")

    store.db("set", 55550, "end_dn=55559", "rn=d5")
    submit(page, "record", rn="d6")
    shows(page, "differences", "block 55550 to 55559")
    press(page, "question", "Save mine over it")
    shows(page, "standing", "Done, at level 8")


def test_history_and_undo(store, page):
    store.load("dn,rn\n55555,d1\n55556,d1\n55557,d1\n", name="first.csv")
    store.load("dn,rn\n55555,d2\n55556,d2\n55557,d2\n")
    submit(page, "lookup", key="55555")
    shows(page, "past", "rn=D1 rn=D2")
    press(page, "past", "Undo level 2")
    shows(page, "question", "a new level with 0 added, 3 changed")
    assert store.report("status")["level"] == 2

    store.db("set", 55556, "rn=d1", "pt=1")
    press(page, "question", "Undo")
    shows(page, "question", "1 of its rows changed again later (dn=55556)")
    press(page, "question", "Undo only the other rows")
    press(page, "question", "Undo")
    shows(page, "past", "rn=D2 rn=D1")
    assert store.rows() == ["dn=55555 rn=D1", "dn=55556 rn=D1 pt=1", "dn=55557 rn=D1"]

    go(page, "history")
    press(page, "levels", "Undo level 1")
    press(page, "question", "Undo those rows too")
    shows(page, "question", "(dn=55556), and lose that change")
    store.db("set", 55557, "rn=d1", "pt=2")
    press(page, "question", "Undo")
    shows(page, "question", "2 of its rows changed again later")
    press(page, "question", "Undo")
    shows(page, "notice", "Level 1 is undone")
    assert store.rows() == []

    submit(page, "undo", level="99")
    shows(page, "undo-note", "there is no level 99")
    api = store.api()
    for serial in range(20):
        api("PUT", "numbers/66666", {"asd": str(serial)})
    api("PUT", "numbers/77777?at=2099-01-01T00:00:00Z", {"rn": "d7"})
    press(page, "page", "Refresh")
    shows(page, "scheduled", "2099-01-01 00:00:00")
    shows(page, "levels", "scheduling changes")
    press(page, "levels", "Older")
    shows(page, "levels", "first.csv")


def test_an_import_does_only_what_its_dry_run_showed(store, page):
    def dry_run(name, text, **fields):
        (store.folder / name).write_text(text)
        submit(page, "import", file=store.folder / name, **fields)

    store.load("dn,rn\n55555,d1\n55556,d1\n")
    go(page, "import")
    dry_run("bad.csv", "dn,rn\n55555,d2\nfive,d2\n")
    shows(page, "import-note", "bad.csv:3: ")

    dry_run("today.csv", "dn,rn\n55555,d2\n55556,d1\n55557,d2\n")
    shows(page, "import-result", "today.csv would give")
    page.find_element("name", "replace").click()
    eventually(lambda: not texts(page, "#import-result button"))
    submit(page, "import")
    shows(page, "import-result", "1 changed, 0 deleted")
    shows(page, "import-result", "D2 2 0")
    assert store.report("status")["level"] == 1

    store.db("set", 55558, "rn=d1")
    press(page, "import-result", "Import")
    shows(page, "import-result", "so nothing was imported")
    shows(page, "import-result", "1 changed, 1 deleted")
    press(page, "import-result", "Import")
    shows(page, "import-result", "The database is at level 3")
    assert store.rows() == ["dn=55555 rn=D2", "dn=55556 rn=D1", "dn=55557 rn=D2"]

    # Larger than a request may be.
    click(page, "css selector", "#import summary")
    rows = "".join(f"{60000 + serial},{'x' * 900},d2\n" for serial in range(20000))
    dry_run("large.csv", "Number,Remark,To\n" + rows, replace=False, columns="dn=Number,rn=To")
    shows(page, "import-result", "large.csv would give 20,000 added")
