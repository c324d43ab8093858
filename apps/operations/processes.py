"""Keeps the children of `predel serve` and `predel web` running, and ends a process when it is told to."""

import logging
import os
import secrets
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from django.db import connection

import predel
from apps.jobs.models import Worker
from apps.jobs.worker import marked_prefix

RESTART_PAUSE_SECONDS = 5  # between starts, so that a worker that cannot start does not take a core
START_SECONDS, STOP_SECONDS = 30, 5
logger = logging.getLogger(__name__)


def stop_signal() -> threading.Event:
    """Set by Ctrl+C or SIGTERM."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        # In a thread, since the handler may have interrupted the holder of the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    return stop


def stop_with_parent(stop: threading.Event, seconds: float = STOP_SECONDS) -> None:
    """The parent holds our standard input open, so it ends when the parent does, even by SIGKILL."""

    def watch() -> None:
        while os.read(0, 1):
            pass
        stop.set()
        time.sleep(seconds)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class Child:
    """A worker. Other kinds of child change the words of the command."""

    stop_seconds = STOP_SECONDS
    died = "worker died"
    inherited: tuple[int, ...] = ()  # the open files that it is given

    def __init__(self, queue: str) -> None:
        self.queue = queue
        self.start()

    def words(self) -> list[str]:
        return ["worker", "--queue", self.queue, "--with-parent", "--mark", self.mark]

    def start(self) -> None:
        launcher = Path(predel.__file__).with_name("__main__.py")
        # On Windows `sys.executable` may only launch the real Python, so the worker has another process id.
        self.mark = secrets.token_hex(4)
        # Apart from its parent's session, it gets no Ctrl+C, and the parent then stops it in good order.
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(launcher), *self.words()],
            stdin=subprocess.PIPE,
            pass_fds=self.inherited,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.started_at = time.monotonic()

    def is_starting(self) -> bool:
        known = Worker.objects.filter(name__startswith=marked_prefix(self.mark))
        return self.process.poll() is None and not known.exists()

    def revive(self) -> None:
        if self.process.poll() is not None and time.monotonic() - self.started_at > RESTART_PAUSE_SECONDS:
            logger.warning(self.died, extra={"queue": self.queue, "exit_code": self.process.returncode})
            self.stop()
            self.start()

    def ask_to_stop(self) -> None:
        # Closing its input asks the worker to hand its job back. On Windows any signal would just kill it.
        if self.process.stdin:
            self.process.stdin.close()

    def stop(self) -> None:
        self.ask_to_stop()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(self.stop_seconds)
        self.process.kill()
        self.process.wait()


def supervise(queues: Sequence[str], stop: threading.Event, on_ready: Callable[[], None]) -> None:
    """One worker for each entry, until `stop` is set. Calls `on_ready` once they answer, or are overdue."""
    keep_running([Child(queue) for queue in queues], stop, on_ready)


def keep_running(
    children: Sequence[Child],
    stop: threading.Event,
    on_ready: Callable[[], None],
    on_stop: Callable[[], None] = lambda: None,
) -> None:
    """Starts again any child that dies. At the end `on_stop` is called while the children are stopping."""
    try:
        overdue = time.monotonic() + START_SECONDS
        while time.monotonic() < overdue and any(child.is_starting() for child in children):
            if stop.wait(0.1):
                return
        connection.close()
        on_ready()
        while not stop.wait(0.5):
            for child in children:
                child.revive()
    finally:
        for child in children:
            child.ask_to_stop()
        on_stop()
        for child in children:
            child.stop()
