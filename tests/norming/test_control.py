"""The control schedule and the measures for adverse weather."""

import math

import pytest

from apps.norming.control import category
from apps.norming.control_words import frequency_text
from tests.dispersion import oracle
from tests.dispersion.study.sites import XM, square
from tests.norming.plants import FULL, HOUSE, emitting, measure, norms_of, scenario, site, so2


@pytest.mark.parametrize(
    ("phi", "q", "reduced", "expected"),
    [
        (5.1, 0.5, False, "IА"),
        (5, 0.5, True, "IБ"),
        (5.1, 0.49, True, "IIА"),
        (0.001, 0.49, True, "IIБ"),
        (5.1, 0.49, False, "IIIА"),
        (0.001, 0.49, False, "IIIБ"),
        (0.0009, 0.49, False, "IV"),
        (0.0009, 0.5, False, "IБ"),
    ],
)
def test_categories(phi, q, reduced, expected):
    assert category(phi, q, reduced) == expected


def test_the_schedule_counts_cleaning_measures_and_flow():
    leak = {"number": "6001", "x_m": 0, "y_m": 0, "height_m": 0, "emissions": [{"code": "0330", "g_s": 1e-4}]}
    norms = norms_of(
        site([so2(12), so2(2, "0002"), leak]),
        cleaning=[{"source": "0001", "code": "0330", "efficiency_percent": 90}],
        measures=[measure("0002", "rate", 2027, percent=50)],
    )
    cleaned, reduced, fugitive = norms.control
    assert (cleaned.phi, cleaned.q) == pytest.approx((12 / (35 * 0.5) * 10, 12 / FULL * 10), rel=1e-3)
    assert cleaned.mg_m3 == pytest.approx(12_000 / (math.pi * 0.7**2 * 7 * 273.15 / 398.15))
    assert [(row.category, row.frequency, row.method, row.g_s) for row in norms.control] == [
        ("IА", "1 раз в месяц", "instrumental", 12),
        ("IIБ", "2 раза в год", "calculation", 1),
        ("IV", "1 раз в 5 лет", "calculation", 1e-4),
    ]
    assert reduced.q == pytest.approx(2 / FULL, rel=1e-3)
    assert (fugitive.phi, fugitive.mg_m3) == (pytest.approx(1e-4 / (2 * 0.5)), None)


def test_q_is_taken_at_the_nearest_part_of_the_zone():
    vent = so2(0.1, x=200, y=90, height_m=5, diameter_m=0.2)
    expected = oracle.dense_maximum(scenario([vent]), "0330", 300, 90, step_deg=90)
    assert norms_of(site([vent], [], [square("sanitary", 300)])).control[0].q == pytest.approx(
        expected, rel=5e-3
    )


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (12, "1 раз в месяц"),
        (3, "3 раза в год"),
        (6, "6 раз в год"),
        (0.5, "1 раз в 2 года"),
        (0.33, "1 раз в 3 года"),
        (0.2, "1 раз в 5 лет"),
        (1.5, "1,5 раза в год"),
    ],
)
def test_a_frequency_in_words(times, words):
    assert frequency_text(times) == words


def test_flares_salvoes_and_fugitive_sources_are_calculated_and_say_why():
    sources = [so2(7, number) for number in ("0001", "0002", "0003", "6001")] + [so2(1, "0004")]
    norms = norms_of(site(sources), flares=["0002"], salvoes=[{"source": "0003", "code": "0330"}])
    assert [(row.source, row.method, row.ground) for row in norms.control] == [
        ("0001", "instrumental", None),
        ("0002", "calculation", "flare"),
        ("0003", "calculation", "salvo"),
        ("0004", "calculation", "minor"),
        ("6001", "calculation", "fugitive"),
    ]
    assert any(rule.topic == "control" and "факелов" in rule.text for rule in norms.unchecked)


@pytest.mark.parametrize(
    ("salvo", "frequency"),
    [
        ({"times_a_year": 1}, "1 раз в год"),
        ({"times_a_year": 3.5}, "3 раза в год"),
        ({"times_a_year": 0.3}, "1 раз в 4 года"),
        ({"times_a_year": 365}, "1 раз в месяц"),
        ({}, "1 раз в год"),
        ({"times_a_year": 1, "steady_too": True}, "1 раз в месяц"),
    ],
)
def test_a_salvo_is_checked_no_more_often_than_it_happens(salvo, frequency):
    # Ф = 20 / (2 · 0.5) = 20, and a vent this low gives far more than half the limit.
    asked = site([so2(20, height_m=2, diameter_m=0.1)], [])
    (row,) = norms_of(asked, salvoes=[{"source": "0001", "code": "0330"} | salvo]).control
    assert (row.category, row.frequency) == ("IА", frequency)


def test_a_virtual_source_is_sampled_in_its_real_flow():
    real = {"replaced_by": "virtual", "height_m": 8, "flow_m3_s": 4, "temperature_c": 0}
    (row,) = norms_of(site([so2(12, real_mouth=real)])).control
    assert (row.mg_m3, row.phi) == pytest.approx((12_000 / 4, 12 / (8 * 0.5)))


def test_the_ecologist_changes_a_source_and_then_one_of_its_rows():
    substances = [{"code": code, "one_time_mg_m3": 0.5} for code in ("0301", "0330", "0410")]
    sources = [emitting(rates={"0301": 12, "0330": 12, "0410": 1}), so2(12, "0002")]
    whole = {"times_a_year": 3, "place": "Лючок", "performer": "ЦЛАТИ", "reason": "Договор"}
    choices = [
        {"source": "0001", "code": "0330", "method": "calculation", "times_a_year": 1, "reason": "Нет МВИ"},
        {"source": "0001"} | whole,
        {"source": "0001", "code": "0410", "times_a_year": 2},
        {"source": "0009", "times_a_year": 2},
    ]
    norms = norms_of(site(sources, substances=substances), control_choices=choices, normed={"0410": False})
    assert [(row.method, row.frequency, row.place, row.performer, row.reason) for row in norms.control] == [
        ("instrumental", "3 раза в год", "Лючок", "ЦЛАТИ", "Договор"),
        ("calculation", "1 раз в год", "Лючок", "ЦЛАТИ", "Договор; Нет МВИ"),
        ("instrumental", "1 раз в год", "", "", ""),
    ]
    proposed = [(row.proposed_method, row.proposed_times_a_year) for row in norms.control]
    assert proposed == [(None, 1), ("instrumental", None), (None, None)]
    unmatched = [notice for notice in norms.notices if notice.kind == "control_choice_unmatched"]
    assert [(notice.source, notice.code) for notice in unmatched] == [("0001", "0410"), ("0009", None)]
    assert "не нормируется" in unmatched[0].text


def nmu(source, percent, forecast="general"):
    return {"name": "Снизить нагрузку", "source": source, "percent": percent, "forecast": forecast}


@pytest.mark.parametrize(
    ("regulated", "required", "needed"),
    [(False, [20, 15, 20, 40], [True, False, True, True]), (True, [15, 5, 10, 20], [False] * 3 + [True])],
)
def test_measures_are_needed_where_the_raised_share_breaks_the_limit(regulated, required, needed):
    norms = norms_of(site([so2(0.85 * FULL)]), regulated_activity=regulated)
    assert [check.required_percent for check in norms.nmu] == required
    assert [not check.enough for check in norms.nmu] == needed
    assert norms.nmu_codes == ["0330"]


def test_an_unlisted_substance_needs_no_measures():
    assert norms_of(site([so2(30)]), substances=[{"code": "0330", "listed": False}]).nmu_codes == []


def test_the_effect_is_that_at_the_points_and_not_in_grams():
    measures = [nmu("0002", 90), nmu("0001", 15, "degree_1"), nmu("0001", 20, "degree_3")]
    measures += [nmu("0001", 20, "degree_3"), nmu("0005", 50, "degree_2")]
    norms = norms_of(site([so2(30), so2(20, "0002", y=2 * XM)]), nmu_measures=measures)
    effects = [check.effects[0] for check in norms.nmu]
    assert [effect.effect_percent for effect in effects] == pytest.approx([0, 15, 0, 100 / 3], abs=0.05)
    assert [check.enough for check in norms.nmu] == [False, True, False, False]
    assert [row.changes[0].after_g_s for row in norms.nmu[3].rows] == pytest.approx([24, 19.2])
    assert "у источника 0005 нет выбросов" in norms.warnings[0]


def test_the_point_where_the_measures_do_least_decides():
    asked = site([so2(30), so2(29, "0002", x=30_000)], [HOUSE, HOUSE | {"x_m": 30_000}])
    (effect,) = norms_of(asked, nmu_measures=[nmu("0001", 50), nmu("0002", 10)]).nmu[0].effects
    assert (effect.x_m, effect.effect_percent, effect.enough) == (30_000, pytest.approx(10, abs=0.05), False)


@pytest.mark.parametrize(("percent", "enough"), [(30, False), (40, True)])
def test_a_summation_group_needs_measures_though_its_members_do_not(percent, enough):
    substances = [{"code": code, "one_time_mg_m3": 0.5} for code in ("0301", "0330")]
    groups = [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}]
    # Each member gives 0.72, or 0.864 raised by a fifth. The group gives 0.9, or 1.08.
    asked = site(
        [emitting(rates=dict.fromkeys(["0301", "0330"], 0.72 * FULL))], substances=substances, groups=groups
    )
    norms = norms_of(asked, nmu_measures=[nmu("0001", percent) | {"code": "0301"}])
    (effect,) = (effect for effect in norms.nmu[0].effects if effect.needed)
    assert (effect.code, effect.group, effect.share) == ("6204", True, pytest.approx(0.9, rel=1e-3))
    assert (effect.effect_percent, norms.nmu[0].enough) == (pytest.approx(percent / 2, abs=0.01), enough)
    assert norms.nmu_codes == ["0301", "0330"]
