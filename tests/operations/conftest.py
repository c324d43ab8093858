import os

import pytest

from tests.installation import Installation
from tests.operations.compose import Composed
from tests.operations.faults import Watch, is_alive
from tests.operations.inside import Inside

# Like the rest of the suite, these tests run on the set-up that the environment names.
ON_SERVICES = bool(os.environ.get("DATABASE_URL"))
collect_ignore = ["test_install.py", "test_serve.py"] if ON_SERVICES else ["test_deployment.py"]
QUICK_PULSE = {"PREDEL_HEARTBEAT_SECONDS": "0.4", "PREDEL_JOB_MODULES": "tests.jobs.kinds"}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """One short and two long workers: under `predel serve`, or as the compose file runs them."""
    folder = tmp_path_factory.mktemp("installation")
    with (Composed if ON_SERVICES else Installation)(folder, **QUICK_PULSE) as installation:
        yield installation.start_stores().start_services() if ON_SERVICES else installation.start("serve", 2)


@pytest.fixture(scope="module")
def inside(running):
    with Inside(running) as opened:
        yield opened


@pytest.fixture
def watch(running, inside, tmp_path):
    watching = Watch(running, inside, tmp_path)
    watching.until(lambda: running.health().get("ok") and sum(map(is_alive, inside.worker_pids())) == 3)
    yield watching
    watching.open()
