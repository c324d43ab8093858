"""Groups with "at most N at once", against the same plant written out as modes and against the oracle."""

import json
from argparse import Namespace

import numpy as np
import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.dispersion import command
from apps.dispersion.model import Model
from apps.dispersion.scenario import Grid
from apps.dispersion.study import StudyRequest, study
from tests.dispersion import oracle
from tests.dispersion.plants import (
    BOILER,
    model_of,
    plant,
    random_places,
    random_plant,
    shop,
    source,
    with_groups,
)
from tests.dispersion.study.sites import square
from tests.dispersion.test_search import check

pytestmark = pytest.mark.slow


def as_modes(scenario):
    """A mode for each line-up of the grouped sources within each of the plant's own modes."""
    sources = scenario["sources"]
    grouped = [entry for entry, one in enumerate(sources) if one.get("uses") or one.get("choice")]
    line_ups = oracle.line_ups(scenario, grouped)
    own_modes = sorted({mode for one in sources for mode in one.get("modes", [])}) or [""]
    written = []
    for entry, one in enumerate(sources):
        modes = [
            f"{mode}{number}"
            for mode in one.get("modes") or own_modes
            for number, on in enumerate(line_ups)
            if entry in on or entry not in grouped
        ]
        written.append(one | {"uses": {}, "choice": "", "modes": modes})
    return scenario | {"sources": written, "equipment_groups": []}


@pytest.mark.parametrize("seed", range(10))
def test_random_plants_agree_with_their_modes(seed):
    scenario = with_groups(seed, random_plant(seed, sources=7, extended=2 * (seed == 9), rough=seed % 3 == 2))
    places = random_places(seed, scenario, 40)
    model = model_of(scenario)
    written = model_of(as_modes(scenario)).search(places)
    all_at_once = model_of(scenario | {"sources": [one | {"uses": {}} for one in scenario["sources"]]})
    for code, found in model.search(places).items():
        assert found.share == approx(written[code].share, rel=0.005)
        for index, place in enumerate(places[:5]):
            own = model.emission_shares(code, found.wind_at(index, *place)).sum()
            assert own + found.background_share[index] == approx(found.share[index], rel=1e-9)
    assert (all_at_once.search(places)["6204"].share > 1.02 * written["6204"].share).any()


@pytest.mark.parametrize("seed", range(3))
def test_random_plants_agree_with_the_oracle(seed):
    scenario = with_groups(seed, random_plant(seed, sources=6))
    check(scenario, random_places(seed, scenario, 2), ["6204"], speeds=100, step_deg=0.5)
    mesh = {"speeds": 8, "step_deg": 5}
    grouped, written = (
        oracle.dense_maximum(one, "6204", 400, 300, **mesh) for one in (scenario, as_modes(scenario))
    )
    assert grouped == approx(written, rel=1e-12)


def test_eight_of_twelve_are_the_eight_highest_at_every_wind():
    scenario, places = shop(12, 8), [(220, 300), (-900, 40), (3000, 2500)]
    found = model_of(scenario).search(places)["0330"]

    def eight_highest(place, directions, speeds):
        each = [
            oracle.shares(plant(one | {"uses": {}}), "0330", *place, directions, speeds)
            for one in scenario["sources"]
        ]
        return np.sort(each, axis=0)[4:].sum(axis=0).max()

    for index, place in enumerate(places):
        there = eight_highest(place, found.wind_from_deg[index], found.wind_m_s[index])
        assert found.share[index] == approx(there, rel=1e-9)
        assert there >= 0.997 * eight_highest(place, np.arange(0, 360, 0.5), np.geomspace(0.5, 9, 40))


def test_a_vent_whose_peak_hides_between_the_surveyed_directions_is_found():
    """The survey looks from 0° and 5°, where the two weaker vents each beat the one between them."""
    tall = {"height_m": 20, "diameter_m": 3, "speed_m_s": 30, "temperature_c": 400, "uses": {"свечи": 1}}
    vents = [
        source(number, 600 * np.sin(angle), 600 * np.cos(angle), g_s, **tall)
        for number, angle, g_s in zip(
            (1, 2, 3), np.radians([0, 2.5, 5]).tolist(), (10, 10.3, 10), strict=True
        )
    ]
    grouped = model_of(plant(*vents, equipment_groups=[{"name": "свечи", "at_most": 1}]))
    alone = model_of(plant(vents[1] | {"uses": {}}))
    assert grouped.search([(0, 0)])["0330"].share == approx(alone.search([(0, 0)])["0330"].share, rel=1e-4)


def test_the_selection_follows_the_rates():
    units = [source(number, g_s=g_s, **BOILER, uses={"ГПА": 1}) for number, g_s in ((1, 3), (2, 2), (3, 1))]
    model = model_of(plant(*units, equipment_groups=[{"name": "ГПА", "at_most": 2}]))
    cut = model.with_rates([0.5, 2, 1])
    assert [list(one.unit_concentrations(0, 430, 180, 2.22, 0) > 0) for one in (model, cut)] == [
        [True, True, False],
        [False, True, True],
    ]
    shares = [one.search([(0, 430)])["0330"].share[0] for one in (model, cut)]
    assert shares == approx([g_s * 0.1864 / 12 / 0.5 for g_s in (5, 3)], rel=1e-3)


def test_threads_do_not_share_their_trials():
    model, grid = model_of(shop(6, 3)), Grid(x_min_m=-900, y_min_m=-900, step_m=90, columns=21, rows=21)
    np.testing.assert_equal(Model(model.scenario, threads=3).field(grid), model.field(grid))


def test_a_whole_study_agrees_with_its_modes():
    scenario = shop(3, 2)
    for one in scenario["sources"]:
        one["emissions"][0] |= {"g_s": 20 * one["emissions"][0]["g_s"], "t_year": 900}

    def studied(given):
        return study(
            StudyRequest(
                climate=given["climate"],
                sources=given["sources"],
                equipment_groups=given["equipment_groups"],
                substances=[{"code": "0330", "one_time_mg_m3": 0.5, "daily_mg_m3": 0.05}],
                territory={"zones": [square("boundary", 200)], "points": [{"x_m": 30, "y_m": 500}]},
                grid={"x_min_m": -900, "y_min_m": -900, "step_m": 300, "columns": 7, "rows": 7},
            )
        )

    grouped, written = studied(scenario), studied(as_modes(scenario))
    assert grouped.shares("0330") == approx(written.shares("0330"), rel=2e-3)
    assert [v.worst.share for v in grouped.verdicts] == approx(
        [v.worst.share for v in written.verdicts], rel=2e-3
    )
    assert grouped.influence[0].isoline_m == approx(written.influence[0].isoline_m, rel=2e-3)
    for ours, theirs in zip(grouped.point(1).readings, written.point(1).readings, strict=True):
        parts = {part.source: part.share for part in theirs.contributions}
        assert {part.source: part.share for part in ours.contributions} == approx(parts, rel=5e-3)
    reading = grouped.point(1).reading("0330")
    assert reading.running == sorted(part.source for part in reading.contributions)
    assert len(reading.running) == 2


def test_the_command_names_the_sources_that_run(tmp_path, capsys):
    units = [source(number, g_s=g_s, **BOILER, uses={"ГПА": 1}) for number, g_s in ((1, 5), (2, 1), (3, 7))]
    scenario = plant(
        *units, equipment_groups=[{"name": "ГПА", "at_most": 2}], points=[{"x_m": 0, "y_m": 430}]
    )
    (tmp_path / "shop.json").write_text(json.dumps(scenario))
    command.run(Namespace(file=tmp_path / "shop.json", threads=1))
    (result,) = json.loads(capsys.readouterr().out)["points"][0]["results"]
    assert (result["share"], result["running"]) == (approx(0.1864 / 0.5, rel=1e-3), ["0001", "0003"])


@pytest.mark.parametrize(
    ("uses", "groups", "said"),
    [
        ({"ГПА": 1}, [], "sources.0.uses: группы «ГПА» нет"),
        ({"ГПА": 3}, [{"name": "ГПА", "at_most": 2}], "sources.0.uses: занимает мест в группе «ГПА»: 3"),
        ({}, [{"name": "ГПА", "at_most": 2}] * 2, "equipment_groups.1.name: группа «ГПА» задана дважды"),
    ],
)
def test_a_group_that_cannot_hold_is_refused(uses, groups, said):
    with pytest.raises(InputError, match=said):
        model_of(plant(source(**BOILER, uses=uses), equipment_groups=groups))
