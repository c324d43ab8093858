"""One Chromium for all the browser tests of a process. Each test gets a window of its own in it."""

import asyncio
import os
import shutil

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--no-pings"]


@pytest.fixture(scope="session")
def chromium():
    """The system's Chromium, and the event loop that Playwright drives it in."""
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("PREDEL_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Chromium is not installed: `make test` installs it"
    with sync_playwright() as playwright:
        running = playwright.chromium.launch(executable_path=path, args=QUIET)
        loop = asyncio.get_running_loop()
        # Django takes a running loop for async code, so the loop is hidden from all but the browser tests.
        asyncio._set_running_loop(None)
        yield running, loop
        asyncio._set_running_loop(loop)
        running.close()


@pytest.fixture
def browser(chromium, monkeypatch):
    running, loop = chromium
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    asyncio._set_running_loop(loop)
    yield running
    for context in running.contexts:
        context.close()
    asyncio._set_running_loop(None)


@pytest.fixture
def page(browser):
    """A laptop's window. A script error or a breach of the content security policy fails the test."""
    opened = browser.new_context(viewport={"width": 1280, "height": 800}, locale="ru-RU").new_page()
    opened.set_default_timeout(60_000)
    faults = []
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("console", lambda note: "Content Security Policy" in note.text and faults.append(note.text))
    opened.on("dialog", lambda dialog: dialog.accept())
    yield opened
    assert not faults
