"""A run is current only while its data, its program, its methods and its reference values are."""

import dataclasses
import threading
from contextlib import contextmanager

import pytest
from django.db import connection, transaction
from django.urls import reverse

from apps.accounts import log, writes
from apps.accounts.models import Change
from apps.inventory.models import ControlPoint, Material, Site, Source
from apps.methods.core import get_method, registry
from apps.reference import catalogue
from apps.runs import freshness
from apps.runs.freshness import data_changed, stale_reasons
from apps.runs.links import route_of
from apps.runs.models import Run
from apps.runs.services import is_stale
from apps.runs.urls import PAGES
from tests.runs.helpers import run_site
from tests.runs.sites import boiler_house, stored_run

pytestmark = pytest.mark.slow
WAIT_S = 60  # only a hung test waits this long


@pytest.fixture
def run(ecologist, enterprise):
    return stored_run(ecologist, enterprise, boiler_house(sources=boiler_house()["sources"][1:]))


def kinds(run):
    return [reason.kind for reason in stale_reasons(Run.objects.get(pk=run.pk))]


def as_stored_by_the_first_release(run):
    Run.objects.filter(pk=run.pk).update(changes_seen=None, basis={})
    return Run.objects.get(pk=run.pk)


def test_the_same_data_is_not_computed_twice(run, ecologist):
    assert run_site(ecologist, run.site) == run
    assert kinds(run) == []


def test_a_run_is_stale_after_a_change_of_its_site_or_enterprise_only(run, ecologist):
    site = run.site
    other = Site.objects.get(pk=site.pk)
    other.pk, other._state.adding = None, True
    writes.save(ecologist, other)
    assert not is_stale(run)
    gas = Material(enterprise=site.enterprise, kind="gas", name="Газ", inputs={"methane_percent": 100})
    writes.save(ecologist, gas)
    assert is_stale(run)
    run = run_site(ecologist, site)
    assert not is_stale(run)
    furnace = site.sources.get().equipment.get()
    furnace.count = 2
    writes.save(ecologist, furnace)
    assert kinds(run) == ["data"]


@contextmanager
def import_that_commits_late(user, site):
    """Adds a source whose log entry gets its id before the block and can be seen only after it."""
    source = Source(site=site, number="0009")
    if connection.vendor != "postgresql":
        # SQLite has one writer at a time, so here the same order of events is staged by hand.
        reserved = log.entry(user, site, Change.Action.CHANGED, None)
        reserved.save()
        yield lambda: Change.objects.filter(pk=reserved.pk).delete()
        writes.create_many(user, [source])
        Change.objects.filter(pk=Change.objects.first().pk).update(id=reserved.pk)
        return
    written, may_commit = threading.Event(), threading.Event()

    def importing():
        try:
            with transaction.atomic():
                writes.create_many(user, [source])
                written.set()
                may_commit.wait(WAIT_S)
        finally:
            connection.close()

    thread = threading.Thread(target=importing)
    thread.start()
    try:
        assert written.wait(WAIT_S)
        yield lambda: None
    finally:
        may_commit.set()
        thread.join()


@pytest.mark.django_db(transaction=True)
def test_an_import_that_commits_after_the_run_has_started_makes_it_stale(run, ecologist):
    with import_that_commits_late(ecologist, run.site) as hide_entry:
        writes.save(ecologist, ControlPoint(site=run.site, name="Школа", x_m=0, y_m=900))
        hide_entry()
        raced = run_site(ecologist, run.site)
        assert kinds(raced) == []
    assert Change.objects.get(label__contains="0009").pk < raced.last_change
    assert "0009" not in raced.snapshot.source
    assert kinds(raced) == ["data"]
    assert data_changed(as_stored_by_the_first_release(raced))
    assert "0009" in run_site(ecologist, run.site).snapshot.source


def test_a_raised_edition_outdates_the_run_and_is_computed_anew(run, ecologist, monkeypatch):
    monkeypatch.setitem(registry._METHODS, "boiler", dataclasses.replace(get_method("boiler"), edition="99"))
    assert kinds(run) == []  # the site has no boiler
    revised = dataclasses.replace(get_method("entered"), edition="99")
    monkeypatch.setitem(registry._METHODS, "entered", revised)
    assert kinds(run) == ["edition"]
    again = run_site(ecologist, run.site)
    assert again.source("0002")[1][0].sheet.edition == "99"
    assert kinds(again) == []


def test_a_changed_built_in_limit_outdates_only_the_runs_that_use_it(run, ecologist, monkeypatch):
    def halve(code):
        substance = catalogue.substances()[code]
        lower = substance.model_copy(update={"one_time_mg_m3": substance.one_time_mg_m3 / 2})
        monkeypatch.setitem(catalogue.substances(), code, lower)

    halve("0301")
    assert kinds(run) == []
    halve("0330")
    assert kinds(run) == ["reference"]
    again = run_site(ecologist, run.site)
    assert (again.snapshot.substance["0330"].one_time_mg_m3, kinds(again)) == (0.25, [])


@pytest.mark.parametrize(("constant", "later"), [("PROGRAM", "99.0.0"), ("CALCULATION", 99)])
def test_a_run_of_an_older_program_is_not_current_or_reused(run, ecologist, monkeypatch, constant, later):
    monkeypatch.setattr(freshness, constant, later)
    assert kinds(run) == ["program"]
    assert run_site(ecologist, run.site) != run


def test_a_run_with_no_count_of_changes_is_judged_by_its_data(run, ecologist):
    old = as_stored_by_the_first_release(run)
    assert is_stale(old) and not data_changed(old)
    Run.objects.update(imported=True, last_change=0)
    assert not data_changed(Run.objects.get())
    source = run.site.sources.get()
    source.height_m = 36
    writes.save(ecologist, source)
    assert data_changed(Run.objects.get())


def test_every_page_of_a_run_says_that_it_is_stale_or_superseded(run, ecologist, regulator, client_of):
    staff, inspector = client_of(ecologist), client_of(regulator)
    urls = [reverse(route_of(page, live=False), args=[run.pk]) for page in [*PAGES, "map", "source", "sheet"]]
    query, map_url = {"source": "0002", "equipment": 1}, reverse("run-map", args=[run.pk])
    assert "data-stale" not in staff.get(map_url).text

    writes.save(ecologist, ControlPoint(site=run.site, name="Школа", x_m=0, y_m=900))
    assert "Данные изменились после расчёта: результаты устарели." in staff.get(map_url).text
    assert "не последний расчёт" not in staff.get(map_url).text

    later = run_site(ecologist, run.site)
    for url in urls:
        text = staff.get(url, query).text
        assert "Это не последний расчёт объекта. Данные изменились после расчёта" in text, url

    Run.objects.filter(pk=run.pk).update(issued=True)
    assert "data-stale" not in inspector.get(map_url).text  # the later run is still a draft
    Run.objects.filter(pk=later.pk).update(issued=True)
    assert "Позже выпущен том по другому расчёту." in inspector.get(map_url).text
