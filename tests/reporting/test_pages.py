import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.reporting.services import Entry, close_period, create_period, save_entries
from tests.reporting.sites import emitter, masses, norm, period, permit, snapshot_of, stored_site

pytestmark = pytest.mark.slow


@pytest.fixture
def quarter(ecologist, plant, furnace, vent):
    row = create_period(ecologist, plant, 2026, 1)
    save_entries(ecologist, row, {furnace.pk: Entry(masses({"0301": 130})), vent.pk: Entry({}, True)})
    return row


def text(client, route, row):
    response = client.get(reverse(route, args=[row.pk]))
    assert response.status_code == 200
    return " ".join(re.sub("<[^>]+>", " ", response.text).split())


def entry_form(client, quarter):
    """The fields as the browser would send them untouched."""
    html = client.get(reverse("period-entry", args=[quarter.pk])).text
    fields = dict(re.findall(r'name="(seen-\d+|\d+\.[^"]+)" value="([^"]*)"', html))
    return fields | dict.fromkeys(re.findall(r'name="(idle-\d+)" checked', html), "on")


def test_the_front_pages_show_the_exceedance(ecologist, regulator, enterprise, quarter, client_of):
    client = client_of(ecologist)
    front = client.get(quarter.site.get_absolute_url()).text
    assert "130 т при ВСВ 120 т" in front and "Норматив превышен. Источники: 0001" in front
    assert "130,000000 350 400,00 0301" in text(client, "enterprise-reporting", enterprise)
    assert "норматив превышен" not in client_of(regulator).get("/", follow=True).text
    close_period(ecologist, quarter)
    assert "норматив превышен" in client_of(regulator).get("/", follow=True).text


def test_only_an_administrator_changes_a_rate(ecologist, administrator, enterprise, quarter, client_of):
    rate = {"code": "0301", "year": "2026", "rub_per_tonne": "300,5", "act": "Новое распоряжение"}
    url, client = reverse("feerate-add", args=[enterprise.pk]), client_of(ecologist)
    assert client.post(url, rate).status_code in (403, 404)
    assert "350 400,00" in text(client, "site-fee", quarter.site)
    assert client_of(administrator).post(url, rate).status_code == 302
    assert "480 800,00" in text(client, "site-fee", quarter.site)  # 300.5 × 1600


def test_a_refused_form_keeps_what_was_typed(ecologist, quarter, furnace, client_of):
    client = client_of(ecologist)
    typed = entry_form(client, quarter) | {f"{furnace.pk}.emissions[0301].t_year": "сто"}
    html = client.post(reverse("period-entry", args=[quarter.pk]), typed).text
    assert 'value="сто"' in html and "не число" in html


def test_two_people_fill_one_period(ecologist, quarter, furnace, vent, client_of):
    client, url = client_of(ecologist), reverse("period-entry", args=[quarter.pk])
    opened, field = entry_form(client, quarter), f"{furnace.pk}.emissions[0301].t_year"
    save_entries(ecologist, quarter, {vent.pk: Entry(masses({"0410": 2}))})
    assert client.post(url, opened | {field: "40"}).status_code == 302
    assert "изменил другой пользователь" in client.post(url, opened | {field: "50"}).text
    assert [row.inputs for row in quarter.activities.all()] == [masses({"0301": 40}), masses({"0410": 2})]


def test_a_period_is_copied_closed_and_reopened(ecologist, quarter, client_of):
    client = client_of(ecologist)
    client.post(reverse("period-copy", args=[quarter.pk]), {"year": "2026", "quarter": "2", "kind": "actual"})
    copy = quarter.site.periods.get(quarter=2)
    client.post(reverse("period-close", args=[copy.pk]))
    assert "Период закрыт" in text(client, "period", copy) and "260,000000" in text(client, "period", copy)
    client.post(reverse("period-reopen", args=[copy.pk]), {"reason": "Опечатка"})
    assert "Период открыт" in text(client, "period", copy)


def test_the_sheet_of_a_quarter_downloads(ecologist, quarter, client_of):
    client, url = client_of(ecologist), reverse("period-sheet", args=[quarter.pk])
    assert "?unit=0001.1&amp;download=sheet.csv" in client.get(url, {"unit": "0001.1"}).text
    table = client.get(url, {"unit": "0001.1", "download": "sheet.csv"}).content.decode()
    assert re.search(r"^\"?0301 .*;130;т;", table, re.MULTILINE)


def test_queries_do_not_grow_with_the_equipment(ecologist, enterprise, client_of):
    client = client_of(ecologist)

    def queries(count):
        numbers = [f"{number:04}" for number in range(1, count + 1)]
        snapshot = snapshot_of({number: [emitter(1, "0301")] for number in numbers}, name=f"Объект {count}")
        site = stored_site(ecologist, enterprise, snapshot, period(1, {one: {"0301": 1} for one in numbers}))
        with CaptureQueriesContext(connection) as made:
            for route in ("site-reporting", "site-actuals", "site-2tp", "site-fee", "site-control"):
                text(client, route, site)
            for route in ("period", "period-entry"):
                text(client, route, site.periods.get())
        return len(made)

    assert queries(2) >= queries(12)


def test_many_exceedances_of_a_quarter_are_named_in_one_line_and_fold(ecologist, enterprise, client_of):
    codes = ["0301", "0304", "0330", "0337"]
    snapshot = snapshot_of({"0001": [emitter(1, *codes)]})
    norms = permit(*(norm("0001", code, 1) for code in codes))
    site = stored_site(
        ecologist, enterprise, snapshot, period(1, {"0001": dict.fromkeys(codes, 2)}), permits=[norms]
    )
    page = client_of(ecologist).get(site.periods.get().get_absolute_url()).text
    line, _, folded = page.partition("Превышены нормативы веществ: ")[2].partition("</summary>")
    assert line.startswith("0301; 0304; 0330; 0337.")
    assert folded.partition("</details>")[0].count("2 т при нормативе 1 т") == 4
