"""Later commissioning and planned higher rates. All stacks share one spot, with room for FULL g/s."""

import pytest

from apps.dispersion.study import study
from apps.norming import Norms
from tests.norming.plants import FULL, emitting, grown, measure, norms_of, site, so2, stages

FROM_2029 = range(2029, 2034)
NO_NORM = (0, "—")


def shares(norms):
    """The years of each check, and the g/s of sulphur dioxide that its share amounts to."""
    return [
        (check.years, pytest.approx(level.share * FULL, rel=1e-3))
        for check in norms.year_checks
        for level in check.levels
        if level.code == "0330"
    ]


def test_a_site_with_no_growth_has_one_check_for_its_seven_years():
    norms = norms_of(site([so2(12)]), pytest.fail)
    assert (shares(norms), norms.has_growth) == ([(norms.years, 12)], False)


def test_a_new_source_has_no_norm_before_it_is_commissioned():
    norms = norms_of(site([so2(12)]), growth=[grown(FROM_2029, so2(12), so2(10, "0002", t_year=50))])
    old, new = norms.sources
    assert (norms.verdict, norms.has_growth) == ("holds", True)
    assert stages(norms, new) == [NO_NORM] * 2 + [(10, "ПДВ")] * 5
    assert (new.present.exists, new.first_year, new.attained_year, new.basis) == (False, 2029, 2029, "growth")
    assert (old.first_year, old.attained_year, old.basis) == (None, 2027, "present")
    (total,) = norms.substances
    assert stages(norms, total) == [(12, "ПДВ")] * 2 + [(22, "ПДВ")] * 5
    assert (total.permissible.g_s, total.attained_year) == (22, 2027)
    assert [year.total for year in norms.year_tonnes] == [100] * 2 + [150] * 5
    assert shares(norms) == [([2027, 2028], 12), (list(FROM_2029), 22)]
    assert [(row.source, row.first_year, row.g_s) for row in norms.control] == [
        ("0001", None, 12),
        ("0002", 2029, 10),
    ]
    assert norms.control[1].q == pytest.approx(10 / FULL, rel=1e-3)
    assert "в 2029–2033 годах превышений нет" in norms.summary
    assert Norms.model_validate_json(norms.model_dump_json()) == norms


def test_growth_that_breaks_the_limit_is_temporary_and_its_cut_is_proved():
    growth = [grown(FROM_2029, so2(20), so2(30, "0002"))]
    norms = norms_of(site([so2(20)]), growth=growth, rules=[{"source": "0001", "pinned": True}])
    old, new = norms.sources
    assert (norms.verdict, norms.exceedances, norms.advice) == ("no_plan", [], None)
    assert stages(norms, old) == [(20, "ПДВ")] * 7
    assert stages(norms, new) == [NO_NORM] * 2 + [(30, "ВСВ")] * 5
    assert (new.permissible.g_s, new.attained_year) == (pytest.approx(FULL - 20, abs=0.11), None)
    assert norms.further_advice.cuts[-1].optimal_g_s == new.permissible.g_s
    assert not norms.proof.study.exceedances
    assert "будет превышен в 2029–2033 годах по веществу 0330" in norms.summary
    assert "источник 0002" in norms.year_checks[1].exceedances[0].explanation


@pytest.mark.parametrize(("g_s", "mark", "verdict"), [(20, "ПДВ", "holds"), (30, "ВСВ", "year_exceeds")])
def test_a_repair_year_is_judged_by_its_own_dispersion(g_s, mark, verdict):
    norms = norms_of(site([so2(10), so2(5, "0002")]), growth=[grown([2030], so2(10), so2(g_s, "0002"))])
    steady, vent = norms.sources
    assert (norms.verdict, norms.planned) == (verdict, None)
    assert stages(norms, vent) == [(5, "ПДВ")] * 3 + [(g_s, mark)] + [(5, "ПДВ")] * 3
    assert stages(norms, steady) == [(10, "ПДВ")] * 7
    assert (vent.permissible.g_s, vent.attained_year) == (5, 2027 if mark == "ПДВ" else 2031)
    assert shares(norms) == [([2027, 2028, 2029, 2031, 2032, 2033], 15), ([2030], 10 + g_s)]
    assert ("Для источника 0002 в 2030 году предлагаются ВСВ" in norms.summary) == (mark == "ВСВ")
    assert (norms.control[1].g_s, norms.control[1].q) == (5, pytest.approx(g_s / FULL, rel=1e-3))


def test_a_measure_covers_a_source_that_is_built_after_it():
    growth = [grown(FROM_2029, so2(20), so2(30, "0002"))]
    plan = [
        measure("0002", "cleaning", 2028, efficiency_percent=50),
        measure("0001", "rate", 2031, percent=50),
    ]
    norms = norms_of(site([so2(20)]), growth=growth, measures=plan)
    old, new = norms.sources
    assert norms.verdict == "year_exceeds"
    assert shares(norms) == [([2027, 2028], 20), ([2029, 2030], 35), ([2031, 2032, 2033], 25)]
    assert stages(norms, old) == [(20, "ПДВ")] * 2 + [(20, "ВСВ")] * 2 + [(10, "ПДВ")] * 3
    assert stages(norms, new) == [NO_NORM] * 2 + [(15, "ПДВ")] * 5
    assert (norms.measures[0].changes[0].before.g_s, norms.notices) == (30, [])


def test_a_rate_in_grams_stays_a_ceiling_through_growth_and_says_so():
    plan = [measure("0001", "rate", 2028, code="0330", g_s=15)]
    norms = norms_of(site([so2(20)]), growth=[grown(FROM_2029, so2(40))], measures=plan)
    assert stages(norms, norms.sources[0]) == [(20, "ПДВ")] + [(15, "ПДВ")] * 6
    assert [notice.kind for notice in norms.notices] == ["measure_limits_growth"]


def test_a_new_substance_brings_its_group_into_the_years_that_have_it():
    substances = [{"code": code, "one_time_mg_m3": 0.5} for code in ("0301", "0330")]
    groups = [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}]
    new = emitting("0002", rates={"0301": 30})
    growth = [grown([2029, 2030], so2(30), new), grown([2031, 2032, 2033], so2(30), new, so2(0.1, "0003"))]
    asked = site([so2(30)], substances=substances, groups=groups)
    norms = norms_of(asked, growth=growth, measures=[measure("0002", "rate", 2031, percent=50)])
    assert [[found.code for found in check.exceedances] for check in norms.year_checks] == [[], ["6204"], []]
    assert norms.year_checks[1].exceedances[0].share == pytest.approx(60 / 1.6 / FULL, rel=1e-3)
    assert stages(norms, norms.substances[0]) == [NO_NORM] * 2 + [(30, "ВСВ")] * 2 + [(15, "ПДВ")] * 3


def test_a_year_that_fails_with_no_rate_above_its_norm_is_still_temporary():
    # The jet is weak today, and strong once a second unit shares the stack.
    weak = so2(30, speed_m_s=1)
    assert study(site([weak])).exceedances
    norms = norms_of(site([weak]), growth=[grown(FROM_2029, so2(30))])
    assert stages(norms, norms.sources[0]) == [(30, "ВСВ")] * 2 + [(30, "ПДВ")] * 5
    assert norms.verdict == "year_exceeds"


def test_a_site_that_is_not_built_yet_is_judged_by_its_years():
    norms = norms_of(site([]), growth=[grown(FROM_2029, so2(60))])
    assert (norms.verdict, norms.sources[0].permissible.g_s) == ("no_plan", pytest.approx(FULL, rel=5e-3))
