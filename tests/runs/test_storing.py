import pytest

from apps.accounts import writes
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Equipment, Material, Site, Source
from apps.inventory.snapshots import checksum
from apps.jobs.services import start
from apps.runs.models import Run
from apps.runs.services import is_stale
from tests.jobs.helpers import run_jobs
from tests.runs.helpers import demo_result, demo_snapshot, run_site


def test_a_stored_run_reads_back_whole(enterprise, ecologist):
    run = run_site(ecologist, load_snapshot(ecologist, enterprise, demo_snapshot()).site)
    assert checksum(run.stored()) == run.checksum
    assert run.result().totals == demo_result().totals
    assert run.norms == demo_result().norms
    record, (unit,) = run.source("0001")
    assert (record.equipment[0].method, unit.sheet.method) == ("boiler", "boiler")
    assert run.source("0009") is None


def test_the_same_data_is_not_computed_twice(boiler, site, ecologist):
    assert run_site(ecologist, site) == run_site(ecologist, site)
    assert Run.objects.count() == 1


def test_a_run_is_stale_after_a_change_of_its_site_or_enterprise_only(boiler, site, ecologist):
    run = run_site(ecologist, site)
    other = Site.objects.get(pk=site.pk)
    other.pk, other._state.adding = None, True
    writes.save(ecologist, other)
    assert not is_stale(run)
    gas = Material(enterprise=site.enterprise, kind="gas", name="Газ", inputs={"methane_percent": 100})
    writes.save(ecologist, gas)
    assert is_stale(run)
    run = run_site(ecologist, site)
    assert not is_stale(run)
    boiler.count = 2
    writes.save(ecologist, boiler)
    assert is_stale(run)


def test_a_failed_run_names_every_source_that_lacks_something(boiler, site, ecologist):
    for number, known in (("0002", {"height_m": 5}), ("0003", {"x_m": 1, "y_m": 1})):
        source = writes.save(ecologist, Source(site=site, number=number, **known))
        writes.save(ecologist, Equipment(source=source, name="Котёл", method="boiler", inputs=boiler.inputs))
    job = start(ecologist, site, "run")
    run_jobs()
    job.refresh_from_db()
    assert job.error.splitlines() == [
        "Источник 0002: не заданы координаты",
        "Источник 0003: не задана высота",
    ]


def test_a_deleted_site_comes_back_without_its_runs(boiler, site, ecologist):
    run_site(ecologist, site)
    change = writes.delete(ecologist, site)
    writes.restore(ecologist, Change.objects.get(pk=change.pk))
    assert Equipment.objects.get().inputs == boiler.inputs
    assert not Run.objects.exists()


def test_an_issued_run_keeps_its_site_from_deletion(boiler, site, ecologist):
    Run.objects.filter(pk=run_site(ecologist, site).pk).update(issued=True)
    with pytest.raises(InputError, match="выпущенный том"):
        writes.delete(ecologist, site)
