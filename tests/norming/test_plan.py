"""Measures, and the stages that follow from them."""

import pytest

from apps.dispersion.study import probe
from tests.dispersion import oracle
from tests.dispersion.study.sites import CM, XM
from tests.norming.plants import FULL, emitting, measure, norms_of, scenario, site, so2, stages


def test_each_year_follows_the_plan_and_is_temporary_until_the_air_holds():
    plan = [
        measure("0001", "cleaning", 2030, efficiency_percent=50, cost_thousand_rub=900),
        measure("0001", "rate", 2028, code="0330", g_s=48, cost_thousand_rub=100),
        measure("0001", "rate", 2032, percent=25),
    ]
    asked = site([so2(60), so2(2, "0002")])
    norms = norms_of(asked, measures=plan)
    cut, spared = norms.sources
    assert (norms.verdict, norms.proof, norms.further_advice) == ("plan_holds", None, None)
    marks = ["ВСВ"] * 3 + ["ПДВ"] * 4
    assert stages(norms, cut) == list(zip([60, 48, 48, 24, 24, 18, 18], marks, strict=True))
    assert [stage.t_year for stage in cut.years] == pytest.approx([100, 80, 80, 40, 40, 30, 30])
    assert (cut.basis, cut.attained_year, cut.permissible.g_s) == ("plan", 2032, pytest.approx(18))
    assert stages(norms, spared) == [(2, "ПДВ")] * 7
    assert [norms.mark(stage) for stage in norms.substances[0].years] == marks
    assert [year.total for year in norms.year_tonnes] == pytest.approx([200, 180, 180, 140, 140, 130, 130])
    changes = [(e.changes[0].before.g_s, e.changes[0].after.g_s) for e in norms.measures]
    assert changes == [pytest.approx(pair) for pair in [(48, 24), (60, 48), (24, 18)]]
    assert norms.plan_cost_thousand_rub == 1000
    assert "ПДВ достигаются в 2032 году; в 2027–2029 годах предлагаются ВСВ." in norms.summary

    (row,) = norms.comparison
    assert (row.present.share, row.planned.share) == pytest.approx((62 / FULL, 20 / FULL), rel=1e-3)
    assert probe(norms.final.request(asked), "0330", 0, XM).share == row.planned.share
    assert norms.advice.substances[0].optimal_g_s == pytest.approx(FULL, rel=5e-3)


def test_a_short_plan_is_topped_up_by_a_cut():
    norms = norms_of(site([so2(60)]), measures=[measure("0001", "rate", 2029, percent=20)])
    (row,) = norms.sources
    assert (norms.verdict, row.basis, row.attained_year) == ("plan_short", "cut", None)
    assert stages(norms, row) == [(60, "ВСВ")] * 2 + [(48, "ВСВ")] * 5
    assert row.permissible.g_s == pytest.approx(FULL, rel=5e-3)
    assert (norms.advice.cuts[0].g_s, norms.further_advice.cuts[0].g_s) == (60, 48)
    assert norms.remaining[0].share == pytest.approx(48 / FULL, rel=1e-3)
    assert not norms.final.study.exceedances


def test_a_taller_stack_reaches_the_norm_with_the_same_rate():
    norms = norms_of(site([so2(60)]), measures=[measure("0001", "height", 2029, height_m=60)])
    expected = oracle.dense_maximum(scenario([so2(60, height_m=60)]), "0330", 0, XM, step_deg=180)
    assert stages(norms, norms.sources[0]) == [(60, "ВСВ")] * 2 + [(60, "ПДВ")] * 5
    assert norms.comparison[0].planned.share == pytest.approx(expected, rel=2e-3)
    assert norms.measures[0].height_before_m == 35


def test_closing_the_only_source_reaches_the_norm_whatever_the_background():
    substances = [{"code": "0330", "one_time_mg_m3": 0.5, "background_mg_m3": 0.6}]
    norms = norms_of(site([so2(1)], substances=substances), measures=[measure("0001", "close", 2031)])
    assert stages(norms, norms.sources[0]) == [(1, "ВСВ")] * 4 + [(0, "ПДВ")] * 3
    assert (norms.verdict, norms.comparison[0].planned) == ("plan_holds", None)


def test_a_group_keeps_its_members_temporary():
    substances = [{"code": code, "one_time_mg_m3": 0.5} for code in ("0301", "0330", "0337")]
    groups = [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}]
    asked = site([emitting(rates={"0301": 30, "0330": 30, "0337": 30})], substances=substances, groups=groups)
    norms = norms_of(asked, measures=[measure("0001", "rate", year, percent=10) for year in (2028, 2029)])
    assert [(e.code, e.group) for e in norms.exceedances] == [("6204", True)]
    # 60, 54 and 48.6 g/s against 1.6 · 32.2 = 51.5
    assert [sum(stage.temporary for stage in row.years) for row in norms.sources] == [2, 2, 0]


def test_a_substance_that_holds_attains_its_norm_only_when_the_measure_lowers_it():
    substances = [{"code": "0301", "one_time_mg_m3": 0.2}, {"code": "0337", "one_time_mg_m3": 5}]
    sources = [emitting(rates={"0301": 20, "0337": 5}), emitting("0002", rates={"0301": 1, "0337": 1})]
    norms = norms_of(site(sources, substances=substances), measures=[measure("0001", "close", 2031)])
    closed, other = (row for row in norms.sources if row.code == "0337")
    assert stages(norms, closed) == [(5, "ПДВ")] * 4 + [(0, "ПДВ")] * 3
    assert (closed.permissible.g_s, closed.attained_year, other.attained_year) == (0, 2031, 2027)
    assert [row.attained_year for row in norms.substances] == [2031, 2031]


def test_measures_do_not_change_the_background():
    substances = [{"code": "0330", "one_time_mg_m3": 0.5, "background_mg_m3": 0.2}]
    asked = site([so2(12)], substances=substances, background_post={"x_m": XM, "y_m": 0})
    norms = norms_of(asked, measures=[measure("0001", "rate", 2028, percent=50)])
    assert norms.verdict == "holds"
    assert norms.comparison[0].planned.share == pytest.approx((0.2 - 0.4 * CM + CM / 2) / 0.5, rel=1e-3)


@pytest.mark.parametrize(("percent", "settling"), [(40, 3), (50, 2.5), (80, 2)])
def test_cleaned_dust_settles_by_the_whole_efficiency(percent, settling):
    norms = norms_of(
        site([emitting(rates={"0330": {"g_s": 1, "settling": 3}})]),
        cleaning=[{"source": "0001", "code": "0330", "efficiency_percent": 50}],
        measures=[measure("0001", "cleaning", 2028, efficiency_percent=percent)],
    )
    assert norms.planned.sources[0].emissions[0].settling == settling


def test_what_cannot_count_is_reported_and_changes_nothing():
    plan = [
        measure("0009", "close", 2028),
        measure("0001", "rate", 2028, code="0301", percent=10),
        measure("0001", "rate", 2028, code="0330", g_s=70),
        measure("0001", "height", 2028, height_m=30),
        measure("0001", "close", 2034, cost_thousand_rub=5),
    ]
    norms = norms_of(site([so2(60)]), measures=plan, rules=[{"source": "0007", "pinned": True}])
    assert (norms.verdict, norms.planned, norms.plan_cost_thousand_rub) == ("no_plan", None, 0)
    assert stages(norms, norms.sources[0]) == [(60, "ВСВ")] * 7
    causes = ["0009 нет", "вещество 0301", "не больше заданного", "уже 35 м", "2027–2033", "источника 0007"]
    assert all(cause in warning for cause, warning in zip(causes, norms.warnings, strict=True))
    assert [notice.kind for notice in norms.notices] == ["measure_skipped"] * 5 + ["rule_unmatched"]


def test_no_taller_stack_is_advised_for_a_flare():
    asked = site([so2(2 * FULL)])
    assert [stack.source for stack in norms_of(asked).advice.heights] == ["0001"]
    assert norms_of(asked, flares=["0001"]).advice.heights == []


@pytest.mark.parametrize(("replaced_by", "advised"), [("widened", ["0001"]), ("virtual", [])])
def test_a_virtual_source_has_no_stack_to_raise(replaced_by, advised):
    asked = site([so2(2 * FULL, real_mouth={"replaced_by": replaced_by, "height_m": 8})])
    norms = norms_of(asked, measures=[measure("0001", "height", 2029, height_m=36)])
    assert [stack.source for stack in norms.advice.heights] == advised
    assert bool(norms.measures[0].skipped) == (replaced_by == "virtual")
