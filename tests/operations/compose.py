"""Runs docker-compose.yml as plain processes, on a PostgreSQL and a Redis of its own."""

import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from tests.installation import PREDEL, ROOT, Installation, free_port, wait_for

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))
SERVICES = COMPOSE["services"]
EXAMPLE = dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.MULTILINE))


class Postgres:
    def __init__(self, port, variables):
        self.port, self.folder = port, Path(tempfile.mkdtemp(prefix="predel-postgres-"))
        self.account = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.account:
            shutil.chown(self.folder, self.account)
        (self.folder / "password").write_text(variables["POSTGRES_PASSWORD"])
        self.user = variables["POSTGRES_USER"]
        access = ["--pwfile=password", "--auth-host=scram-sha-256", "--auth-local=trust", "-U", self.user]
        self._run("initdb", "--no-sync", "--encoding=UTF8", "--locale=C.UTF-8", *access, "data")
        self.start()
        self._run("createdb", "-h", self.folder, "-p", str(port), "-U", self.user, variables["POSTGRES_DB"])

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k {self.folder} -F"
        self._run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)

    def stop(self):
        if (self.folder / "data/postmaster.pid").exists():
            self._run("pg_ctl", "stop", "-D", "data", "-m", "fast")

    def _run(self, program, *words):
        path = max(Path("/usr/lib/postgresql").glob(f"*/bin/{program}"), default=program)
        subprocess.run([path, *words], cwd=self.folder, user=self.account, check=True, capture_output=True)


class Composed(Installation):
    def __init__(self, folder, dotenv=None, **variables):
        super().__init__(folder, **variables)
        self.ports = {"5432": free_port(), "6379": free_port(), "8000": self.port}
        self.dotenv = {name: value or secrets.token_hex(32) for name, value in EXAMPLE.items()}
        self.dotenv |= variables | (dotenv or {})
        self.environment |= self.variables_of("web")
        self.postgres = self.redis = None
        self.kept = {}  # process: its service

    def local(self, text):
        """As compose reads it, with each container's address moved to a free port on loopback."""

        def value(match):
            name, kind, default = match.groups()
            return self.dotenv.get(name, default) if kind == "-" else self.dotenv[name]

        text = re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value, text)
        text = re.sub(r"(?<=@)(postgres|redis)(?=:)|^0\.0\.0\.0$", "127.0.0.1", text)
        return re.sub(r"\b(5432|6379|8000)\b", lambda port: str(self.ports[port[0]]), text)

    def variables_of(self, service):
        return {name: self.local(value) for name, value in SERVICES[service]["environment"].items()}

    def command_of(self, service):
        return [self.local(word) for word in SERVICES[service]["command"]]

    def start_stores(self):
        self.postgres = Postgres(self.ports["5432"], self.variables_of("postgres"))
        self.start_redis()
        return self

    def start_services(self):
        self.run(*self.command_of("migrate")[1:])
        for service in ("web", "worker-short", "worker-long"):
            for _ in range(SERVICES[service].get("deploy", {}).get("replicas", 1)):
                self._keep(service)
        self.wait_until_healthy(long_workers=2)
        return self

    def health(self):
        # Stands in for `restart: unless-stopped`.
        for process in [process for process in self.kept if process.poll() is not None]:
            self._keep(self.kept.pop(process))
        return super().health()

    def passes_check(self, service):
        _, program, *words = map(self.local, SERVICES[service]["healthcheck"]["test"])
        command = {"predel": PREDEL, "python": [sys.executable]}.get(program, [program])
        variables = self.environment | self.variables_of(service)
        return subprocess.run([*command, *words], env=variables, capture_output=True).returncode == 0

    def start_redis(self):
        """With none of its earlier data."""
        place = ["--bind", "127.0.0.1", "--port", str(self.ports["6379"])]
        options = {"cwd": tempfile.mkdtemp(dir=self.folder), "stdout": subprocess.DEVNULL}
        self.redis = subprocess.Popen([*self.command_of("redis"), *place], **options)
        wait_for(lambda: self.passes_check("redis"))

    def stop_redis(self):
        self.redis.kill()
        self.redis.wait()

    def stop(self):
        super().stop()
        if self.redis:
            self.stop_redis()
        if self.postgres:
            self.postgres.stop()
            shutil.rmtree(self.postgres.folder)

    def _keep(self, service):
        self.kept[self.spawn(*self.command_of(service)[1:])] = service
