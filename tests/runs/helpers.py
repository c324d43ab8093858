import json

from django.conf import settings
from django.test import Client

from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.jobs.services import start
from tests.conftest import ROOT
from tests.jobs.helpers import run_jobs


def demo_snapshot(name="gas-distribution"):
    archive = json.loads((ROOT / "fixtures/demo" / f"{name}.json").read_text(encoding="utf-8"))
    return check_snapshot(validate(Snapshot, archive["snapshot"]))


def run_site(user, site):
    job = start(user, site, "run")
    run_jobs()
    job.refresh_from_db()
    assert job.status == "done", job.error
    return site.runs.get(pk=job.result["run"])


def enter_as(page, url, user):
    """Gives the browser the user's session, which spares it the two pages of signing in."""
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    name = settings.SESSION_COOKIE_NAME
    page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": url}])
