import random
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts import log, writes
from apps.common.naming import natural_key
from apps.fleet.states import site_states, usual_quarter
from apps.inventory.models import Site
from apps.inventory.site_copies import copy_site
from apps.reporting import services
from apps.reporting.records import Span
from apps.runs.freshness import stale_reasons, stale_runs
from apps.runs.models import Run
from tests.fleet.stations import station
from tests.reporting.sites import norm, period, permit, set_today
from tests.runs.helpers import run_site

THIRD = Span(2026, 3)


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    set_today(monkeypatch, "2026-11-15")


def names_on(response):
    return re.findall(r'<th scope="row"><a href="[^"]+">([^<]+)</a>', response.text)


def methane(tonnes, **more):
    return period(3, {"0001": {"0410": tonnes}}, **more)


def test_names_are_ordered_as_people_count():
    expected = [
        "ГРС-1",
        "грс 2",
        "ГРС №3",
        "ГРС-10",
        "ГРС-10а",
        "ГРС-11",
        "Ёлкино",
        "Жуково",
        "КС-2/9",
        "КС-2/10",
    ]
    for seed in range(5):
        assert sorted(random.Random(seed).sample(expected, len(expected)), key=natural_key) == expected


def test_the_table_is_grouped_searched_and_sorted(ecologist, enterprise, client_of):
    for name, branch in [("ГРС-10", "Юг"), ("ГРС-2", "Юг"), ("ГРС-11", "Север"), ("База", "")]:
        last = writes.save(
            ecologist, Site(enterprise=enterprise, name=name, branch=branch, code=f"К{name[-2:]}")
        )
    writes.save(ecologist, Site(enterprise=enterprise, name="Вариант", variant_of=last))
    client = client_of(ecologist)

    def shown(**query):
        return names_on(client.get(enterprise.get_absolute_url(), query))

    assert shown() == shown(sort="nonsense", year="x", quarter="9") == ["ГРС-11", "ГРС-2", "ГРС-10", "База"]
    assert shown(sort="-name") == ["ГРС-11", "ГРС-10", "ГРС-2", "База"]
    assert shown(q="юг грс-1") == shown(q="к10") == ["ГРС-10"]
    assert (shown(branch="Север"), shown(branch="-"), shown(q="нет такого")) == (["ГРС-11"], ["База"], [])
    file = client.get(reverse("sites-file", args=[enterprise.pk]), {"download": "sites.csv", "branch": "Юг"})
    assert [line.split(";")[1] for line in file.text.splitlines()[1:]] == ["ГРС-2", "ГРС-10"]


def test_permits_quarters_and_norms_are_told_apart(ecologist, enterprise, client_of):
    def held(*terms):
        lines = [norm("0001", "0410", 10)]
        return [permit(*lines, number=str(n), start=a, end=b) for n, (a, b) in enumerate(terms, 1)]

    over = station(ecologist, enterprise, "А", methane(11), permits=held(("2026-01-01", "2032-12-31")))
    services.close_period(ecologist, over.periods.get())
    station(ecologist, enterprise, "Б", methane(1), permits=held(("2026-01-01", "2026-12-31")))
    renewed = held(("2026-01-01", "2026-12-31"), ("2027-01-01", "2030-12-31"))
    station(ecologist, enterprise, "В", period(3, {}), permits=renewed)
    station(ecologist, enterprise, "Г", permits=held(("2026-01-01", "2026-06-30")))
    station(ecologist, enterprise, "Д", period(0, {"0001": {"0410": 2}}))
    states = site_states(ecologist, enterprise, THIRD)
    assert [(one.permit.text, one.quarter.text, one.norm.state, one.emitted) for one in states] == [
        ("№ 1 по 31.12.2032", "закрыт", "over", 11),
        ("№ 1 по 31.12.2026, кончается", "внесён, не закрыт", "within", 1),
        ("№ 1, затем № 2 по 31.12.2030", "нет данных по 1 единице", "none", None),
        ("истекло 30.06.2026", "не внесён", "none", None),
        ("нет", "год внесён, не закрыт", "no_permit", 2),
    ]
    client, url = client_of(ecologist), enterprise.get_absolute_url()
    assert names_on(client.get(url, {"show": "norm"})) == ["А"]
    assert names_on(client.get(url, {"sort": "permit"})) == ["Г", "Б", "Д", "В", "А"]
    assert names_on(client.get(url, {"sort": "emitted"}))[:3] == ["А", "Д", "Б"]


@pytest.mark.slow
def test_the_queries_do_not_grow_and_agree_with_those_for_one_site(ecologist, enterprise, client_of):
    client, counts = client_of(ecologist), []
    model = station(ecologist, enterprise, "ГРС-0")
    sites = []
    for more in (2, 9):  # ids of one digit and of two, since the log is read by the start of a path
        for _ in range(more):
            sites.append(site := copy_site(ecologist, model, f"ГРС-{len(sites) + 1}"))
            services.create_period(ecologist, site, 2026, 3)
        run_site(ecologist, sites[-1])
        run_site(ecologist, sites[-2])
        site_states(ecologist, enterprise, THIRD)
        with CaptureQueriesContext(connection) as queries:
            assert len(names_on(client.get(enterprise.get_absolute_url()))) == len(sites) + 1
        counts.append(len(queries))
    assert counts[0] == counts[1]
    source = sites[0].sources.get()
    source.height_m = 40
    writes.save(ecologist, source)
    Run.objects.filter(site=sites[1]).update(imported=True)
    runs = list(Run.objects.all())
    assert stale_runs(runs) == {run.pk for run in runs if stale_reasons(run)}
    assert log.revisions(sites) == {site.pk: log.revision(site) for site in sites}
    states = [one.run.state for one in site_states(ecologist, enterprise, THIRD)]
    assert states == ["none", "stale", "stale", *["none"] * 7, "current", "current"]


def test_an_edited_site_is_never_shown_with_its_old_sums(ecologist, enterprise, client_of):
    sites = [station(ecologist, enterprise, f"ГРС-{n}", methane(n)) for n in (1, 2, 3)]
    client, url = client_of(ecologist), enterprise.get_absolute_url()
    assert "Осталось объектов: 2." in client.get(url).text
    assert "Осталось объектов" not in client.get(url, headers={"HX-Trigger": "sites-pending"}).text
    entry = services.Entry({"emissions[0410].t_year": 7})
    services.save_entries(
        ecologist, sites[0].periods.get(), {sites[0].sources.get().equipment.get().pk: entry}
    )
    assert [one.emitted for one in site_states(ecologist, enterprise, THIRD, 0)] == [None, 2, 3]
    assert [one.emitted for one in site_states(ecologist, enterprise, THIRD)] == [7, 2, 3]


def test_an_issued_volume_shows_its_version_and_outcome(issued_site):
    enterprise, administrator, site = issued_site
    (state,) = [one for one in site_states(administrator, enterprise, THIRD) if one.site == site]
    issue = site.issues.first()
    assert state.volume.text == f"версия {issue.number}: {issue.status}"


@pytest.mark.parametrize(
    "today, years, expected",
    [("2026-04-01", [], (2026, 1)), ("2026-02-10", [2025], (2025, 4)), ("2026-02-10", [2026], (2026, 1))],
)
def test_the_usual_quarter_is_the_one_being_reported(monkeypatch, today, years, expected):
    set_today(monkeypatch, today)
    assert usual_quarter(years)[:2] == expected
