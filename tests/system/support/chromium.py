"""Chromium, on a node's web console.

    with browser(folder, address) as page:
        shows_link(page, "scp", 0, "down")
        shows_alarm(page, "linkset_down", "scp")
        shows_alarm(page, "linkset_down", "scp", is_raised=False)

A `part` is the id of an element. Every function waits for what it needs.
"""

import os
import shutil
from contextlib import contextmanager

from selenium import webdriver
from selenium.common.exceptions import (ElementNotInteractableException,
                                        StaleElementReferenceException)
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.select import Select

from product import eventually


@contextmanager
def browser(folder, address=None):
    """Downloads go to the folder."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for argument in ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                     "--disable-background-networking", "--disable-component-update",
                     "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                     "--window-size=1400,1200", f"--user-data-dir={folder}/profile",
                     *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(argument)
    options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as page:
        if address:
            page.get(f"http://{address}/")
        yield page


@contextmanager
def visiting(page, address):
    """Opens a console in a browser that outlasts it, and sees that no script of it fails."""
    page.get(f"http://{address}/")
    try:
        yield page
        fetched = page.execute_script("return performance.getEntries().map((each) => each.name)")
    finally:
        page.get("about:blank")
        faults = [entry for entry in page.get_log("browser") if entry["source"] != "network"]
        print(faults)
    assert faults == []
    assert {name.split("/")[2] for name in fetched if "://" in name} == {address}


def go(page, name):
    """Opens a page by its address, such as "links" or "numbers?key=55555"."""
    page.execute_script("location.hash = arguments[0]", name)
    eventually(lambda: page.execute_script(
        "return document.querySelector('#pages [aria-current]')?.hash") == f"#{name.split('?')[0]}",
        what=f"the page {name}")


def texts(page, selector):
    """Of the elements that can be seen, each with its white space as single spaces."""
    return [" ".join(text.split()) for text in page.execute_script(
        "return [...document.querySelectorAll(arguments[0])]"
        ".filter((each) => each.checkVisibility())"
        ".map((each) => each.innerText ?? each.textContent)", selector)]


def shows(page, part, text):
    try:
        eventually(lambda: text in "".join(texts(page, f"#{part}")))
    except AssertionError:
        raise AssertionError(f"no {text!r} in {part}; the page: {texts(page, 'body')}") from None


def click(page, by, selector):
    def is_clicked():
        try:
            found = [each for each in page.find_elements(by, selector) if each.is_displayed()]
            return found and not found[0].click()
        except (StaleElementReferenceException, ElementNotInteractableException):
            return False

    eventually(is_clicked, what=selector)


def press(page, part, title):
    """The title is the button's whole name, as a screen reader says it."""
    click(page, "xpath", f"//*[@id='{part}']//button[.='{title}' or @aria-label='{title}']")


def submit(page, form, **fields):
    eventually(lambda: texts(page, f"#{form}"), what=f"the form {form}")
    for name, value in fields.items():
        field = page.find_element("css selector", f"#{form} [name={name}]")
        if field.tag_name == "select":
            Select(field).select_by_value(value)
        elif isinstance(value, bool):
            if field.is_selected() != value:
                field.click()
        else:
            field.clear()
            field.send_keys(str(value))
    click(page, "css selector", f"#{form} button.main")


def shows_link(page, linkset, link, state):
    go(page, "links")
    eventually(lambda: state == page.execute_script(
        "return [...document.querySelectorAll('.linkset')]"
        ".find((each) => each.querySelector('h3').textContent === arguments[0])"
        "?.querySelectorAll('td .state')[arguments[1]]?.textContent", linkset, link),
        what=f"link {link} of {linkset} to be shown as {state}")


def shows_alarm(page, name, about="", is_raised=True):
    def is_shown():
        return any(f" {name} " in text and about in text for text in texts(page, ".alarm"))

    go(page, "alarms")
    eventually(lambda: is_shown() == is_raised and not texts(page, ".verdict.unknown"),
               what=f"the alarm {name} to be {'shown' if is_raised else 'gone'}")
