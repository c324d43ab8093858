"""Watching a job of a real installation."""

import os
import signal
import subprocess

from tests.installation import wait_for

HEARTBEAT_SECONDS = 0.4


def is_alive(pid):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True
    ).stdout.strip()
    return bool(state) and not state.startswith("Z")


class Watch:
    """The test's side of the gate that the jobs of `tests.jobs.kinds` wait at."""

    def __init__(self, running, inside, folder):
        self.running, self.inside, self.folder = running, inside, folder

    def start(self, kind="test-gated", **params):
        return self.inside.start(kind, folder=str(self.folder), **params)

    def pids(self, sign="entered", count=1):
        """Waits until that many processes have left the sign."""

        def signed():
            found = {int(path.name.partition("-")[2]) for path in self.folder.glob(f"{sign}-*")}
            return len(found) >= count and found

        return self.until(signed)

    def kill(self, pid):
        os.kill(pid, signal.SIGKILL)
        self.until(lambda: not is_alive(pid))

    def beats(self, count):
        """Waits until every worker has given that many more signs of life."""
        seen = {pid: set() for pid in self.inside.worker_pids() if is_alive(pid)}

        def enough():
            for pid, at in self.inside.heartbeats().items():
                seen.get(pid, set()).add(at)
            return all(len(times) > count for times in seen.values())

        self.until(enough)

    def open(self):
        (self.folder / "open").touch()

    def until(self, condition):
        return wait_for(lambda: self.running.health() and condition(), self.running.log, pause=0.25)

    def ended(self, pk):
        self.until(lambda: self.inside.job(pk).finished_at)
        return self.inside.job(pk)

    def done_once(self, pk):
        job = self.ended(pk)
        assert (job.status, job.stored) == ("done", 1), job.error
        self.until(lambda: self.inside.job(pk).files == [b"whole"])
        return job
