"""What is remembered of an open period never outlives the data that it came from."""

import pytest

from apps.accounts import writes
from apps.inventory.models import Cleaning
from apps.reporting.actuals import period_sheets
from apps.reporting.open_periods import open_figures
from apps.reporting.services import Entry, create_period, save_entries
from apps.reporting.stored import inventory_of, ledger_of, period_records
from tests.reporting.sites import masses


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


def test_an_edit_that_changes_no_figure_keeps_the_ledger(ecologist, plant, quarter, furnace):
    before = ledger_of(ecologist, plant)
    change(ecologist, furnace.source, height_m=45)
    assert ledger_of(ecologist, plant) is before
