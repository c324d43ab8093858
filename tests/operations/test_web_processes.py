"""`predel web` as several processes on one port."""

import json
import os
import signal
import subprocess

import pytest

from apps.common.errors import InputError
from apps.operations import web_processes
from tests.installation import Installation, wait_for
from tests.operations.faults import is_alive


def pids_saying(installation, message):
    lines = [json.loads(line) for line in installation.log().splitlines() if line.endswith("}")]
    return [line["process"] for line in lines if line["message"] == message]


def is_frozen(pid):
    threads = subprocess.run(["ps", "-L", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return all(state.startswith("T") for state in threads.stdout.split())


@pytest.mark.process
def test_the_second_process_answers_is_restarted_and_ends_with_the_first(tmp_path):
    with Installation(tmp_path) as server:
        first = server.migrated().spawn("web", "--port", server.port, "--processes", 2)
        [second] = wait_for(lambda: pids_saying(server, "web process started"), server.log)
        first.send_signal(signal.SIGSTOP)
        try:
            wait_for(lambda: is_frozen(first.pid))
            assert server.get("/login/").status == 200
        finally:
            first.send_signal(signal.SIGCONT)
        assert pids_saying(server, "request") == [second]

        os.kill(second, signal.SIGKILL)
        assert server.get("/login/").status == 200
        [third] = wait_for(lambda: pids_saying(server, "web process started")[1:], server.log)
        first.terminate()
        assert first.wait(60) == 0
        assert not is_alive(third)
        assert "Traceback" not in server.log()


def test_a_system_that_cannot_share_a_socket_has_one_process(monkeypatch):
    monkeypatch.setattr(web_processes, "SHARES_SOCKETS", False)
    assert web_processes.usual_count() == 1
    with pytest.raises(InputError, match="только один процесс"):
        web_processes.check_count(2)
