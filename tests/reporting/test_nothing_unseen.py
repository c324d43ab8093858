"""Reopening, switching a source off and uploading never change a mass without saying so."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.accounts import writes
from apps.common.errors import InputError
from apps.documents.reading import read_sheets
from apps.inventory.models import Cleaning
from apps.inventory.snapshots import take_snapshot
from apps.reporting.archive import archive_ledger, export_reporting
from apps.reporting.services import close_period, create_period, import_entries, reopen_period, unit_sheet
from apps.reporting.stored import ledger_of
from tests.reporting.sites import emitter, masses, norm, period, permit, set_today, snapshot_of, stored_site

pytestmark = pytest.mark.slow
TONNES = {"0001": {"0301": 10, "0330": 5}, "0002": {"0301": 2}}
CLOSED = {("0001", "0301"): 10, ("0001", "0330"): 5, ("0002", "0301"): 2}


@pytest.fixture
def works(ecologist, enterprise):
    snapshot = snapshot_of({"0001": [emitter(1, "0301", "0330")], "0002": [emitter(1, "0301")]})
    permits = [permit(norm("0001", "0301", 100), norm("0001", "0330", 9), norm("0002", "0301", 1))]
    return stored_site(ecologist, enterprise, snapshot, period(1, TONNES, closed=True), permits=permits)


@pytest.fixture
def first(works):
    return works.sources.get(number="0001").equipment.get()


@pytest.fixture
def client(ecologist, client_of):
    return client_of(ecologist)


def emitted(user, site):
    return ledger_of(user, site).actual(2026).by_pair


def url(name, site, quarter=1):
    return reverse(name, args=[site.periods.get(quarter=quarter).pk])


def entry_form(client, site):
    """The entry table as a browser would send it untouched."""
    rows = client.get(url("period-entry", site)).context["rows"]
    sent = {f"seen-{row['line'].id}": row["seen"] for row in rows}
    return sent | {one["name"]: one["value"] for row in rows for one in row["amounts"]}


def drop_sulphur(user, unit):
    unit.inputs["emissions"].pop()
    writes.save(user, unit)


def add_cleaning(user, unit):
    writes.save(user, Cleaning(equipment=unit, name="Скруббер", code="0301", actual_percent=90))


@pytest.mark.parametrize("edit", [drop_sulphur, add_cleaning, writes.delete])
def test_saving_one_row_of_a_reopened_quarter_keeps_the_others(ecologist, works, first, client, edit):
    edit(ecologist, first)
    assert "инвентаризация изменилась" in client.get(url("period-reopen", works)).text
    client.post(url("period-reopen", works), {"reason": "Опечатка"})
    assert emitted(ecologist, works) == CLOSED
    second = works.sources.get(number="0002").equipment.get()
    typed = entry_form(client, works) | {f"{second.pk}.emissions[0301].t_year": "3"}
    assert client.post(url("period-entry", works), typed).status_code == 302
    expected = CLOSED | {("0002", "0301"): 3}
    assert emitted(ecologist, works) == expected
    assert archive_ledger(export_reporting(works), take_snapshot(works)).actual(2026).by_pair == expected
    assert "Оставленные расчёты" in client.get(url("period", works)).text
    closed = close_period(ecologist, works.periods.get())
    assert emitted(ecologist, works) == expected
    assert len(unit_sheet(closed, "0001.1")[1].sheet.emissions) == 2


def test_a_held_row_says_what_it_would_become_and_follows_when_asked(ecologist, works, first, client):
    add_cleaning(ecologist, first)
    drop_sulphur(ecologist, first)
    reopen_period(ecologist, works.periods.get(), "Учесть очистку")
    page = client.get(url("period-entry", works)).text
    assert (
        "0301 — 10 т, 0330 — 5 т" in page and "даёт: 0301 — 1 т" in page and "правка строки их сотрёт" in page
    )
    client.post(url("period-entry", works), entry_form(client, works) | {f"refresh-{first.pk}": "on"})
    assert emitted(ecologist, works) == {("0001", "0301"): 1, ("0002", "0301"): 2}


def test_renumbered_equipment_is_not_counted_twice(ecologist, works, first):
    add_cleaning(ecologist, first)
    first.number, first.name = 7, "Печь"
    writes.save(ecologist, first)
    reopen_period(ecologist, works.periods.get(), "Опечатка")
    assert emitted(ecologist, works) == CLOSED
    first.number = 8
    with pytest.raises(InputError, match="сначала закройте"):
        writes.save(ecologist, first)


def test_the_periods_own_table_leaves_a_held_row_alone(ecologist, works, first, client):
    drop_sulphur(ecologist, first)
    quarter = reopen_period(ecologist, works.periods.get(), "Опечатка")
    table = client.get(url("period-entry", works), {"download": "entries.csv"}).content
    assert import_entries(ecologist, quarter, read_sheets(table, "")) == 0
    assert emitted(ecologist, works) == CLOSED


def test_a_source_switched_off_within_a_quarter_is_named_and_offered(ecologist, works, client):
    source = works.sources.get(number="0002")
    source.active = False
    writes.save(ecologist, source)
    create_period(ecologist, works, 2026, 2)
    later = create_period(ecologist, works, 2099, 3)
    assert "выключенные после его начала: 0002" in client.get(url("period", works, 2)).text
    assert "выключенные" not in client.get(later.get_absolute_url()).text
    unit = source.equipment.get()
    rows = client.get(url("period-entry", works, 2)).context["rows"]
    typed = {f"{unit.pk}.{key}": mass for key, mass in masses({"0301": 1}).items()}
    client.post(url("period-entry", works, 2), typed | {f"seen-{unit.pk}": rows[1]["seen"]})
    assert emitted(ecologist, works)["0002", "0301"] == 2 + 1
    assert "выключенные" not in client.get(url("period", works, 2)).text


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
def test_another_quarters_table_is_previewed_with_a_warning(ecologist, works, client, extension):
    second = create_period(ecologist, works, 2026, 2)
    data = client.get(url("period-entry", works), {"download": f"entries.{extension}"}).content
    preview = client.post(url("period-upload", works, 2), {"file": SimpleUploadedFile("1", data)})
    assert (
        "скачана для периода «I квартал 2026 года, факт»" in preview.text and "Сера диоксид" in preview.text
    )
    with pytest.raises(InputError, match="скачана для периода"):
        import_entries(ecologist, second, read_sheets(data, ""))
    assert not second.activities.exists()
    client.post(
        url("period-upload", works, 2), {name: preview.context[name] for name in ("previewed", "seen")}
    )
    assert second.activities.count() == 2


def test_a_quarter_that_has_not_begun_is_not_closed(ecologist, works, monkeypatch):
    quarter = reopen_period(ecologist, works.periods.get(), "Проверка")
    set_today(monkeypatch, "2025-12-31")
    with pytest.raises(InputError, match="ещё не начался"):
        close_period(ecologist, quarter)
    set_today(monkeypatch, "2026-01-01")
    assert close_period(ecologist, quarter).closed


def test_the_entry_names_substances_and_asks_for_the_mass_before_cleaning(ecologist, works, first, client):
    add_cleaning(ecologist, first)
    create_period(ecologist, works, 2026, 2)
    page = client.get(url("period-entry", works, 2))
    nitrogen, sulphur = (
        one["question"].title for one in page.context["rows"][0]["amounts"] if "t_year" in one["name"]
    )
    assert "0301 Азота диоксид" in nitrogen and nitrogen.endswith("до очистки")
    assert "0330 Сера диоксид" in sulphur and "очист" not in sulphur
    assert "Есть газоочистка" in page.text


def test_a_sources_alert_quotes_its_own_figures(works, client):
    page = client.get(url("period", works)).text
    assert "источник 0002 — 2 т при нормативе 1 т, сверх норматива 1 т" in page and "101,0" not in page


def test_the_chosen_year_passes_through_the_control_page(works, client):
    control, fee = (reverse(name, args=[works.pk]) for name in ("site-control", "site-fee"))
    assert f'href="{control}?year=2024"' in client.get(fee, {"year": 2024}).text
    assert f'href="{fee}?year=2024"' in client.get(control, {"year": 2024}).text


def test_only_the_sites_staff_correct_norms_and_recalculate(works, regulator, neighbour, client_of):
    pages = [reverse(name, args=[works.permits.get().pk]) for name in ("permit-norms", "permit-upload")]
    for page in (*pages, reverse("site-fee-recalculate", args=[works.pk])):
        for outsider in map(client_of, (regulator, neighbour)):
            assert {outsider.get(page).status_code, outsider.post(page).status_code} <= {403, 404}


def test_an_empty_or_stale_form_saves_nothing(works, client):
    permit = works.permits.get()
    for name in ("permit-norms", "permit-upload"):
        assert client.post(reverse(name, args=[permit.pk])).status_code == 200
    assert (
        "просмотр устарел" in client.post(reverse("permit-upload", args=[permit.pk]), {"previewed": "x"}).text
    )
    assert works.permits.get().version == permit.version
