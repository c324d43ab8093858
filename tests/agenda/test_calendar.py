import datetime
from unittest import mock

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from icalendar import Calendar

from apps.accounts import writes
from apps.agenda.entries import calendar_entries, site_entries
from apps.agenda.models import Deadline
from apps.agenda.rules import BUILT_IN
from apps.agenda.sites import site_dates, workplaces
from apps.inventory.models import Site
from apps.reporting.models import Measurement
from tests.reporting.sites import day, emitter, norm, period, permit, snapshot_of, stored_site
from tests.review.helpers import issue_unprinted
from tests.web.forms import submit

pytestmark = pytest.mark.slow
QUARTERLY = [{"source": "0001", "code": "0301", "times_a_year": 4, "frequency": "1 раз в квартал"}]


def add_plant(user, enterprise, name="Котельная"):
    """Added on 10 January 2026, with a permit for that year alone and a closed first quarter."""
    snapshot = snapshot_of({"0001": [emitter(1, "0301")]}, name=name, background_valid_until="2026-09-01")
    paper = permit(norm("0001", "0301", 10), end="2026-12-31", control=QUARTERLY)
    first = period(1, {"0001": {"0301": 1}}, closed=True)
    site = stored_site(user, enterprise, snapshot, first, permits=[paper])
    added = datetime.datetime(2026, 1, 10, 9, tzinfo=datetime.UTC)
    enterprise.changes.filter(model="inventory.site").update(at=added)
    return site


@pytest.fixture
def plant(ecologist, enterprise):
    return add_plant(ecologist, enterprise)


def on(site, today="2026-08-01"):
    (dates,) = site_dates(Site.objects.filter(pk=site.pk))
    return {entry.key: entry for entry in site_entries(dates, day(today))}


def test_what_is_due_and_overdue_in_august(plant):
    found = {key: (str(entry.due), entry.state) for key, entry in on(plant).items()}
    expected = {
        "quarter/2026/1": ("2026-04-15", "done"),
        "quarter/2026/2": ("2026-07-15", "overdue"),
        "quarter/2026/3": ("2026-10-15", "later"),
        "advance/2026/2": ("2026-07-20", "overdue"),
        "2tp/2026/0": ("2027-01-22", "later"),
        "declaration/2026/0": ("2027-03-10", "later"),
        "pek/2026/0": ("2027-03-25", "later"),
        "control/missed/2026": ("2026-06-30", "overdue"),
        "control/2026-09-30": ("2026-09-30", "later"),
        "permit/2026-01-01": ("2026-12-31", "near"),
        "background/letter": ("2026-09-01", "near"),
    }
    assert {key: found.get(key) for key in expected} == expected
    assert not {"advance/2026/4", "declaration/2024/0"} & set(found)


def test_a_late_measurement_does_not_hide_missed_checks(plant, ecologist):
    late = Measurement(site=plant, source=plant.sources.get(), code="0301", date=day("2026-07-10"), g_s=0.5)
    writes.save(ecologist, late)
    entries = on(plant)
    assert entries["control/missed/2026"].title.endswith("2 проверки")
    assert "control/2026-12-31" in entries and "control/2026-09-30" not in entries


def test_a_volume_expires_with_its_seventh_year(site, boiler, ecologist):
    issue_unprinted(ecologist, site)
    assert on(site)["volume/2033"].due == day("2033-12-31")


def test_a_mark_settles_a_payment_and_a_deadline_is_edited_on_its_page(plant, ecologist, client_of):
    client = client_of(ecologist)
    assert submit(client, on(plant)["advance/2026/2"].mark_url, {"note": "п/п 15"}).status_code == 302
    assert on(plant)["advance/2026/2"].state == "done"
    rules = client.get(reverse("deadlines", args=[plant.enterprise_id])).context["tables"]["rules"].table
    url = next(row[0].href for row in rules.rows if "2-ТП" in row[0].value)
    assert submit(client, url, {"month": "2", "day": "31"}).status_code == 302
    moved = on(plant)["2tp/2026/0"]
    assert (moved.due, moved.rule.evidence) == (day("2027-02-28"), "own")
    assert "уже изменён" in submit(client, url, {}).text
    writes.delete(ecologist, Deadline.objects.get())
    assert on(plant)["2tp/2026/0"].rule == BUILT_IN["2tp"]


def test_the_home_page_and_the_file_are_for_staff(ecologist, enterprise, regulator, neighbour, client_of):
    name = "Цех; север, \\ юг"
    add_plant(ecologist, enterprise, name)
    client = client_of(ecologist)
    with mock.patch(
        "apps.agenda.entries.timezone.localdate", lambda at=None: at.date() if at else day("2026-08-01")
    ):
        assert "просрочено на 198 дней" in client.get("/").text  # last year's fourth quarter
        answer = client.get(reverse("calendar"), {"file": "calendar.ics"})
    events = Calendar.from_ical(answer.content).walk("VEVENT")
    by_summary = {str(event["summary"]): event.decoded("dtstart") for event in events}
    assert by_summary[f"Сдать декларацию о плате за 2026 год — {name}"] == day("2027-03-10")
    assert len({event["uid"] for event in events}) == len(events)
    for stranger in (regulator, neighbour):
        assert "Весь календарь" not in client_of(stranger).get("/").text


def test_more_sites_take_no_more_queries(plant, ecologist, enterprise):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert calendar_entries(workplaces(ecologist))
        return len(captured)

    alone = queries()
    for name in ("Вторая", "Третья"):
        add_plant(ecologist, enterprise, name)
    assert queries() == alone
