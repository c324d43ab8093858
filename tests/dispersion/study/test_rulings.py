"""The rules that reviewers apply. Each stack is the boiler of ОНД-86, which peaks beyond the boundary."""

import pytest
from pytest import approx

from apps.dispersion.study import Air, Study, probe
from apps.dispersion.study.rulings import Reliefs
from tests.dispersion.study.sites import CM, XM, boiler, coarse_study, on_axis, request, square

BOUNDARY = [square("boundary", 100)]
HOUSE = [{"name": "Дом", "x_m": 0, "y_m": XM, "kind": "housing"}]
NO2, SO2, CO, PHENOL = "0301", "0330", "0337", "1071"


def site(shares, backgrounds=None, members=(), **more):
    """Every limit is 1 mg/m³, and each substance peaks at the share given for it."""
    emissions = [{"code": code, "g_s": 12 * share / CM} for code, share in shares.items()]
    substances = [
        {"code": code, "one_time_mg_m3": 1, "background_mg_m3": (backgrounds or {}).get(code)}
        for code in (NO2, SO2, CO, PHENOL)
    ]
    groups = [{"code": "6010", "members": list(members)}] if members else []
    sources = [boiler(emissions=emissions)]
    return {"sources": sources, "zones": BOUNDARY, "substances": substances, "groups": groups} | more


def ruled(*args, **more):
    return coarse_study(**site(*args, **more))


def kinds(result):
    return {one.code: (one.kind, one.applied) for one in (*result.background_rulings, *result.group_rulings)}


def share(result, code):
    return result.verdict(code).worst.share


def test_a_site_that_adds_a_hundredth_to_a_background_over_the_limit_holds_only_under_the_rule():
    strict, relieved = (ruled({SO2: 0.01}, {SO2: 1.2}, minor_background=rule) for rule in ("counted", "zero"))
    assert (share(strict, SO2), share(relieved, SO2)) == approx((1.21, 0.01), rel=2e-3)
    assert (strict.verdict(SO2).exceeded, relieved.verdict(SO2).exceeded) == (True, False)
    assert (kinds(strict), kinds(relieved)) == ({SO2: ("always", True)}, {SO2: ("minor", False)})
    assert relieved.shares(SO2).max() < 0.0101
    assert not relieved.fields[SO2].has_background
    assert any("№ 581" in text and "не сверено" in text for text in relieved.assumptions)


def test_a_minor_member_brings_no_background_into_its_group_and_the_group_is_still_judged():
    result = ruled(
        {NO2: 0.102, SO2: 0.098}, {NO2: 0.3, SO2: 0.4, CO: 0.2}, [NO2, SO2], minor_background="zero"
    )
    assert share(result, "6010") == approx(0.2 + 0.3, rel=2e-3)
    assert kinds(result) == {
        NO2: ("notable", True),
        SO2: ("minor", False),
        CO: ("not_judged", False),
        "6010": ("complete", True),
    }
    assert [ruling.own_share for ruling in result.background_rulings[:2]] == approx([0.102, 0.098], rel=2e-3)


def test_the_share_is_weighed_from_the_boundary_and_not_from_the_sanitary_zone():
    far = 0.3 * 12 / CM * on_axis(boiler(), 3000)[0]
    assert far < 0.1
    inside, outside = (
        Air(request(**site({SO2: 0.3}, {SO2: 0.5}, minor_background="zero", zones=zones)))
        for zones in ([square("boundary", 3000)], [*BOUNDARY, square("sanitary", 3000)])
    )
    assert (inside.own_shares[SO2], outside.own_shares[SO2]) == approx((far, 0.3), rel=3e-3)
    assert (inside.reliefs.zero_background, outside.reliefs.zero_background) == ({SO2}, set())


def test_with_no_boundary_a_substance_must_be_minor_everywhere():
    far_house = [{"x_m": 0, "y_m": 5000, "kind": "housing"}]
    result = ruled(
        {NO2: 0.3, SO2: 0.05}, {NO2: 1, SO2: 1}, minor_background="zero", zones=[], points=far_house
    )
    assert kinds(result) == {NO2: ("no_boundary", True), SO2: ("minor", False)}
    assert "minor_rule_without_boundary" in [notice.kind for notice in result.notices]
    assert result.warnings == [notice.text for notice in result.notices]


def test_each_state_is_ruled_by_its_own_emission_whatever_background_it_inherits():
    post = {"background_post": {"x_m": 0, "y_m": XM}, "minor_background": "zero"}
    present = Study.model_validate_json(ruled({SO2: 0.05}, {SO2: 0.9}, **post).model_dump_json())
    grown = ruled({SO2: 0.2}, {SO2: 0.9}, fixed_background=present.background, **post)
    cut = ruled({SO2: 0.08}, {SO2: 0.9}, fixed_background=grown.background, **post)
    # The post's correction stays that of the present state.
    expected = (0.05, 0.2 + 0.9 - 0.4 * 0.05, 0.08)
    assert (share(present, SO2), share(grown, SO2), share(cut, SO2)) == approx(expected, rel=2e-3)
    assert cut.background == present.background


def test_a_probe_takes_the_rulings_of_its_study_and_makes_no_search_for_them(monkeypatch):
    given = site({NO2: 0.5, SO2: 0.05}, {NO2: 0.1, SO2: 0.9}, [NO2, SO2], points=HOUSE)
    given |= {"minor_background": "zero", "dominant_groups": "skipped"}
    result = coarse_study(**given)
    monkeypatch.setattr("apps.dispersion.study.maxima.Survey.__init__", None)
    air = Air(request(**given), Reliefs.of(result))
    assert air.model.codes == list(result.fields) == [NO2, SO2]
    assert [probe(air, code, 0, XM) for code in result.fields] == result.point(1).readings


def test_a_group_with_a_minor_member_is_skipped_unless_it_is_switched_on():
    given = ({NO2: 0.97, PHENOL: 0.06}, None, [NO2, PHENOL])
    skipped = ruled(*given, minor_groups="skipped")
    assert (kinds(skipped), skipped.exceedances) == ({"6010": ("minor_member", False)}, [])
    assert PHENOL in skipped.group_rulings[0].text
    switched = ruled(*given, minor_groups="skipped", group_choices=[{"code": "6010", "computed": True}])
    assert kinds(switched) == {"6010": ("switched_on", True)}
    assert share(switched, "6010") == approx(1.03, rel=2e-3)


@pytest.mark.parametrize(
    ("shares", "backgrounds", "skipped"),
    [
        ({NO2: 0.81, SO2: 0.19}, None, True),
        ({NO2: 0.79, SO2: 0.21}, None, False),
        ({NO2: 0.81, SO2: 0.19}, {SO2: 0.1}, False),  # the mix in the air holds the background too
        ({NO2: 0.1, SO2: 0.9}, None, False),  # only nitrogen dioxide and hydrogen sulphide can dominate
        ({NO2: 0.71, SO2: 0.19, CO: 0.1}, None, True),
        ({NO2: 0.69, SO2: 0.21, CO: 0.1}, None, False),
        ({NO2: 0.61, SO2: 0.19, CO: 0.1, PHENOL: 0.1}, None, True),
        ({NO2: 0.59, SO2: 0.21, CO: 0.1, PHENOL: 0.1}, None, False),
    ],
)
def test_a_dominant_member(shares, backgrounds, skipped):
    air = Air(request(**site(shares, backgrounds, shares, dominant_groups="skipped", zones=[], points=HOUSE)))
    assert ("6010" not in air.model.codes) == skipped


def test_dominance_at_the_worst_place_does_not_excuse_a_mix_that_exceeds_elsewhere():
    given = site({NO2: 1.5, SO2: 0.01}, None, [NO2, SO2], dominant_groups="skipped")
    assert kinds(coarse_study(**given)) == {"6010": ("dominant_member", False)}
    mixed = [{"code": code, "g_s": 12 * 0.6 / CM} for code in (NO2, SO2)]
    given["sources"].append(boiler("0002", 20_000, 0, mixed))
    assert "6010" in Air(request(**given)).model.codes


def test_an_incomplete_group_is_listed_and_is_computed_on_request():
    given = ({NO2: 0.3, SO2: 0.4}, {CO: 0.2}, [NO2, SO2, CO])
    (listed,) = ruled(*given).group_rulings
    assert (listed.kind, listed.applied, listed.absent) == ("incomplete", False, [CO])
    result = ruled(*given, group_choices=[{"code": "6010", "computed": True, "reason": "Замечание эксперта"}])
    assert (share(result, "6010"), result.fields["6010"].members) == (approx(0.7, rel=2e-3), [NO2, SO2])
    assert "Замечание эксперта" in result.group_rulings[0].text


def test_a_group_can_be_switched_off_and_a_switch_with_nothing_to_sum_is_reported():
    off = ruled({NO2: 0.6, SO2: 0.6}, None, [NO2, SO2], group_choices=[{"code": "6010", "computed": False}])
    assert (kinds(off), off.exceedances) == ({"6010": ("switched_off", False)}, [])
    idle = ruled({NO2: 0.6}, None, [NO2, SO2], group_choices=[{"code": "6010", "computed": True}])
    assert (idle.group_rulings, list(idle.fields)) == ([], [NO2])
    assert [notice.code for notice in idle.notices if notice.kind == "idle_group_choice"] == ["6010"]


def iron_oxide(t_year, background=None, **more):
    """12 g/s give Cm, and a mean of 12 g/s gives a tenth of that as the annual mean."""
    substances = [{"code": "0123", "daily_mg_m3": 0.04, "annual_background_mg_m3": background}]
    sources = [boiler(emissions=[{"code": "0123", "g_s": 12, "t_year": t_year}])]
    return coarse_study(sources, BOUNDARY, substances=substances, **more)


def test_a_substance_with_a_daily_limit_alone_is_judged_by_its_annual_mean():
    t_year = 0.4 * 0.04 / (0.1 * CM) * 12 * 31.536
    both, annual = iron_oxide(t_year), iron_oxide(t_year, daily_only="annual")
    assert [(v.averaging, v.exceeded) for v in both.verdicts] == [("annual", False), ("daily", True)]
    assert [(v.averaging, v.worst.share) for v in annual.verdicts] == [("annual", approx(0.4, rel=3e-3))]


@pytest.mark.parametrize(("own", "total"), [(0.09, 0.09), (0.11, 1.31)])
def test_a_substance_with_no_one_time_limit_is_minor_by_its_mean(own, total):
    t_year = own * 0.04 / (0.1 * CM) * 12 * 31.536
    result = iron_oxide(t_year, 1.2 * 0.04, daily_only="annual", minor_background="zero")
    assert share(result, "0123") == approx(total, rel=3e-3)


def test_an_exceedance_says_what_makes_it():
    given = site({NO2: 0.5, SO2: 0.1}, {NO2: 0.2, SO2: 0.1}, [NO2, SO2], zones=[], points=HOUSE)
    given["sources"].append(boiler("0002", emissions=[{"code": SO2, "g_s": 12 * 0.25 / CM}]))
    result = coarse_study(**given)
    assert [verdict.explanation for verdict in result.verdicts] == [
        "",
        "",
        "Группа суммации 6010: 1,15 ПДК в жилой зоне («Дом», x = 0, y = 430) при допустимом уровне 1 ПДК, "
        "из них предприятие даёт 0,85 (источник 0001 — 0,6, источник 0002 — 0,25), фон — 0,3; "
        "по веществам: 0301 — 0,7 (в том числе фон 0,2), 0330 — 0,45 (в том числе фон 0,1).",
    ]
