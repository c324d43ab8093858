"""A real installation in a temporary folder: the `predel` command, its web server and its workers.

with Installation(tmp_path).start("demo") as demo:
    sign_in(page, demo.url, "ecologist", demo.passwords["ecologist"])
    sites = demo.get("/api/v1/sites/", token=demo.token("ecologist")).json()
"""

import http.client
import itertools
import json
import os
import re
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from tests.forking import Forked

ROOT = Path(__file__).resolve().parents[1]
PREDEL = [sys.executable, str(ROOT / "manage.py")]
PATIENCE_SECONDS = 180
# Below the ports that the system hands out itself, and apart for each process of the suite, so that nothing
# can take a port between the look at it and the server's start.
PORTS_A_PROCESS = 500
FIRST_PORT = 20_000 + PORTS_A_PROCESS * (int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:]) % 24)
PORTS = itertools.cycle(range(FIRST_PORT, FIRST_PORT + PORTS_A_PROCESS))


def wait_for(condition, explain=lambda: "", seconds=PATIENCE_SECONDS, pause=0.1):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"nothing happened in {seconds} s\n{explain()}"
        time.sleep(pause)
    return value


def free_port():
    for port in itertools.islice(PORTS, os.getpid() % 50, PORTS_A_PROCESS):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise AssertionError(f"no port is free from {FIRST_PORT} on")


def empty_database():
    """The bytes of a database that `predel migrate` has just made."""
    from tests.sharing import computed_once  # it imports the models, and the benchmarks set Django up later

    def migrate():
        with tempfile.TemporaryDirectory() as folder:
            installation = Installation(folder)
            installation.run("migrate")
            with closing(sqlite3.connect(installation.data_dir / "predel.sqlite3")) as database:
                return database.serialize()

    return computed_once("empty-database", migrate)


class Answer(NamedTuple):
    status: int
    body: bytes
    headers: http.client.HTTPMessage

    def json(self):
        return json.loads(self.body)


class Installation:
    """Embedded, unless `variables` name DATABASE_URL or REDIS_URL."""

    def __init__(self, folder, **variables):
        self.folder, self.data_dir = Path(folder), Path(folder) / "data"
        self.folder.mkdir(parents=True, exist_ok=True)
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREDEL_")}
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)  # or every process would compile every module again
        own = {"PREDEL_DATA_DIR": str(self.data_dir), "DATABASE_URL": "", "REDIS_URL": ""}
        self.environment = {**inherited, **own, **variables}
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.program, self.processes, self.passwords = PREDEL, [], {}

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    def migrated(self):
        """Puts a ready database in place, for a test that is not about the very first start."""
        self.data_dir.mkdir(mode=0o700, exist_ok=True)
        (self.data_dir / "predel.sqlite3").write_bytes(empty_database())
        return self

    def start(self, command="demo", workers=1, volumes=False):
        """Runs `demo` or `serve`, and returns once the web server and the workers answer."""
        already = len(self.output())
        brief = ["--no-volumes"] if command == "demo" and not volumes else []
        self.spawn(command, "--port", self.port, "--workers", workers, *brief)
        try:
            self.wait_until_healthy(long_workers=workers)
        except BaseException:
            self.stop()
            raise
        self.passwords = dict(re.findall(r"^  (\w+) +([0-9a-f]{16}) ", self.output()[already:], re.MULTILINE))
        return self

    def spawn(self, *words):
        """Starts a `predel` command that keeps running."""
        self.processes.append(self._launch(words, self.folder / "stdout", self.folder / "stderr"))
        return self.processes[-1]

    def run(self, *words, expect=0, largest_file=None):
        """Runs a `predel` command to its end. It can write no file longer than `largest_file` bytes."""
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "stdout"), Path(folder, "stderr")
            process = self._launch(words, *paths, largest_file)
            try:
                code = process.wait(PATIENCE_SECONDS)
            finally:
                process.kill()
            done = subprocess.CompletedProcess(words, code, *(path.read_text("utf-8") for path in paths))
        assert done.returncode == expect, done.stdout + done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def _launch(self, words, stdout, stderr, largest_file=None):
        words = list(map(str, words))
        if self.program == PREDEL:
            return Forked(words, self.environment, self.folder, stdout, stderr, largest_file)
        with stdout.open("ab") as out, stderr.open("ab") as log:
            options = {"env": self.environment, "cwd": self.folder, "stdout": out, "stderr": log}
            return subprocess.Popen([*self.program, *words], **options)

    def stop(self):
        self.stop_processes()

    def stop_processes(self):
        for process in self.processes:
            process.terminate()
        while self.processes:
            process = self.processes.pop()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()
            process.wait()

    def token(self, username):
        return self.run("token", username).stdout.strip()

    def sign_in(self, username, password):
        """Posts the login form, which redirects if it lets the user in."""
        cookie = self.get("/login/").headers["Set-Cookie"].partition(";")[0]
        form = {"username": username, "password": password, "csrfmiddlewaretoken": cookie.partition("=")[2]}
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Cookie": cookie}
        return self.request("POST", "/login/", urlencode(form).encode(), headers=headers)

    def get(self, path, token=None, headers=None):
        return self.request("GET", path, token=token, headers=headers)

    def request(self, method, path, body=None, token=None, headers=None):
        """Sends `body` as JSON, unless it is bytes. Follows no redirect."""
        sent = {"Content-Type": "application/json", **({"Authorization": f"Token {token}"} if token else {})}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as link:
            data = body if body is None or isinstance(body, bytes) else json.dumps(body)
            link.request(method, path, data, sent | (headers or {}))
            response = link.getresponse()
            return Answer(response.status, response.read(), response.headers)

    def health(self):
        """What /healthz says; empty while nothing listens."""
        try:
            return self.get("/healthz").json()
        except (ConnectionError, TimeoutError):
            return {}

    def wait_until_healthy(self, long_workers=1):
        def healthy():
            assert any(process.poll() is None for process in self.processes), self.log()
            found = self.health()
            return found.get("ok") and found["workers"]["long"] >= long_workers

        wait_for(healthy, self.log)

    def output(self):
        return self._text("stdout")

    def log(self):
        return self._text("stderr")

    def _text(self, name):
        path = self.folder / name
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
