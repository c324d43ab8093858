import pytest

from tests.installation import Installation
from tests.operations.compose import Composed
from tests.operations.faults import HEARTBEAT_SECONDS, Watch, is_alive
from tests.operations.inside import Inside
from tests.running import ON_SERVICES

# No worker is presumed dead for being slow on a busy machine. A test that kills one ages its heartbeat.
QUICK_PULSE = {
    "PREDEL_HEARTBEAT_SECONDS": str(HEARTBEAT_SECONDS),
    "PREDEL_SILENCE_SECONDS": "600",
    "PREDEL_JOB_MODULES": "tests.jobs.kinds",
}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """One short and two long workers: under `predel serve`, or as the compose file runs them."""
    folder = tmp_path_factory.mktemp("installation")
    with (Composed if ON_SERVICES else Installation)(folder, **QUICK_PULSE) as installation:
        if ON_SERVICES:
            yield installation.start_stores().start_services()
        else:
            yield installation.migrated().start("serve", 2)


@pytest.fixture(scope="module")
def inside(running):
    with Inside(running) as opened:
        yield opened


@pytest.fixture
def watch(running, inside, tmp_path):
    watching = Watch(running, inside, tmp_path)

    def all_three_are_up():
        inside.silence_workers([pid for pid in inside.worker_pids() if not is_alive(pid)])
        return running.health().get("ok") and len(inside.worker_pids()) == 3

    watching.until(all_three_are_up)
    yield watching
    watching.open()
