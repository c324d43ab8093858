"""One Chromium for all the browser tests of a process. Each test gets a window of its own in it."""

import asyncio
import os
import shutil
import threading

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.db.transaction import Atomic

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


@pytest.fixture(autouse=True)
def _turns_at_the_database(request, monkeypatch):
    """The live server's threads share the test's one connection to a database that SQLite keeps in memory.

    A page may send two requests at once, and their transactions would get mixed. So they take turns, with
    each other and with the test itself.
    """
    if "live_server" not in request.fixturenames or connection.vendor != "sqlite":
        return
    turn = threading.RLock()

    def in_turn(function):
        def wait_and_call(*args, **options):
            with turn:
                return function(*args, **options)

        return wait_and_call

    begin, end = Atomic.__enter__, Atomic.__exit__

    def begin_in_turn(atomic):
        turn.acquire()
        try:
            begin(atomic)
        except BaseException:
            turn.release()
            raise

    def end_turn(atomic, *error):
        try:
            end(atomic, *error)
        finally:
            turn.release()

    monkeypatch.setattr(WSGIHandler, "__call__", in_turn(WSGIHandler.__call__))
    monkeypatch.setattr(CursorWrapper, "execute", in_turn(CursorWrapper.execute))
    monkeypatch.setattr(Atomic, "__enter__", begin_in_turn)
    monkeypatch.setattr(Atomic, "__exit__", end_turn)
