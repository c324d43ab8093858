import pytest
from pytest import approx

from tests.dispersion import oracle
from tests.dispersion.plants import BOILER, model_of, plant, source

VENT = {"height_m": 20, "diameter_m": 0.3, "speed_m_s": 1}


@pytest.mark.parametrize(
    ("fields", "kind", "words"),
    [
        (VENT | {"speed_m_s": 412}, "supersonic", "412 м/с"),
        (VENT | {"speed_m_s": None, "flow_m3_s": 30}, "supersonic", "424,4 м/с"),
        (BOILER | {"temperature_c": 3100}, "too_hot", "выше 3000"),
        (VENT | {"temperature_c": 25.49}, "near_jump", "в 4,3 раза"),
        (VENT | {"temperature_c": 25.5}, "near_jump", "в 4,3 раза"),
        (VENT | {"temperature_c": 5}, "colder_than_air", "на 20 °C"),
        ({"height_m": 0.5}, "height_raised", "0,5 м"),
        (BOILER | {"flow_m3_s": 20}, "flow_mismatch", "10,78 м³/с"),
        ({"height_m": 10, "temperature_c": 200}, "no_flow", "холодным"),
    ],
)
def test_a_doubtful_source_is_named_with_the_cause(fields, kind, words):
    (flag,) = model_of(plant(source("0007", **fields))).flags
    assert (flag.source, flag.kind) == ("0007", kind)
    assert flag.text.startswith("Источник 0007: ")
    assert words in flag.text


@pytest.mark.parametrize(
    "fields",
    [BOILER, VENT, VENT | {"speed_m_s": 330}, VENT | {"temperature_c": 30}, BOILER | {"flow_m3_s": 10.8}],
)
def test_an_ordinary_source_is_not_flagged(fields):
    assert model_of(plant(source(**fields))).warnings == []


def test_a_supersonic_vent_is_not_capped():
    scenario = plant(source(g_s=1, **VENT | {"speed_m_s": 900}))
    (peak,) = model_of(scenario).peaks()
    expected = oracle.peak(scenario["sources"][0], scenario["climate"])
    assert (peak.cm_mg_m3, peak.xm_m, peak.um_m_s) == approx(expected)


def test_the_jump_is_flagged_in_winter_too():
    scenario = plant(source(**VENT | {"temperature_c": -9.6}) | {"season": "winter"})
    scenario["climate"]["winter_air_temperature_c"] = -10
    assert [flag.kind for flag in model_of(scenario).flags] == ["near_jump"]


def test_a_winter_source_without_winter_air_is_flagged():
    assert [flag.kind for flag in model_of(plant(source() | {"season": "winter"})).flags] == ["no_winter_air"]


@pytest.mark.parametrize(("standard", "top", "kinds"), [("mrr-2017", 6, ["wind_raised"]), ("ond-86", 4, [])])
def test_only_mrr_2017_raises_the_highest_wind(standard, top, kinds):
    model = model_of(plant(standard=standard, climate={"a": 200, "air_temperature_c": 25, "max_wind_m_s": 4}))
    assert (model.max_wind_m_s, [flag.kind for flag in model.flags]) == (top, kinds)


@pytest.mark.parametrize(
    ("other", "flagged"),
    [("Ёмкость 1", True), ("емкость1", True), ("ёмкость 1", False), ("ёмкость 2", False)],
)
def test_two_spellings_of_a_mode_are_flagged(other, flagged):
    flags = model_of(plant(source("1") | {"modes": ["ёмкость 1"]}, source("2") | {"modes": [other]})).flags
    assert [f"«ёмкость 1» и «{other}»" in flag.text for flag in flags] == [True] * flagged
