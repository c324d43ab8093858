"""Each quarter is judged by the permit in force in it. The rate of NO2 in 2026 is 219 roubles a tonne."""

import datetime
import random
from decimal import Decimal
from itertools import pairwise

import pytest
from django.urls import reverse

from apps.reporting.comparison import standings
from apps.reporting.fee import running_fees, year_fee
from apps.reporting.tables.fee import fee_warnings
from tests.reporting.sites import day, emitter, ledger, norm, period, permit, snapshot_of, stored_site

STACK = snapshot_of({"0001": [emitter(1, "0301")]})
TONNE_A_DAY = norm("0001", "0301", 365)
ONE_DAY = datetime.timedelta(days=1)


def quarters(*tonnes, **more):
    return [period(number, {"0001": {"0301": mass}}, **more) for number, mass in enumerate(tonnes, 1)]


def test_a_later_permit_does_not_cover_the_first_quarter():
    site = ledger(STACK, *quarters(10, 0, 0, 0), permits=[permit(TONNE_A_DAY, start="2026-04-01")])
    assert year_fee(site, 2026).total == 219 * 10 * 100
    (one,) = standings(site, 2026)
    assert one.exceeded and "вне срока разрешения" in one.text
    assert "I квартал 2026 года не входит в срок" in " ".join(fee_warnings(site, 2026))


def test_a_quarter_is_split_by_days_and_that_is_said():
    site = ledger(STACK, *quarters(0, 9.1), permits=[permit(TONNE_A_DAY, start="2026-06-01")])
    assert year_fee(site, 2026).total == 219 * (3 + 100 * Decimal("6.1"))
    said = "II квартал 2026 года разделён по дням: разрешение № 1 — 30 дней, без разрешения — 61 день"
    assert said in " ".join(fee_warnings(site, 2026))


def test_a_year_kept_whole_is_split_by_days_too():
    site = ledger(STACK, period(0, {"0001": {"0301": 36.5}}), permits=[permit(TONNE_A_DAY, end="2026-11-30")])
    assert year_fee(site, 2026).total == 219 * (Decimal("33.4") + 100 * Decimal("3.1"))


def test_one_permits_reserve_does_not_pass_to_anothers_days():
    later = permit(norm("0001", "0301", 3650), number="2", start="2026-04-01")
    site = ledger(STACK, *quarters(100, 5), permits=[permit(TONNE_A_DAY), later])
    assert year_fee(site, 2026).total == 219 * (90 + 10 * 100 + 5)


def test_the_years_norm_is_used_up_quarter_by_quarter():
    site = ledger(STACK, *quarters(300, 60, 10), permits=[permit(TONNE_A_DAY)])
    assert [fee.total / 219 for _, fee in running_fees(site, 2026)] == [300, 360, 365 + 5 * 100]


def test_the_regulator_reads_of_the_emission_outside_the_permit(ecologist, regulator, enterprise, client_of):
    permits = [permit(TONNE_A_DAY, start="2026-04-01")]
    site = stored_site(ecologist, enterprise, STACK, *quarters(10, closed=True), permits=permits)
    home = client_of(regulator).get("/", follow=True).text
    assert "вне срока разрешения" in home and "Превышений нет" not in home
    page = client_of(regulator).get(reverse("period", args=[site.periods.get().pk])).text
    assert "источник 0001 — 10 т при нормативе 275 т, сверх норматива 10 т" in page


def random_year(rng):
    """Two stacks with accidents, under one to three permits that follow each other, with or without gaps."""
    codes = ("0301", "0410")
    units = [emitter(1, *codes), emitter(2, *codes, release="accident")]
    snapshot = snapshot_of({"0001": units, "0002": units}, category=rng.choice(["II", "III"]))

    def mass():
        return rng.choice([0, 1e-7, 1, 50, 50]) * rng.random()

    keys = ("0001", "0001.2", "0002", "0002.2")
    spans = rng.choice([[0], [1, 2, 3, 4], [1, 2], [3]])
    periods = [period(span, {key: {code: mass() for code in codes} for key in keys}) for span in spans]
    edges = sorted(rng.sample(range(-60, 430), 2 * rng.randint(1, 3)))
    permits = []
    for number, dates in enumerate(zip(edges[::2], edges[1::2], strict=True)):
        start, end = (day("2026-01-01") + passed * ONE_DAY for passed in dates)
        lines = [
            norm(source, code, 150 * rng.random(), rng.choice([None, 30 * rng.random()]))
            for source in ("0001", "0002")
            for code in codes
            if rng.random() < 0.8
        ]
        if end.year >= 2026:
            permits.append(permit(*lines, number=str(number), start=start, end=end))
    return snapshot, periods, permits


@pytest.mark.parametrize("seed", range(25))
def test_the_bands_always_sum_to_the_mass(seed):
    snapshot, periods, permits = random_year(random.Random(seed))
    site = ledger(snapshot, *periods, permits=permits)
    charges = year_fee(site, 2026).charges
    assert all(one.mass > 0 for one in charges)
    for (source, code), printed in site.actual(2026).by_pair.items():
        key = f"emissions[{code}].t_year"
        typed = sum(
            row["inputs"][key] for one in periods for row in one["activities"] if row["source"] == source
        )
        assert sum(one.mass for one in charges if (one.source, one.code) == (source, code)) == printed
        assert float(printed) == pytest.approx(typed, abs=6e-7)


@pytest.mark.parametrize("seed", range(25))
def test_shortening_a_permit_never_lowers_the_fee(seed):
    rng = random.Random(seed)
    snapshot, periods, permits = random_year(rng)
    totals = [year_fee(ledger(snapshot, *periods, permits=permits), 2026).total]
    for one in permits * 2:
        cut = rng.randint(0, (one["end"] - max(one["start"], day("2026-01-01"))).days) * ONE_DAY
        one.update(rng.choice([{"start": one["start"] + cut}, {"end": one["end"] - cut}]))
        totals.append(year_fee(ledger(snapshot, *periods, permits=permits), 2026).total)
    # A mass is rounded to the gram, and each of up to twelve lines to the kopeck.
    assert all(after >= before - Decimal("0.12") for before, after in pairwise(totals))


def test_a_permit_cut_out_of_the_year_does_not_free_its_substance_of_the_norm():
    snapshot = snapshot_of({"0001": [emitter(1, "0301")]}, category="III")  # which by itself needs no norm
    site = ledger(snapshot, *quarters(2), permits=[permit(TONNE_A_DAY, start="2027-01-01")])
    assert year_fee(site, 2026).total == 219 * 2 * 25
