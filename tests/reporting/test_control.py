import datetime
import random

import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.reporting.control import control_counts, duties, missed_checks, norm_on
from apps.reporting.models import Measurement
from apps.reporting.permits import record_permit
from apps.reporting.records import MeasurementRecord, PermitRecord
from apps.reporting.stored import ledger_of
from apps.reporting.tables.control import missed_table, schedule_table
from tests.reporting.sites import day, emitter, ledger, norm, permit, snapshot_of, stored_site
from tests.runs.helpers import run_site


def scheduled(times_a_year):
    line = {"source": "0001", "code": "0301", "times_a_year": times_a_year, "frequency": "", "mg_m3": 200}
    return [PermitRecord.model_validate(permit(norm("0001", "0301", 10), control=[line]))]


def measured(date="2026-03-01", **figures):
    return MeasurementRecord(source="0001", code="0301", date=day(date), **figures)


@pytest.mark.parametrize(
    ("times_a_year", "last", "today", "state", "due"),
    [
        (4, None, "2026-03-31", "due", "2026-03-31"),
        (365, "2026-02-10", "2026-02-11", "due", "2026-02-11"),
        (52, "2026-02-10", "2026-02-11", "done", "2026-02-22"),
        (5, "2026-03-14", "2026-03-15", "due", "2026-05-26"),  # spans of 73 days
        (3, None, "2026-05-01", "overdue", "2026-04-30"),
        (4, None, "2026-04-01", "overdue", "2026-03-31"),
        (4, "2026-02-10", "2026-03-01", "done", "2026-06-30"),
        (4, "2026-02-10", "2026-04-01", "due", "2026-06-30"),
        (4, "2025-12-30", "2026-01-10", "due", "2026-03-31"),
        (12, "2028-01-05", "2028-03-01", "overdue", "2028-02-29"),
        (0.2, None, "2029-06-01", "due", "2030-12-31"),
    ],
)
def test_what_is_due_and_overdue(times_a_year, last, today, state, due):
    (duty,) = duties(scheduled(times_a_year), [measured(last)] if last else [], day(today))
    assert (duty.state, duty.due) == (state, day(due))


@pytest.mark.parametrize(
    ("figures", "over"),
    [({"g_s": 1}, False), ({"g_s": 1.01}, True), ({"mg_m3": 201}, True), ({"g_s": 1, "mg_m3": 300}, False)],
)
def test_a_measurement_is_held_against_the_norm_of_its_day(figures, over):
    assert norm_on(scheduled(1), "0001", "0301", day("2026-03-01")).exceeded_by(measured(**figures)) is over
    assert norm_on(scheduled(1), "0001", "0301", day("2025-12-31")) is None


def test_a_measurement_cannot_be_of_a_day_to_come(ecologist, plant, furnace):
    row = Measurement(site=plant, source=furnace.source, code="0301", date=day("2099-01-01"), g_s=1)
    with pytest.raises(InputError, match="не наступил"):
        writes.save(ecologist, row)


def test_a_permit_keeps_the_norms_of_its_run(ecologist, enterprise):
    site = stored_site(ecologist, enterprise, snapshot_of({"0001": [emitter(1, "0301")]}))
    run = run_site(ecologist, site)
    with pytest.raises(InputError, match="2027–2033"):
        record_permit(ecologist, run, "6", day("2020-01-01"), day("2026-12-31"))
    record_permit(ecologist, run, "7", day("2027-01-01"), day("2033-12-31"))
    writes.delete(ecologist, site.sources.get().equipment.get())
    ledger = ledger_of(ecologist, site)
    assert ledger.limits(2027).pairs["0001", "0301"].allowed == pytest.approx(1000)
    assert [duty.line.code for duty in duties(ledger.permits, [], day("2027-02-01"))] == ["0301"]


def test_a_late_result_does_not_make_up_for_the_checks_before_it():
    results, today = [measured("2026-02-10", g_s=1), measured("2026-11-05", g_s=1)], day("2026-11-20")
    (duty,) = duties(scheduled(4), results, today)
    assert [(str(check.start), str(check.end)) for check in duty.missed] == [
        ("2026-04-01", "2026-06-30"),
        ("2026-07-01", "2026-09-30"),
    ]
    assert control_counts(scheduled(4), results, today) == {"missed": 2}
    book = ledger(snapshot_of({"0001": [emitter(1, "0301")]}))
    (row,) = schedule_table(book, [duty], today, lambda _: "").rows
    assert row[8].value == "пропущено проверок: 2"
    (row,) = missed_table(book, missed_checks(scheduled(4), results, day("2027-01-01"))).rows
    assert (row[0], *row[-2:]) == ("2026", 2, "30.06, 30.09")


@pytest.mark.parametrize(("times_a_year", "spans"), [(1, 1), (2, 2), (5, 5), (12, 12), (365, 365), (0.5, 0)])
def test_each_result_clears_one_span_at_most(times_a_year, spans):
    permits, today, rng = scheduled(times_a_year), day("2027-01-01"), random.Random(1)
    results, left = [], spans
    assert len(missed_checks(permits, results, today)) == spans
    for _ in range(10):
        results.append(measured(str(day("2026-01-01") + datetime.timedelta(rng.randrange(365))), g_s=1))
        before, left = left, len(missed_checks(permits, results, today))
        assert left in (before, before - 1)
    assert left < spans or not spans


def test_a_check_is_missed_once_when_one_permit_replaces_another():
    (first,) = scheduled(4)
    second = first.model_copy(update={"number": "2", "start": day("2026-05-15")})
    missed = missed_checks([first, second], [measured("2026-04-02", g_s=1)], day("2026-10-01"))
    assert [str(check.end) for check in missed] == ["2026-03-31", "2026-09-30"]


def test_a_result_over_the_norm_stays_in_the_schedule_after_a_good_one():
    results, today = [measured("2026-02-10", g_s=1.5), measured("2026-03-01", g_s=1)], day("2026-03-02")
    book = ledger(snapshot_of({"0001": [emitter(1, "0301")]}))
    (row,) = schedule_table(book, duties(scheduled(4), results, today), today, lambda _: "").rows
    assert row[8].value == "норматив превышен 10.02.2026; выполнен"
    assert control_counts(scheduled(4), results, today) == {"done": 1, "over_norm": 1}
