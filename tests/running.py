"""How the suite runs: its markers, the order of its tests, and what its processes share."""

import gc
import os
import shutil
import tempfile
from functools import partial

import pytest
from _pytest import runner

from apps.common.machine import give_way
from apps.common.validation import validate
from apps.dispersion.model import Model
from apps.dispersion.scenario import Scenario
from config.cli import collect_garbage_less_often
from tests import sharing

ON_SERVICES = bool(os.environ.get("DATABASE_URL"))
DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}
# These files take longest. Started first, they leave the short ones to even out the processes at the end.
LONGEST = [
    "tests/web/test_every_route.py",
    "tests/test_main_job.py",
    "tests/operations/test_backup.py",
    "tests/web/test_foreign_ids.py",
    "tests/operations/test_faults.py",
    "tests/api/test_fuzzing.py",
    "tests/web/test_text_stays_text.py",
    "tests/operations/test_serve.py",
    "tests/releases/test_opening.py",
    "tests/operations/test_install.py",
    "tests/test_first_day.py",
    "tests/web/test_query_counts.py",
    "tests/sending/test_typed_work.py",
]


def pytest_configure(config):
    collect_garbage_less_often()
    give_way()  # as the long workers do, which the other tests would otherwise starve
    if not hasattr(config, "workerinput"):  # the process that starts the others
        folder = os.environ[sharing.FOLDER_VARIABLE] = tempfile.mkdtemp(prefix="predel-shared-")
        config.add_cleanup(partial(shutil.rmtree, folder, ignore_errors=True))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    """The markers are given before `-m` selects by them, and the order after the other plugins set theirs."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
        if "issued_site" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        if DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.database)
    if not ON_SERVICES:
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("services")])
        items[:] = [item for item in items if not item.get_closest_marker("services")]
    yield
    places = {path: place for place, path in enumerate(LONGEST)}
    items.sort(key=lambda item: places.get(item.nodeid.partition("::")[0], len(LONGEST)))


def pytest_collection_finish():
    # The modules and tests loaded so far stay to the end, so the collector need not look at them again.
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    """Runs each test on one large piece of Python's stack, which saves a quarter of the time of a route walk.

    Python keeps its frames in pieces of 16 KB, and maps and unmaps one at every call that crosses a piece's
    end. A frame that asks for just over a megabyte gets a piece of two, and its callees get the rest.
    """
    return runner.pytest_runtest_protocol(item, nextitem)


pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=2**17)


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernel():
    """Numba keeps the kernel on disk. Without this, each process of a fresh clone would compile it."""
    sharing.computed_once("kernel", compile_kernel)


def compile_kernel():
    source = {"number": "0001", "x_m": 0, "y_m": 0, "height_m": 10, "emissions": [{"code": "0301", "g_s": 1}]}
    scenario = {
        "climate": {"a": 200, "air_temperature_c": 25, "max_wind_m_s": 9},
        "substances": [{"code": "0301", "limit_mg_m3": 0.2}],
        "sources": [source],
    }
    model = Model(validate(Scenario, scenario))
    model.search([(0, 100)])
    model.contributions("0301", 0, 100, 180, 1, 0)
