from hashlib import sha256

import pytest

from apps.accounts import writes
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.inventory.models import Equipment, Source
from apps.inventory.snapshots import checksum
from apps.jobs.services import start
from apps.runs.models import Run
from apps.runs.services import new_run, save_run
from tests.jobs.helpers import run_jobs
from tests.runs.helpers import run_site
from tests.sharing import demo_result


def test_a_stored_run_reads_back_whole(site, ecologist):
    result = demo_result("gas-distribution")
    run = save_run(ecologist, *new_run(site, result.model_dump(mode="json"), result, "эколог"))
    assert checksum(run.stored()) == run.checksum
    assert run.result().totals == result.totals
    assert run.norms == result.norms
    record, (unit,) = run.source("0001")
    assert (record.equipment[0].method, unit.sheet.method) == ("boiler", "boiler")
    assert run.source("0009") is None
    assert run.source("0001") == result.source("0001")
    assert run.whole_snapshot() == run.result().snapshot
    assert not any(source.equipment for source in [*run.snapshot.sources, *run.totals.sources])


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


def test_a_checksum_is_of_sorted_ascii_json_with_whole_numbers_plain():
    text = b'[{"a":[25,1e-05,0.1,null,true],"\\u0436":{"b":10000000000000000}}]'
    assert checksum({"ж": {"b": 1e16}, "a": (25.0, 0.00001, 0.1, None, True)}) == sha256(text).hexdigest()
