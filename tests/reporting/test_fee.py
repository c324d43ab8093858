import random
from decimal import Decimal

import pytest

from apps.reporting.fee import forecast, year_fee
from apps.reporting.tables.fee import fee_warnings
from apps.reporting.tables.report import year_workbook
from tests.reporting.sites import emitter, ledger, norm, period, permit, sheet_rows, snapshot_of

STAGED = permit(norm("0001", "0301", 120, permanent=100))


def one_stack(tonnes, year=2026, category="II", permits=(STAGED,), **more):
    snapshot = snapshot_of({"0001": [emitter(1, *tonnes)]}, category=category)
    return ledger(snapshot, period(0, {"0001": tonnes}, year), permits=list(permits), **more)


def test_each_coefficient_takes_only_its_own_band():
    fee = year_fee(one_stack({"0301": 130}), 2026)
    assert [(one.band, one.mass, one.rub) for one in fee.charges] == [
        ("permanent", 100, 21_900),
        ("temporary", 20, 109_500),
        ("above", 10, 219_000),
    ]
    assert str(fee.total) == "350400.00"


@pytest.mark.parametrize(
    ("tonnes", "category", "weighted"),
    [(0, "II", 0), (100, "II", 100), (120, "II", 600), (130, "I", 1600), (130, "III", 850)],
)
def test_the_edges_of_the_bands_and_the_categories(tonnes, category, weighted):
    assert year_fee(one_stack({"0301": tonnes}, category=category), 2026).total == 219 * weighted


def test_any_mass_is_charged_as_whole_numbers_would_charge_it():
    rng = random.Random(7)
    for kg in (rng.randrange(200_000) for _ in range(30)):
        bands = [min(kg, 100_000), 25 * min(max(kg - 100_000, 0), 20_000), 100 * max(kg - 120_000, 0)]
        kopecks = sum((219 * band + 5) // 10 for band in bands)
        assert year_fee(one_stack({"0301": kg / 1000}), 2026).total * 100 == kopecks


def test_half_a_kopeck_goes_up():
    assert year_fee(one_stack({"0301": 1.015}), 2026).total == Decimal("222.29")  # 222.285


def test_one_sources_reserve_does_not_cover_anothers_excess():
    snapshot = snapshot_of({"0001": [emitter(1, "0301")], "0002": [emitter(1, "0301")]})
    norms = permit(norm("0001", "0301", 10), norm("0002", "0301", 10))
    both = ledger(snapshot, period(0, {"0001": {"0301": 12}, "0002": {"0301": 1}}), permits=[norms])
    assert year_fee(both, 2026).total == 219 * (10 + 2 * 100 + 1)


def test_a_substance_that_needs_no_norm_is_charged_at_one():
    free = permit(norm("0001", "0301", 5, normed=False))
    assert year_fee(one_stack({"0301": 130}, permits=[free]), 2026).total == 219 * 130


def test_without_a_permit_all_is_above_the_norm_and_that_is_said():
    site = one_stack({"0301": 2}, permits=[])
    assert year_fee(site, 2026).total == 219 * 2 * 100
    assert "не записано разрешение" in " ".join(fee_warnings(site, 2026))


def test_a_substance_with_no_rate_is_named_and_left_out():
    site = one_stack({"0301": 1, "1023": 5})
    assert (year_fee(site, 2026).total, year_fee(site, 2026).unrated) == (219, ["1023"])
    assert "1023" in " ".join(fee_warnings(site, 2026))
    own = [row for row in sheet_rows(year_workbook(site, 2026), "Плата") if "1023" in row]
    assert own and all("нет ставки" in row and 0 not in row for row in own)


def test_a_year_with_no_rates_has_no_total():
    site = one_stack({"0301": 1}, year=2031)
    assert year_fee(site, 2031).total is None
    assert "На 2031 год нет ставки" in " ".join(fee_warnings(site, 2031))


def test_the_enterprises_rate_replaces_the_built_in_one_for_its_year_only():
    rates = [{"code": "0301", "year": 2026, "rub_per_tonne": "250.5", "act": "Новое распоряжение"}]
    assert year_fee(one_stack({"0301": 2}, rates=rates), 2026).total == 501
    assert year_fee(one_stack({"0301": 2}, 2027, rates=rates), 2027).total == Decimal("589.80")


@pytest.mark.parametrize(
    ("scope", "total"),
    [
        ({}, 700_800),
        ({"band": "above"}, 350_400 + 219_000),
        ({"source": "0001", "code": "0301", "year": 2026}, 700_800),
        ({"code": "0337"}, 350_400),
        ({"year": 2027}, 350_400),
    ],
)
def test_an_extra_coefficient_keeps_to_its_scope(scope, total):
    extra = {"name": "Особо охраняемая территория", "value": "2", **scope}
    assert year_fee(one_stack({"0301": 130}, coefficients=[extra]), 2026).total == total


def test_the_forecast_runs_to_2030_with_and_without_the_plan():
    cut = {"t_year": [120] * 3 + [100] * 5, "temporary": [True] * 3 + [False] * 5}  # from 2028
    site = one_stack({"0301": 1}, permits=[permit({**norm("0001", "0301", 120, permanent=100), **cut})])
    rates = [Decimal(rate) for rate in ("219", "294.9", "491.5", "983", "1965.9")]
    assert [(year, without.total, planned.total) for year, without, planned in forecast(site, 2026)] == [
        (year, rate * (600 if year < 2028 else 2100), rate * (600 if year < 2028 else 100))
        for year, rate in enumerate(rates, 2026)
    ]


def test_the_workbook_has_the_total_and_speaks_of_flaring():
    rows = sheet_rows(year_workbook(one_stack({"0301": 130}), 2026), "Плата")
    assert [350_400 in row for row in rows if row[0] == "Итого"] == [True, True]
    assert any("попутного нефтяного газа" in str(row[0]) for row in rows)


def test_an_accident_does_not_use_the_spare_norm():
    snapshot = snapshot_of({"0001": [emitter(1, "0301"), emitter(2, "0301", release="accident")]})
    for tonnes in (0, 3):
        year = period(0, {"0001": {"0301": 6}, "0001.2": {"0301": tonnes}})
        site = ledger(snapshot, year, permits=[STAGED])
        assert year_fee(site, 2026).total == 219 * (6 + 100 * tonnes)
        assert ("Аварийные выбросы (источники 0001)" in " ".join(fee_warnings(site, 2026))) == bool(tonnes)
