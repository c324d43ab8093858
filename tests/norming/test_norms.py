"""The ПДВ of a site with no plan. Expected rates follow from the worked example of ОНД-86."""

import numpy as np
import pytest

from apps.dispersion.study import study
from apps.norming import Choices, NormingProblem, Norms, set_norms
from tests.dispersion import oracle
from tests.dispersion.study.sites import CLIMATE, CM, XM, square
from tests.norming.plants import FULL, HOUSE, emitting, norms_of, overloaded, scenario, site, so2

T_PER_G_S = 31.536


def permitted(norms):
    return [row.permissible.g_s for row in norms.sources]


def near(value):
    return pytest.approx(value, rel=5e-3, abs=1e-9)


def test_a_site_that_holds_keeps_its_emissions_and_needs_no_other_study():
    asked, steps = site([so2(12)]), []
    problem = NormingProblem(asked, study(asked), Choices(first_year=2027))
    norms = set_norms(problem, pytest.fail, lambda done, stage: steps.append(done))
    (row,) = norms.sources
    assert (norms.verdict, norms.advice, norms.final) == ("holds", None, None)
    assert (row.basis, row.attained_year, norms.years) == ("present", 2027, list(range(2027, 2034)))
    assert {(stage.g_s, stage.t_year, norms.mark(stage)) for stage in row.years} == {(12, 100, "ПДВ")}
    assert steps == sorted(steps)
    assert steps[-1] == 1


def test_an_overloaded_stack_gets_a_temporary_norm_and_a_proved_one():
    norms = norms_of(site([so2(60), so2(1, "0002", x=20_000)]), terms="ndv")
    cut, far = norms.sources
    assert (norms.verdict, cut.basis, far.basis) == ("no_plan", "cut", "present")
    assert (cut.permissible.g_s, cut.permissible.t_year) == near((FULL, 100 * FULL / 60))
    assert {(stage.g_s, norms.mark(stage)) for stage in [cut.present, *cut.years]} == {(60, "ВРВ")}
    assert (cut.attained_year, far.attained_year, norms.mark(far.present)) == (None, 2027, "НДВ")
    assert norms.exceedances[0].share == near(60 / FULL)
    assert 0.99 < norms.comparison[0].permissible.share <= 1
    assert not norms.proof.study.exceedances
    assert "по веществу 0330" in norms.summary
    assert "Для источника 0001 предлагаются ВРВ" in norms.summary
    assert Norms.model_validate_json(norms.model_dump_json()) == norms


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"rules": [{"source": "0001", "pinned": True}]}, [20, FULL - 20]),
        ({"rules": [{"source": "0002", "cost": 3}]}, [FULL - 30, 30]),
        ({"rules": [{"source": "0002", "cost": 3}, {"source": "0001", "floor_g_s": 9}]}, [9, FULL - 9]),
        (
            {"rules": [{"source": "0001", "pinned": True}, {"source": "0001", "code": "0330", "cost": 0.1}]},
            [FULL - 30, 30],
        ),
        ({"strategy": "equal"}, [0.4 * FULL, 0.6 * FULL]),
        ({"strategy": "equal", "rules": [{"source": "0001", "floor_g_s": 99}]}, [20, FULL - 20]),
    ],
)
def test_pins_floors_and_costs_decide_who_is_cut(choices, expected):
    norms = norms_of(site([so2(20), so2(30, "0002")]), **choices)
    assert permitted(norms) == pytest.approx(expected, abs=0.11)
    assert (norms.advice.optimal_kept, norms.advice.equal_kept) == near((FULL / 50, FULL / 50))


def test_a_source_cut_to_nothing_is_pointed_out():
    norms = norms_of(site([so2(40), so2(5, "0002")]), rules=[{"source": "0002", "cost": 0.1}])
    assert permitted(norms) == near([FULL, 0])
    assert "ПДВ равен нулю: 0002 (0330)" in norms.warnings[0]


@pytest.mark.parametrize(("background", "kind"), [(0.6, "housing"), (0.5, "housing"), (0.45, "recreation")])
def test_background_alone_leaves_no_norm_and_says_so(background, kind):
    substances = [
        {"code": "0330", "one_time_mg_m3": 0.5, "background_mg_m3": background},
        {"code": "0337", "one_time_mg_m3": 5},
    ]
    asked = site([emitting(rates={"0330": 1, "0337": 600})], [HOUSE | {"kind": kind}], substances=substances)
    norms = norms_of(asked)
    (obstacle,), (hopeless, other) = norms.obstacles, norms.sources
    assert (obstacle.code, obstacle.cause, obstacle.share) == ("0330", "background", near(background / 0.5))
    assert "один только фон даёт" in norms.summary
    assert (hopeless.basis, hopeless.permissible, hopeless.years[-1].temporary) == ("none", None, True)
    assert norms.substances[0].permissible is None
    assert other.permissible.g_s == near(10 * FULL * obstacle.allowed_share)


def test_a_pin_that_breaks_the_limit_is_named():
    norms = norms_of(site([so2(40), so2(5, "0002")]), pytest.fail, rules=[{"source": "0001", "pinned": True}])
    (obstacle,) = norms.obstacles
    assert (obstacle.cause, obstacle.sources, obstacle.share) == ("floors", ["0001"], near(40 / FULL))
    assert obstacle.text.endswith("для источника 0001.")


def test_the_boundary_only_informs_once_there_is_a_sanitary_zone():
    fence, sanitary = HOUSE | {"kind": "boundary"}, {"x_m": 0, "y_m": 3000, "kind": "sanitary"}
    assert permitted(norms_of(site([so2(60)], [fence]))) == near([FULL])
    assert permitted(norms_of(site([so2(60)], [fence, sanitary]))) == [60]


def test_a_site_with_no_normed_place_is_not_said_to_hold():
    norms = norms_of(site([so2(600)], []))
    assert norms.verdict == "unjudged"
    assert "не проверено" in norms.summary
    assert norms.control[0].q == near(600 / FULL)


def test_a_site_with_no_emissions_has_no_norms():
    norms = norms_of(site([]))
    assert (norms.sources, norms.control, norms.present_tonnes.total) == ([], [], 0)


def test_an_annual_limit_alone_sets_the_norm():
    substances = [{"code": "0330", "annual_mg_m3": 0.01, "annual_background_mg_m3": 0.002}]
    norms = norms_of(site([so2(60, t_year=900)], substances=substances))
    assert norms.exceedances[0].averaging == "annual"
    # C = 0.1·Cm at the mean rate
    assert norms.sources[0].permissible.t_year == near(0.008 / (0.1 * CM / 12) * T_PER_G_S)


def test_a_daily_limit_holds_with_its_background():
    limits = {"one_time_mg_m3": 5, "daily_mg_m3": 0.1, "annual_mg_m3": 0.1}
    substances = [{"code": "0330", "background_mg_m3": 0.1, "annual_background_mg_m3": 0.01} | limits]
    norms = norms_of(site([so2(600, t_year=900)], substances=substances))
    rate = norms.sources[0].permissible
    one_time, annual = 0.1 + rate.g_s * CM / 12, 0.01 + 0.1 * rate.t_year / T_PER_G_S * CM / 12
    assert 0.0995 < one_time**0.6 * annual**0.4 <= 0.1


def test_the_peak_beyond_the_sanitary_zone_sets_the_norm():
    assert permitted(norms_of(site([so2(60)], [], [square("sanitary", 150)]))) == near([FULL])


def test_the_whole_field_holds_after_its_maxima_have_moved():
    plant = overloaded(3, sources=3)
    sources = [source | {"emissions": source["emissions"][1:]} for source in plant["sources"]]
    norms = norms_of(site(sources, [], [square("sanitary", 350)]))
    before, after = norms.comparison[0].present, norms.comparison[0].permissible
    assert np.hypot(before.x_m - after.x_m, before.y_m - after.y_m) > 30
    assert norms.advice.optimal_kept > norms.advice.equal_kept

    side = np.linspace(-1, 1, 40, endpoint=False)
    ring = np.concatenate([(side + 1j) * 1j**turn for turn in range(4)])
    places = np.concatenate([350 * ring, *(half * ring[::4] for half in (420, 520, 700))])
    winds = np.arange(0, 360, 2.0)[None, :], np.geomspace(0.5, 7, 16)[:, None]

    def share(place):
        parts = (
            g_s
            * oracle.point_source(plant, s, 1, "summer", place.real - s["x_m"], place.imag - s["y_m"], *winds)
            for s, g_s in zip(sources, permitted(norms), strict=True)
        )
        return sum(parts).max() / 0.5

    assert 0.97 < max(map(share, places)) <= 1


def test_a_place_that_only_the_proof_finds_is_mended_too():
    far = site([so2(200)], [HOUSE | {"y_m": 1500}])
    stricter = site([so2(200)], [HOUSE | {"y_m": 1500}, HOUSE]).territory
    norms = norms_of(far, lambda asked: study(asked.model_copy(update={"territory": stricter})))
    assert permitted(norms) == near([FULL])


def test_the_lowest_height_is_the_first_whole_metre_that_holds():
    def share(height):
        plant = scenario([so2(60, height_m=height)])
        return oracle.dense_maximum(plant, "0330", 0, XM, speeds=200, step_deg=180)

    (stack,) = norms_of(site([so2(60)])).advice.heights
    assert (stack.height_m, stack.lowest_m) == (35, next(h for h in range(35, 99) if share(h) <= 1))


def test_the_lowest_height_is_found_below_a_jump_of_the_formulas():
    # Cm doubles above 20 m, where this jet turns from cold to hot.
    jet = {"height_m": 15, "diameter_m": 0.1, "speed_m_s": 30, "temperature_c": 27.24}
    g_s = 0.5 / oracle.peak(jet | {"height_m": 19.5}, CLIMATE)[0]
    points = [HOUSE | {"y_m": y} for y in range(40, 200, 4)]
    assert oracle.peak(jet | {"height_m": 22}, CLIMATE)[0] * g_s > 0.5
    assert norms_of(site([so2(g_s, **jet)], points)).advice.heights[0].lowest_m == 20


def test_no_height_may_do():
    asked = site([so2(9000)], [HOUSE | {"y_m": 2000}])
    assert [stack.lowest_m for stack in norms_of(asked).advice.heights] == [None]


def test_a_hopeless_stack_does_not_hide_the_height_of_another():
    asked = site([so2(60), so2(90_000, "0002")], [HOUSE, HOUSE | {"y_m": 2000}])
    alone = norms_of(site([so2(60)])).advice.heights[0].lowest_m
    stacks = norms_of(asked, rules=[{"source": "0002", "cost": 0.001}]).advice.heights
    assert [stack.lowest_m for stack in stacks] == [alone, None]


def test_totals_add_only_what_runs_together_and_only_what_is_normed():
    dust = {"code": "2902", "one_time_mg_m3": 0.5}
    substances = [{"code": "0330", "one_time_mg_m3": 0.5}, {"code": "0410"}, dust]
    sources = [
        so2(5, t_year=10, modes=["а"]),
        so2(3, t_year=4, modes=["б"]),
        so2(4, "0002", t_year=1, modes=["б"]),
        emitting("0003", rates={"0410": {"g_s": 1, "t_year": 20}, "2902": {"g_s": 1, "t_year": 7}}),
    ]
    facts = [{"code": "0410", "listed": False}, {"code": "2902", "solid": True}]
    norms = norms_of(site(sources, substances=substances), substances=facts)
    assert [(r.present.g_s, r.present.t_year) for r in norms.sources[:2]] == [(5, 14), (4, 1)]
    assert (norms.substances[0].present.g_s, norms.substances[0].present.t_year) == (7, 15)
    assert norms.present_tonnes.model_dump() == {"total": 22, "solid": 7, "fluid": 15}
    assert (norms.sources[2].basis, norms.sources[2].normed) == ("no_limit", False)


@pytest.mark.parametrize(
    ("category", "overrides", "expected"),
    [
        ("II", {}, ["0330", "0333"]),
        ("I", {}, ["0333"]),
        ("III", {}, ["0333"]),
        ("IV", {}, []),
        ("II", {"0330": False, "0410": True}, ["0333", "0410"]),
    ],
)
def test_the_category_proposes_and_the_ecologist_decides(category, overrides, expected):
    facts = [
        {"code": "0330", "hazard_class": 3},
        {"code": "0333", "hazard_class": 2},
        {"code": "0410", "hazard_class": 1, "listed": False},
    ]
    codes = [row["code"] for row in facts]
    asked = site([emitting(rates=dict.fromkeys(codes, 1))], substances=[{"code": code} for code in codes])
    norms = norms_of(asked, category=category, substances=facts, normed=overrides)
    assert [row.code for row in norms.substances if row.normed] == expected
    assert [row.code for row in norms.substances if row.normed != row.proposed] == list(overrides)
    assert [row.code for row in norms.control] == expected


@pytest.mark.parametrize("category", ["III", "IV"])
@pytest.mark.parametrize("g_s", [12, 60])
def test_no_norms_are_proposed_where_nothing_is_normed(category, g_s):
    norms = norms_of(site([so2(g_s)]), category=category, substances=[{"code": "0330", "hazard_class": 3}])
    assert norms.summary.endswith("Нормируемых веществ нет, поэтому ПДВ и ВСВ не устанавливаются.")
    assert "предлагаются" not in norms.summary
    assert ("превышен по веществу 0330" in norms.summary) == (g_s > FULL)


def test_no_temporary_norm_is_proposed_for_a_substance_that_is_not_normed():
    substances = [{"code": code, "one_time_mg_m3": 0.5} for code in ("0330", "0333")]
    facts = [{"code": "0330", "hazard_class": 3}, {"code": "0333", "hazard_class": 2}]
    asked = site([emitting(rates={"0330": 60, "0333": 1})], substances=substances)
    summary = norms_of(asked, category="III", substances=facts).summary
    assert "ВСВ" not in summary
    assert "Выбросы вещества 0330 не нормируются" in summary


def test_the_practical_cut_is_shown_beside_the_others_and_can_give_the_norm():
    sources = [so2(40), so2(5, "0002"), so2(0.2, "0003")]
    rules = [{"source": number, "cost": 0.1} for number in ("0002", "0003")]
    norms = norms_of(site(sources), strategy="practical", rules=rules)
    assert permitted(norms) == near([FULL - 0.7, 0.5, 0.2])
    assert [cut.practical_g_s for cut in norms.advice.cuts] == permitted(norms)
    assert [cut.optimal_g_s for cut in norms.advice.cuts] == near([FULL, 0, 0])
    assert (norms.advice.practical_kept, norms.notices) == (near(FULL / 45.2), [])
    assert [row.basis for row in norms.sources] == ["cut", "cut", "present"]
    assert not norms.proof.study.exceedances


def test_a_practical_cut_below_the_tenth_is_pointed_out():
    norms = norms_of(site([so2(600)]), strategy="practical")
    assert permitted(norms) == near([FULL])
    assert [(notice.kind, notice.text) for notice in norms.notices] == [
        ("practical_relaxed", norms.advice.practical_note)
    ]
    assert "0001 (0330)" in norms.advice.practical_note
