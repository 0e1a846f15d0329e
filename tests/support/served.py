"""`bionomic app` as a user starts it, and a browser's way through its pages."""

import re
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

QUIETLY = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@contextmanager
def serving(folder, command=(sys.executable, "-m", "bionomic"), **options):
    """The address, and the process."""
    words = [*command, "app", folder, "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0], process
        finally:
            process.terminate()


@contextmanager
def browsing(chromium, **options):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIETLY)
        page = browser.new_context(**{"locale": "en-GB"} | options).new_page()
        page.set_default_timeout(300_000)
        yield page
        browser.close()


def click(page, name):
    """A button or a link that leads to another page."""
    found = page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name))
    with page.expect_navigation():
        found.first.click()


def upload(page, address, *files):
    page.goto(address)
    page.set_input_files("input[type=file]", files)
    click(page, "Read my files")


def choose(page, *labels):
    """Answers the question that is shown."""
    for label in labels:
        exactly = page.locator(".label", has_text=re.compile(f"^{re.escape(label)}$"))
        choice = page.locator(".choice", has=exactly).first
        if not choice.is_visible():
            if not page.get_by_label("Search").is_visible():
                page.click("summary")
            page.get_by_label("Search").fill(label)
        choice.locator("input").check()
    click(page, "Continue")


def fill(page, **values):
    for name, value in values.items():
        field = page.locator(f"#{name}")
        is_list = field.evaluate("x => x.tagName") == "SELECT"
        field.select_option(value) if is_list else field.fill(value)


def finished(page):
    """Waits for the whole run."""
    page.get_by_role("link", name="The workbook").wait_for()


def fetched(address, form=None):
    """The final address, and its text."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(address, form, timeout=60) as response:
        return response.url, response.read().decode()


def example_without_a_browser(address):
    """The page with its brief."""
    assert "focus-visible" in fetched(f"{address}static/app.css")[1]
    study = fetched(f"{address}example", b"")[0].removesuffix("data")
    page = fetched(f"{study}settings", b"")[1]
    while "<article" not in page and "<progress" in page:
        time.sleep(0.5)
        page = fetched(study)[1]
    return page
