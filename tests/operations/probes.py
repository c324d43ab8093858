"""What the tests do and see inside a real installation."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.models.functions import Now
from django.test import Client

from apps.accounts import writes
from apps.accounts.models import Change, Enterprise, Membership, User
from apps.exchange.archive.services import export_site
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Site, Workshop
from apps.inventory.snapshots import checksum, take_snapshot
from apps.jobs import services
from apps.jobs.context import folder_of
from apps.jobs.models import ACTIVE, Job, Part, Queue, Status, Worker
from apps.runs.computing import compute_run
from apps.runs.models import Run
from tests.runs.helpers import demo_snapshot

A_DAY_AGO = Now() - timedelta(days=1)


def _place():
    if user := User.objects.filter(username="prober").first():
        return user, Site.objects.get(name="Площадка", enterprise__memberships__user=user)
    user = User.objects.create_user("prober")
    enterprise = Enterprise.objects.create(name="ООО «Проба»")
    Membership.objects.create(enterprise=enterprise, user=user, role="ecologist")
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    return user, writes.save(user, Site(enterprise=enterprise, name="Площадка", **climate))


def start(kind, **params):
    return services.start(*_place(), kind, **params).pk


def start_at_once(presses, kind, **params):
    _place()
    together = threading.Barrier(presses)

    def press(_):
        connection.ensure_connection()
        together.wait()
        try:
            return start(kind, **params)
        finally:
            connection.close()

    with ThreadPoolExecutor(presses) as pool:
        return list(pool.map(press, range(presses)))


def job(pk):
    return SimpleNamespace(
        **Job.objects.values().get(pk=pk),
        stored=Workshop.objects.filter(name=f"job {pk}").count(),
        files=[path.read_bytes() for path in folder_of(Job(pk=pk)).glob("*")],
    )


def visit(method, path):
    client = Client(SERVER_NAME="localhost")
    client.force_login(_place()[0], backend=settings.AUTHENTICATION_BACKENDS[-1])
    return client.generic(method, path).status_code


def worker_pids():
    names = [name for q in Queue.values for name in Worker.objects.serving(q).values_list("name", flat=True)]
    return {int(name.rpartition(":")[2]) for name in names}


def heartbeats():
    """When each worker last gave a sign of life, by its process id."""
    rows = Worker.objects.values_list("name", "heartbeat_at")
    return {int(name.rpartition(":")[2]): at for name, at in rows}


def silence_workers(pids):
    """As if these workers had given no sign of life for a day. So do the next two."""
    for pid in pids:
        Worker.objects.filter(name__endswith=f":{pid}").update(heartbeat_at=A_DAY_AGO)


def silence_job(pk):
    Job.objects.filter(pk=pk, status=Status.RUNNING).update(heartbeat_at=A_DAY_AGO)


def silence_parts(pk):
    Part.objects.filter(batch__job=pk, taken=True).update(heartbeat_at=A_DAY_AGO)


def is_idle():
    return not Job.objects.filter(status__in=ACTIVE).exists()


def load_site(name):
    user, site = _place()
    return load_snapshot(user, site.enterprise, demo_snapshot(name)).site.pk


def run_site(pk):
    return services.start(_place()[0], Site.objects.get(pk=pk), "run").pk


def checksum_of(run):
    return checksum(Run.objects.get(pk=run).stored())


def checksum_if_computed_now(site):
    return checksum(compute_run(take_snapshot(Site.objects.get(pk=site))).model_dump(mode="json"))


def everything():
    """Every lasting row through the real models, and every file."""
    models = [m for m in apps.get_models(include_auto_created=True) if not hasattr(m, "transient")]
    rows = {m._meta.label: list(m._base_manager.order_by("pk").values()) for m in models}
    del rows["sessions.Session"]
    for row in rows["jobs.Job"]:
        del row["heartbeat_at"]  # a running job's moves on
    files = [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]
    return rows, {str(path.relative_to(settings.MEDIA_ROOT)): path.read_bytes() for path in files}


def delete_newest_workshop():
    user, site = _place()
    return writes.delete(user, writes.save(user, Workshop(site=site, number="1", name="Цех"))).object_id


def add_workshop_then_undelete(deleted):
    user, site = _place()
    added = writes.save(user, Workshop(site=site, number="2", name="Новый"))
    change = Change.objects.get(action="deleted", model="inventory.workshop", object_id=deleted)
    return added.pk, writes.restore(user, change).pk


def make_empty_site():
    return Site.objects.create(enterprise=Enterprise.objects.create(name="Проба"), name="Пустая площадка").pk


def archive_of(site):
    return export_site(Site.objects.get(pk=site)).data
