"""The 0.1 ПДК rule and the rules on summation groups, in the states that norming changes."""

import pytest

from tests.dispersion.study.sites import square
from tests.norming.plants import FULL, emitting, grown, measure, norms_of, site, so2, stages

# The stack's peak lies between the boundary and the house, so a share of 0.1 is FULL / 10 g/s.
FENCE = [square("boundary", 100)]


def polluted(sources, share=1.2, rule="zero"):
    substances = [{"code": "0330", "one_time_mg_m3": 0.5, "background_mg_m3": share * 0.5}]
    return site(sources, zones=FENCE, substances=substances, minor_background=rule)


@pytest.mark.parametrize(
    ("rule", "verdict", "mark"), [("zero", "holds", "ПДВ"), ("counted", "no_plan", "ВСВ")]
)
def test_a_site_that_adds_a_hundredth_to_a_broken_background_gets_its_norm(rule, verdict, mark):
    norms = norms_of(polluted([so2(FULL / 100)], rule=rule))
    assert (norms.verdict, stages(norms, norms.sources[0])) == (verdict, [(FULL / 100, mark)] * 7)
    assert (norms.sources[0].permissible is None) == (rule == "counted")
    assert all("фон — 1,2" in found.explanation for found in norms.exceedances + norms.obstacles)


@pytest.mark.slow
@pytest.mark.parametrize(("background", "kept"), [(1.2, 0.1), (0.95, 0.1), (0.8, 0.2)])
def test_the_cut_goes_to_a_tenth_of_the_limit_where_the_background_leaves_less(background, kept):
    norms = norms_of(polluted([so2(0.3 * FULL)], background), strategy="practical")
    assert norms.sources[0].permissible.g_s == pytest.approx(kept * FULL, rel=5e-3)
    assert (norms.obstacles, norms.proof.study.exceedances) == ([], [])
    assert [notice.kind for notice in norms.notices] == ["background_dropped_by_cut"] * (kept == 0.1)


def test_a_pin_above_a_tenth_of_the_limit_leaves_the_background_an_obstacle():
    norms = norms_of(polluted([so2(0.3 * FULL)]), rules=[{"source": "0001", "pinned": True}])
    assert [(found.cause, found.allowed_share) for found in norms.obstacles] == [("background", 1)]


@pytest.mark.slow
def test_a_measure_takes_the_background_away_from_its_own_year():
    plan = [measure("0001", "rate", 2029, percent=50), measure("0001", "rate", 2032, percent=50)]
    norms = norms_of(polluted([so2(0.16 * FULL)]), measures=plan)
    assert [norms.mark(stage) for stage in norms.sources[0].years] == ["ВСВ"] * 2 + ["ПДВ"] * 5
    assert [check.levels[0].share for check in norms.year_checks] == pytest.approx(
        [1.36, 0.08, 0.04], rel=1e-3
    )


def test_a_year_of_growth_brings_the_background_back():
    norms = norms_of(polluted([so2(0.08 * FULL)]), growth=[grown([2030], so2(0.16 * FULL))])
    assert [check.levels[0].share for check in norms.year_checks] == pytest.approx([0.08, 1.36], rel=1e-3)
    assert [norms.mark(stage) for stage in norms.sources[0].years] == ["ПДВ"] * 3 + ["ВСВ"] + ["ПДВ"] * 3
    assert norms.verdict == "year_exceeds"


def test_a_group_that_the_cut_of_its_dominant_member_brings_back_is_held_too():
    substances = [{"code": code, "one_time_mg_m3": 0.5} for code in ("0301", "0330")]
    groups = [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}]
    sources = [emitting(rates={"0301": 5 * FULL, "0330": 0.9 * FULL})]
    norms = norms_of(site(sources, substances=substances, groups=groups, dominant_groups="skipped"))
    assert [found.code for found in norms.exceedances] == ["0301"]
    assert sum(row.permissible.g_s for row in norms.sources) == pytest.approx(1.6 * FULL, rel=5e-3)
    assert all(row.years[-1].temporary for row in norms.sources if row.basis == "cut")
