import pytest
from django.core.exceptions import PermissionDenied

from apps.accounts import writes
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.inventory.models import Equipment, NormedChoice
from apps.reporting.comparison import standings
from apps.reporting.services import (
    Entry,
    close_period,
    copy_period,
    create_period,
    reopen_period,
    save_entries,
    unit_sheet,
)
from apps.reporting.stored import ledger_of
from tests.reporting.sites import emitter, masses, norm, period, permit, snapshot_of, stored_site

pytestmark = pytest.mark.slow


@pytest.fixture
def quarter(ecologist, plant, furnace, vent):
    period = create_period(ecologist, plant, 2026, 1)
    save_entries(ecologist, period, {furnace.pk: Entry(masses({"0301": "30,5"})), vent.pk: Entry({}, True)})
    return period


def emitted(user, site):
    return ledger_of(user, site).actual(2026).by_code


def test_idle_is_zero_and_blank_is_unknown(ecologist, quarter, vent):
    assert emitted(ecologist, quarter.site) == {"0301": 30.5, "0410": 0}
    save_entries(ecologist, quarter, {vent.pk: Entry(masses({"0410": " "}))})
    assert emitted(ecologist, quarter.site) == {"0301": 30.5}
    with pytest.raises(InputError, match=r"0002, «Свеча».*не хватает данных"):
        close_period(ecologist, quarter)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (Entry(masses({"0410": "много"})), "не число"),
        (Entry(masses({"0410": -1})), "допустимо"),
        (Entry(masses({"0410": float("nan")})), "допустимо"),
        (Entry(masses({"0410": 10**400})), "допустимо"),
        (Entry(masses({"0410": True})), "нужно число"),
        (Entry(masses({"0337": 1})), "нет такой величины"),
        (Entry(masses({"0410": 1}), idle=True), "не работавшее"),
    ],
)
def test_one_fault_saves_nothing(ecologist, quarter, furnace, vent, entry, cause):
    with pytest.raises(InputError, match=cause) as raised:
        save_entries(ecologist, quarter, {furnace.pk: Entry(masses({"0301": 1})), vent.pk: entry})
    assert raised.value.problems[0].place.startswith(f"{vent.pk}.emissions[")
    assert emitted(ecologist, quarter.site)["0301"] == 30.5


def test_a_year_and_its_quarters_are_never_counted_together(ecologist, quarter):
    with pytest.raises(InputError, match="дважды"):
        create_period(ecologist, quarter.site, 2026, 0)
    with pytest.raises(InputError, match="уже есть"):
        create_period(ecologist, quarter.site, 2026, 1)


def test_a_closed_period_takes_no_change(ecologist, quarter, furnace):
    closed = close_period(ecologist, quarter)
    activity = closed.activities.get(equipment=furnace)
    activity.inputs, closed.note = masses({"0301": 1}), "Правка"
    for attempt in (
        lambda: save_entries(ecologist, quarter, {furnace.pk: Entry({})}),  # read before it was closed
        lambda: writes.save(ecologist, activity),
        lambda: writes.delete(ecologist, activity),
        lambda: writes.save(ecologist, closed),
        lambda: writes.delete(ecologist, closed),
    ):
        with pytest.raises(InputError, match="закрыт"):
            attempt()
    assert closed.activities.get(equipment=furnace).inputs == masses({"0301": 30.5})


def test_a_closed_period_outlives_its_inventory_until_it_is_reopened(ecologist, quarter, furnace):
    close_period(ecologist, quarter)
    furnace.count = 2
    writes.save(ecologist, furnace)
    assert emitted(ecologist, quarter.site)["0301"] == 30.5
    reopen_period(ecologist, quarter, "Печей две", recalculate=True)
    assert emitted(ecologist, quarter.site)["0301"] == 61
    closed = close_period(ecologist, quarter)
    writes.delete(ecologist, furnace)
    assert emitted(ecologist, quarter.site)["0301"] == 61
    assert unit_sheet(closed, "0001.1")[1].sheet.emissions


def test_reopening_needs_a_reason_and_is_logged(ecologist, quarter):
    close_period(ecologist, quarter)
    with pytest.raises(InputError, match="зачем"):
        reopen_period(ecologist, quarter, " ")
    reopen_period(ecologist, quarter, "Уточнён расход газа")
    change = Change.objects.first()
    assert (change.user, change.before["closed"], change.after["closed"]) == (ecologist, True, False)
    assert "Уточнён расход газа" in change.note


def test_a_regulator_sees_only_closed_periods_and_changes_none(ecologist, regulator, quarter):
    assert emitted(regulator, quarter.site) == {}
    close_period(ecologist, quarter)
    assert emitted(regulator, quarter.site)["0301"] == 30.5
    with pytest.raises(PermissionDenied):
        reopen_period(regulator, quarter, "Проверка")


def test_new_equipment_is_missing_from_an_open_period(ecologist, quarter, vent):
    writes.save(ecologist, Equipment(source=vent.source, **emitter(2, "0337")))
    assert ledger_of(ecologist, quarter.site).actual(2026).lacking == {"0337"}


def test_an_answer_follows_its_substance_when_rows_are_reordered(ecologist, quarter, furnace):
    furnace.inputs = emitter(1, "0337", "0301")["inputs"]
    writes.save(ecologist, furnace)
    assert "0301" not in emitted(ecologist, quarter.site)
    stored = quarter.activities.get(equipment=furnace).inputs
    save_entries(ecologist, quarter, {furnace.pk: Entry({**stored, **masses({"0337": 2})})})
    assert emitted(ecologist, quarter.site) == {"0301": 30.5, "0337": 2, "0410": 0}


@pytest.mark.parametrize(
    ("year", "part", "kind", "tonnes"), [(2026, 2, "actual", 61), (2027, 0, "planned", 122)]
)
def test_a_copy_is_open_and_scaled_to_its_length(ecologist, quarter, year, part, kind, tonnes):
    copy = copy_period(ecologist, close_period(ecologist, quarter), year, part, kind)
    assert not copy.closed
    assert ledger_of(ecologist, quarter.site).of_kind(year, kind).by_code == {"0301": tonnes, "0410": 0}


def test_a_source_keeps_the_number_that_a_permit_or_a_closed_period_knows(ecologist, plant, quarter):
    def renumber(old, new):
        source = plant.sources.get(number=old)
        source.number = new
        writes.save(ecologist, source)

    with pytest.raises(InputError, match="Разрешение № 1"):
        renumber("0001", "0005")
    writes.delete(ecologist, plant.permits.get())
    renumber("0001", "0005")
    close_period(ecologist, quarter)
    with pytest.raises(InputError, match="I квартал 2026"):
        renumber("0005", "0006")


def test_a_draft_choice_does_not_free_a_closed_period_of_its_norm(ecologist, regulator, enterprise):
    snapshot, year = snapshot_of({"0001": [emitter(1, "0301", "0330")]}), {"0001": {"0301": 1, "0330": 5}}
    permits = [permit(norm("0001", "0301", 10))]
    site = stored_site(ecologist, enterprise, snapshot, period(1, year, closed=True), permits=permits)
    writes.save(ecologist, NormedChoice(site=site, code="0330", normed=False))
    for user in (regulator, ecologist):
        assert [one.code for one in standings(ledger_of(user, site), 2026) if one.exceeded] == ["0330"]
    reopen_period(ecologist, site.periods.get(), "Вещество не нормируется")
    assert not any(one.exceeded for one in standings(ledger_of(ecologist, site), 2026))
