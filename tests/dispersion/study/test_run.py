import numpy as np
import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.dispersion.model import Model
from apps.dispersion.study import Study, probe, study
from apps.dispersion.study.packing import Packed
from apps.dispersion.tiles import join_tiles, tiles
from tests.dispersion import oracle
from tests.dispersion.study.sites import CM, XM, boiler, coarse_study, request, square

HOUSE = [{"x_m": 0, "y_m": XM, "kind": "housing"}]
BY_WIND = {"calm": 0.01, "north": 0.02, "east": 0.03, "south": 0.1, "west": 0.04}


def sulphur(**more):
    return [{"code": "0330", "one_time_mg_m3": 0.5} | more]


@pytest.mark.parametrize(("given", "left"), [(0.2, 0.2 - 0.4 * CM), (0.05, 0.2 * 0.05)])
def test_the_plants_own_share_leaves_the_background(given, left):
    substances = sulphur(background_mg_m3=given, annual_mg_m3=0.05, annual_background_mg_m3=given / 4)
    result = coarse_study(points=HOUSE, substances=substances, background_post={"x_m": XM, "y_m": 0})
    used = result.background["0330"]
    assert used.own_share_removed
    assert used.annual_mg_m3 == approx(max(given / 4 - 0.1 * CM, 0.2 * given / 4), rel=0.01)
    assert result.point(1).reading("0330").mg_m3 == approx(CM + left, rel=0.01)
    assert result.shares("0330") - result.shares("0330", background=False) == approx(left / 0.5, rel=0.01)

    halved = [boiler(emissions=[{"code": "0330", "g_s": 6}])]
    later = request(halved, substances=substances, fixed_background=result.background)
    assert probe(later, "0330", 0, XM).mg_m3 == approx(CM / 2 + left, rel=0.01)


def test_fields_computed_as_tiles_match_the_oracle_with_a_background_by_wind():
    calls, stages = [], []

    def by_tiles(scenario, grid, background):
        calls.append(background)
        model = Model(type(scenario).model_validate_json(scenario.model_dump_json()))
        return join_tiles(grid, [(tile, model.field(tile, background=background)) for tile in tiles(grid, 2)])

    grid = {"x_min_m": -300, "y_min_m": -500, "step_m": 450, "columns": 2, "rows": 3}
    site = request(substances=sulphur(background_by_wind=BY_WIND), grid=grid)
    result = study(site, by_tiles, lambda done, stage: stages.append(done))
    assert calls == [False, True]
    assert (stages, stages[-1]) == (sorted(stages), 1)
    for background in calls:
        expected = [
            [oracle.dense_maximum(site.scenario(), "0330", x, y, background, 100, 0.5) for x in (-300, 150)]
            for y in (-500, -50, 400)
        ]
        assert result.shares("0330", background) == approx(np.array(expected), rel=0.015)


def test_groups_flags_and_what_was_not_judged_survive_storage():
    emissions = [{"code": code, "g_s": 12} for code in ("0301", "0330", "9999")]
    vent = boiler("0002", 5, 5, [{"code": "0330", "g_s": 1e-9}], speed_m_s=400, diameter_m=0.05)
    groups = [
        {"code": "6204", "members": ["0301", "0330"], "factor": 1.6},
        {"code": "6043", "members": ["0330", "0333"]},
        {"code": "6999", "members": ["0330", "9999"]},
    ]
    substances = [*sulphur(), {"code": "0301", "obuv_mg_m3": 0.2}, {"code": "9999"}]
    made = coarse_study(
        [boiler(emissions=emissions), vent], points=HOUSE, substances=substances, groups=groups
    )
    result = Study.model_validate_json(made.model_dump_json())
    assert result == made
    assert list(result.fields) == ["0301", "0330", "6204"]
    assert result.verdict("6204").worst.share == approx((CM / 0.2 + CM / 0.5) / 1.6, rel=0.01)
    assert result.verdict("0301").limit_name == "ОБУВ"
    assert [(flag.source, flag.kind) for flag in result.flags] == [("0002", "supersonic")]
    assert ([s.code for s in result.unjudged], [g.code for g in result.skipped_groups]) == (
        ["9999"],
        ["6999"],
    )


def test_a_site_with_no_normed_place_is_not_called_clean():
    result = coarse_study()
    assert result.verdict("0330").exceeded is None
    assert "соблюдение норм не проверено" in result.warnings[0]


def test_a_background_over_the_limit_is_named_as_the_cause():
    verdict = coarse_study(points=HOUSE, substances=sulphur(background_mg_m3=0.6)).verdict("0330")
    assert (verdict.exceeded, verdict.background_exceeds) == (True, True)


@pytest.mark.parametrize("sources", [[], [boiler(emissions=[{"code": "0330", "g_s": 0}])]])
def test_a_site_without_emissions_has_an_empty_study(sources):
    result = study(request(sources, [square("boundary", 100)], standard="ond-86"))
    assert (result.fields, result.warnings) == ({}, ["Выбросов нет: рассеивание не рассчитано."])


def test_a_zone_in_other_coordinates_is_refused():
    with pytest.raises(InputError, match=r"territory\.zones\.0: до источников"):
        request(zones=[square("housing", 100, 4_400_000)])


def test_a_stored_field_keeps_its_values_in_a_few_bytes():
    x, y = np.meshgrid(np.arange(101) - 50.3, np.arange(101) - 40.7)
    values = 30 / (1 + x * x + y * y) ** 1.2
    packed = Packed.of(values)
    assert packed.array() == approx(values.ravel(), rel=2.2e-4)
    assert len(packed.data) < 2 * values.size
    assert Packed.of([0, 0]).array().tolist() == [0, 0]


def test_a_source_outside_every_outline_is_named():
    result = coarse_study([boiler(), boiler("0002", 300)], [square("boundary", 100)])
    assert any("вплотную к ним: 0002." in warning for warning in result.warnings)
