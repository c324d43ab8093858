"""What is stored of an open period never outlives the data that it came from."""

from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts import writes
from apps.accounts.models import Change
from apps.inventory.models import Cleaning
from apps.methods.core import get_method, registry
from apps.operations.backup.tables import lasting_models
from apps.reporting import actuals
from apps.reporting.actuals import period_sheets
from apps.reporting.models import DerivedFigures, FeeRate
from apps.reporting.open_periods import open_figures
from apps.reporting.services import Entry, close_period, create_period, save_entries
from apps.reporting.stored import inventory_of, ledger_of, period_records
from apps.reporting.summaries import summary_of
from apps.reporting.views import year_figures
from apps.runs import result
from tests.reporting.sites import emitter, masses, period, snapshot_of, stored_site

pytestmark = pytest.mark.slow


@pytest.fixture
def quarter(ecologist, plant, furnace):
    period = create_period(ecologist, plant, 2026, 1)
    save_entries(ecologist, period, {furnace.pk: Entry(masses({"0301": 30}))})
    return period


def change(user, row, **values):
    for name, value in values.items():
        setattr(row, name, value)
    writes.save(user, row)


def test_each_edit_reaches_the_figures(ecologist, plant, quarter, furnace, vent):
    def shown():
        [figures] = open_figures(plant, [quarter])
        afresh = period_sheets(inventory_of(plant), *period_records([quarter]))
        assert figures.outcomes == [outcome for outcome, _ in afresh]
        year = ledger_of(ecologist, plant).actual(2026)
        return year.by_pair, year.lacking

    assert shown() == ({("0001", "0301"): 30}, {"0410"})
    change(ecologist, furnace, count=2)
    assert shown() == ({("0001", "0301"): 60}, {"0410"})
    cleaning = writes.save(ecologist, Cleaning(equipment=furnace, name="Ф", code="0301", actual_percent=50))
    assert shown() == ({("0001", "0301"): 30}, {"0410"})
    change(ecologist, cleaning, actual_percent=75)
    change(ecologist, vent.source, active=False)
    assert shown() == ({("0001", "0301"): 15}, set())
    writes.delete(ecologist, plant.permits.get())  # which holds the number
    change(ecologist, furnace.source, number="0007", active=False)  # what it has emitted still counts
    assert shown() == ({("0007", "0301"): 15}, set())


@pytest.fixture
def computed(monkeypatch):
    """The source's number for each piece of equipment that is computed from now on."""
    calls, real = [], actuals.unit_outcome

    def counted(source, *rest):
        calls.append(source)
        return real(source, *rest)

    monkeypatch.setattr(actuals, "unit_outcome", counted)
    return calls


def test_only_the_edited_source_is_computed_again(ecologist, plant, quarter, furnace, computed):
    before = ledger_of(ecologist, plant).actual(2026).by_pair
    assert computed == ["0001", "0002"]
    assert ledger_of(ecologist, plant).actual(2026).by_pair == before
    change(ecologist, plant.permits.get(), authority="Управление")
    ledger_of(ecologist, plant)
    assert computed == ["0001", "0002"]
    change(ecologist, furnace, count=2)
    ledger_of(ecologist, plant)
    assert computed == ["0001", "0002", "0001"]


def test_a_raised_edition_or_calculation_computes_all_again(ecologist, plant, quarter, computed, monkeypatch):
    summary_of(ecologist, plant, 2026)
    monkeypatch.setitem(registry._METHODS, "entered", replace(get_method("entered"), edition="next"))
    summary_of(ecologist, plant, 2026)
    monkeypatch.setattr(result, "CALCULATION", result.CALCULATION + 1)
    summary_of(ecologist, plant, 2026)
    assert computed == ["0001", "0002"] * 3


def test_a_regulator_never_gets_the_summary_of_the_staff(ecologist, regulator, plant, quarter, vent):
    assert summary_of(ecologist, plant, 2026).emitted == 30
    entries = Change.objects.count()
    assert summary_of(regulator, plant, 2026).emitted is None
    assert summary_of(ecologist, plant, 2026).emitted == 30
    assert Change.objects.count() == entries
    save_entries(ecologist, quarter, {vent.pk: Entry(masses({"0410": 12}))})
    close_period(ecologist, quarter)
    for _ in range(2):  # computed, and then read back
        summary = summary_of(regulator, plant, 2026)
        assert (summary.emitted, [one.code for one in summary.exceeded]) == (42, ["0410"])


def test_a_new_rate_of_the_enterprise_reaches_a_stored_summary(administrator, plant, quarter):
    assert summary_of(administrator, plant, 2026).fee == 30 * 219
    rate = FeeRate(enterprise=plant.enterprise, code="0301", year=2026, rub_per_tonne=100, act="Акт")
    writes.save(administrator, rate)
    assert summary_of(administrator, plant, 2026).fee == 3000


def test_stored_figures_are_in_no_backup_and_go_with_their_site(administrator, plant, quarter):
    summary_of(administrator, plant, 2026)
    assert DerivedFigures.objects.count() == 2
    assert "reporting.derivedfigures" not in lasting_models()
    writes.delete(administrator, plant)
    assert not DerivedFigures.objects.exists()


def test_the_enterprises_page_has_no_cliff(ecologist, enterprise, client_of, computed):
    """Release 1.0.0 remembered 32 sites, and with 33 it computed every one of them on every visit."""
    snapshot, client = snapshot_of({"0001": [emitter(1, "0301")]}), client_of(ecologist)
    url, queries = reverse("enterprise-reporting", args=[enterprise.pk]), []
    for count in range(1, 35):
        snapshot.site.name = f"Объект {count}"
        stored_site(ecologist, enterprise, snapshot, period(1, {"0001": {"0301": 2}}))
        if count >= 32:
            client.get(url)
            with CaptureQueriesContext(connection) as captured:
                page = client.get(url).text
            queries.append(len(captured))
            assert len(computed) == count
            assert f"{2 * count},000000" in page
    assert queries[2] - queries[1] == queries[1] - queries[0] <= 4


def test_the_front_page_outlives_a_sources_height_but_not_its_year(
    ecologist, plant, quarter, vent, client_of
):
    client, stored = client_of(ecologist), DerivedFigures.objects.values_list("name", "revision")
    assert "нет данных по 1 единице" in client.get(plant.get_absolute_url()).text
    before = set(stored.all())
    change(ecologist, vent.source, height_m=45)
    assert "нет данных по 1 единице" in client.get(plant.get_absolute_url()).text
    assert set(stored.all()) == before
    change(ecologist, vent.source, first_year=2029)
    assert "нет данных по 1 единице" not in client.get(plant.get_absolute_url()).text


@pytest.mark.django_db(transaction=True)
def test_figures_are_given_while_another_writer_holds_the_database(ecologist, plant, quarter):
    other = connection.copy()
    with other.cursor() as cursor:
        cursor.execute("BEGIN IMMEDIATE" if other.vendor == "sqlite" else "BEGIN")
        cursor.execute("UPDATE reporting_measurement SET protocol = ''")
        try:
            assert summary_of(ecologist, plant, 2026).emitted == 30
        finally:
            cursor.execute("ROLLBACK")
    other.close()
    assert DerivedFigures.objects.exists() == (other.vendor != "sqlite")
    assert summary_of(ecologist, plant, 2026).emitted == 30
    assert DerivedFigures.objects.exists()


def test_the_overview_names_a_substance_that_is_over_its_norm(ecologist, plant, quarter, vent, client_of):
    client, url = client_of(ecologist), reverse("site-pressing", args=[plant.pk])
    assert "выше норматива" not in client.get(url).text
    save_entries(ecologist, quarter, {vent.pk: Entry(masses({"0410": 12}))})
    assert "Выбросы за 2026 год выше норматива: 0410" in client.get(url).text


def test_the_years_page_reads_the_same_from_its_stored_figures_and_follows_an_edit(
    ecologist, regulator, plant, quarter, furnace, vent, client_of, monkeypatch
):
    def shown(user, query=""):
        text = client_of(user).get(reverse("site-reporting", args=[plant.pk]) + query).text
        return text if query else text[text.index('<div class="periods">') : text.index("</main>")]

    first, table = shown(ecologist), shown(ecologist, "?download=norms.csv")
    assert "30,000000" in first
    assert ";30;100;120;25;" in table
    with monkeypatch.context() as patch:
        patch.setattr(year_figures, "ledger_of", lambda *arguments: pytest.fail("read again"))
        assert shown(ecologist) == first
    save_entries(ecologist, quarter, {vent.pk: Entry({}, idle=True)})
    close_period(ecologist, quarter)
    second = create_period(ecologist, plant, 2026, 2)
    save_entries(ecologist, second, {furnace.pk: Entry(masses({"0301": 12.345678}))})
    assert "42,345678" in shown(ecologist)
    assert "30,000000" in shown(regulator)
    assert "345678" not in shown(regulator)
