import datetime

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.accounts import writes
from apps.accounts.models import Enterprise, Role
from apps.fleet import tasks
from apps.fleet.orders import start_batch
from apps.inventory.models import Site
from apps.jobs import services as jobs
from apps.jobs.models import Job, Queue, Status
from apps.jobs.running import run_job
from apps.reporting.models import Period
from apps.runs.models import Run
from apps.runs.services import start_run
from apps.volumes.models import Volume
from tests.conftest import member
from tests.fleet.stations import files_in, outcomes, station
from tests.reporting.sites import period, section_one, sheet_rows

THIRD = {"year": 2026, "quarter": 3}


@pytest.fixture
def stations(ecologist, enterprise):
    """The second has neither a climate nor data for its quarter."""
    return [
        station(ecologist, enterprise, "ГРС-1", period(3, {"0001": {"0410": 1.5}}), branch="Юг/1"),
        station(ecologist, enterprise, "ГРС-2", period(3, {}), site={"coefficient_a": None}),
        station(ecologist, enterprise, "ГРС-3", period(3, {"0001": {"0410": 2.5}})),
    ]


def statuses(found):
    return [one.status for one in found.values()]


@pytest.mark.slow
def test_a_site_that_cannot_be_run_does_not_stop_the_rest(ecologist, enterprise, stations, client_of):
    client, ticked = client_of(ecologist), "&".join(f"s={site.pk}" for site in stations)
    client.post(f"{reverse('sites-run', args=[enterprise.pk])}?{ticked}&s=999&s=x")
    job = Job.objects.get()
    assert job.queue == Queue.LONG
    assert statuses(outcomes(job)) == ["done", "failed", "done"]
    assert {run.site for run in Run.objects.all()} == {stations[0], stations[2]}
    page = client.get(job.get_absolute_url(), follow=True).text
    assert "Выполнено: 2 из 3." in page
    assert "климат" in page
    client.post(reverse("job-sites-repeat", args=[job.pk]))
    assert Job.objects.first().params["sites"] == [stations[1].pk]


def test_periods_are_opened_closed_and_opened_again(ecologist, enterprise, stations):
    def order(action, **given):
        return outcomes(start_batch(ecologist, enterprise, action, stations, **THIRD | given))

    closed = order("close")
    assert statuses(closed) == ["done", "failed", "done"]
    assert closed["ГРС-2"].notes == ["источник 0001, «Свеча»: не хватает данных, период закрыть нельзя"]
    assert statuses(order("open")) == ["failed", "done", "failed"]  # opening never undoes a closing
    assert statuses(order("close", quarter=2)) == ["failed"] * 3
    assert statuses(order("open", quarter=2)) == ["done"] * 3
    assert (Period.objects.count(), Period.objects.filter(closed=True).count()) == (6, 2)
    assert statuses(order("reopen", reason="опечатка")) == ["done"] * 3
    assert not Period.objects.filter(closed=True).exists()


def test_filings_come_in_one_zip_that_lists_what_it_lacks(ecologist, enterprise, stations):
    stations[1].periods.get().delete()
    twin = station(ecologist, enterprise, "ГРС-3", period(3, {"0001": {"0410": 4}}))
    job = start_batch(ecologist, enterprise, "filings", [*stations, twin], year=2026, filings=["2tp.xlsx"])
    found = outcomes(job)
    files = files_in(job.file.read())
    listed = sheet_rows(files.pop("Перечень, есть невыполненные.xlsx"), "Перечень")
    assert {name: section_one(data)[107][5] for name, data in files.items()} == {
        "Юг 1/2-ТП (воздух) 2026 ГРС-1.xlsx": 1.5,
        "2-ТП (воздух) 2026 ГРС-3.xlsx": 2.5,
        "2-ТП (воздух) 2026 ГРС-3 (2).xlsx": 4,
    }
    assert listed[2][:2] == ("ГРС-2", "не выполнено")
    assert found["ГРС-1"].notes == [
        "Данные за 2026 год неполные: нет данных за I, II, IV кварталы.",
        "Не закрыто: III квартал 2026 года.",
    ]


@pytest.mark.slow
def test_printed_volumes_are_zipped_and_stay_as_drafts(ecologist, enterprise, stations):
    given = {"document": "volume", "extension": "xlsx", "working": False}
    job = start_batch(ecologist, enterprise, "print", stations[:2], **given)
    assert statuses(outcomes(job)) == ["done", "failed"]
    assert (
        files_in(job.file.read())["Юг 1/Том ГРС-1.xlsx"] == Volume.objects.get(site=stations[0]).file.read()
    )


def test_a_crash_or_a_deleted_site_fails_that_site_alone(ecologist, enterprise, stations, monkeypatch):
    create = tasks.services.create_period

    def crashing(user, site, *span):
        create(user, site, *span)
        assert site != stations[0]

    monkeypatch.setattr(tasks.services, "create_period", crashing)
    job = start_batch(ecologist, enterprise, "open", stations, year=2026, quarter=1)
    writes.delete(ecologist, Site.objects.get(pk=stations[1].pk))
    assert statuses(outcomes(job)) == ["failed", "failed", "done"]
    assert [one.site for one in Period.objects.filter(quarter=1)] == [stations[2]]


def test_a_cancelled_job_keeps_and_lists_what_it_did(ecologist, enterprise, stations, monkeypatch, client_of):
    job = start_batch(ecologist, enterprise, "open", stations, year=2026, quarter=1)
    site_of = tasks._site

    def cancelling(context, enterprise, pk):
        if pk == stations[1].pk:
            jobs.cancel(ecologist, job)
        return site_of(context, enterprise, pk)

    monkeypatch.setattr(tasks, "_site", cancelling)
    run_job(job.pk)
    assert [one.site for one in Period.objects.filter(quarter=1)] == [stations[0]]
    page = client_of(ecologist).get(reverse("job-sites", args=[job.pk])).text
    assert "Выполнено: 1 из 3." in page
    assert "остановлено" in page


def test_an_attempt_after_a_workers_death_goes_on_where_it_stopped(ecologist, enterprise, stations):
    job = start_batch(ecologist, enterprise, "open", stations, year=2026, quarter=1)
    Job.objects.update(result={"sites": [{"site": stations[0].pk, "name": "ГРС-1"}]})
    assert statuses(outcomes(job)) == ["done"] * 3
    assert {one.site for one in Period.objects.filter(quarter=1)} == set(stations[1:])


@pytest.mark.slow
def test_another_enterprises_job_does_not_wait_for_the_end(ecologist, enterprise, stations):
    other = Enterprise.objects.create(name="Сосед")
    neighbour = member("neighbour", other, Role.ECOLOGIST)
    batch = start_batch(ecologist, enterprise, "open", stations, year=2026, quarter=1)
    short = start_run(neighbour, station(neighbour, other, "Котельная"))
    Job.objects.update(created_at=timezone.now() - datetime.timedelta(minutes=1))
    run_job(batch.pk)  # as the only worker there is
    batch.refresh_from_db()
    short.refresh_from_db()
    assert (batch.status, short.status) == (Status.DONE, Status.DONE)
    assert short.finished_at < batch.finished_at


def test_a_limited_member_reaches_only_their_sites(ecologist, enterprise, stations, client_of):
    user = member("limited", enterprise, Role.ECOLOGIST)
    limit = user.memberships.get()
    limit.branches = ["Юг/1"]
    writes.save(member("head", enterprise, Role.ADMINISTRATOR), limit)
    user.refresh_from_db()
    client = client_of(user)
    assert "ГРС-3" not in client.get(enterprise.get_absolute_url()).text
    table = client.get(reverse("sites-enter", args=[enterprise.pk]), {"download": "entries.csv"}).text
    assert ("ГРС-1" in table, "ГРС-3" in table) == (True, False)
    found = outcomes(start_batch(user, enterprise, "close", stations[::2], **THIRD))
    assert {name: one.status for name, one in found.items()} == {
        "ГРС-1": "done",
        f"Объект № {stations[2].pk}": "failed",
    }
