import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.reporting.control import duties, norm_on
from apps.reporting.models import Measurement
from apps.reporting.permits import record_permit
from apps.reporting.records import MeasurementRecord, PermitRecord
from apps.reporting.stored import ledger_of
from tests.reporting.sites import day, emitter, norm, permit, snapshot_of, stored_site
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
