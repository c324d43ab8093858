import json
from functools import cache

from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.jobs.services import start
from apps.runs.computing import compute_run
from tests.conftest import ROOT
from tests.jobs.helpers import run_jobs


def demo_snapshot(name="gas-distribution"):
    archive = json.loads((ROOT / "fixtures/demo" / f"{name}.json").read_text(encoding="utf-8"))
    return check_snapshot(validate(Snapshot, archive["snapshot"]))


@cache
def demo_result(name="gas-distribution"):
    """Shared between tests: do not change it."""
    return compute_run(demo_snapshot(name))


def run_site(user, site):
    job = start(user, site, "run")
    run_jobs()
    job.refresh_from_db()
    assert job.status == "done", job.error
    return site.runs.get(pk=job.result["run"])
