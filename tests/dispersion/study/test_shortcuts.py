"""Work that is shared or spared gives what the long way gives."""

import pickle

import numpy as np
import pytest
from pytest import approx

from apps.dispersion.model import Model
from apps.dispersion.study import Air, study
from apps.dispersion.study.maxima import Survey
from apps.dispersion.study.means import AnnualModel
from apps.dispersion.work import Remembering
from tests.dispersion.plants import model_of, random_places, random_plant
from tests.dispersion.study.sites import boiler, request, square

GRID = {"x_min_m": -400, "y_min_m": -400, "step_m": 400, "columns": 3, "rows": 3}
SUBSTANCES = [{"code": code, "one_time_mg_m3": 0.5, "daily_mg_m3": 0.05} for code in ("0301", "0330")]


def two_stacks(g_s):
    sources = [boiler(), boiler("0002", 80, 30, [{"code": "0301", "g_s": g_s}])]
    return request(sources, [square("boundary", 200)], substances=SUBSTANCES, grid=GRID)


def singly_and_pickled(function, items, keys):
    function = pickle.loads(pickle.dumps(function))
    return [pickle.loads(pickle.dumps(function([item])[0])) for item in items]


def test_pieces_done_one_by_one_elsewhere_make_the_same_study():
    assert study(two_stacks(3), work=singly_and_pickled) == study(two_stacks(3))


def test_a_changed_rate_redoes_only_its_own_substance():
    done = []

    def noting(function, items, keys):
        done.extend(map(repr, items))
        return function(items)

    work = Remembering(noting)
    study(two_stacks(3), work=work)
    done.clear()
    assert study(two_stacks(5), work=work) == study(two_stacks(5))
    assert any("'0301'" in item for item in done)
    assert not any("'0330'" in item for item in done)


@pytest.mark.parametrize("seed", range(8))
def test_no_share_is_over_its_ceilings(seed):
    plant = random_plant(seed, sources=4, extended=seed % 3, rough=seed > 4)
    model, xy = model_of(plant), np.array(random_places(seed, plant, 40))
    own = model.search(xy, ["0301"], background=False)["0301"].share
    mg_m3 = AnnualModel(model.scenario, None).one_time_ceiling(xy, "0301", model.rates)
    assert (own <= mg_m3 / 0.2).all()
    assert own.max() <= model.ceiling("0301")


@pytest.mark.parametrize("seed", range(4))
def test_changed_mouths_give_what_a_new_model_gives(seed):
    plant = random_plant(seed, sources=4, extended=1)
    model, xy = model_of(plant), np.array(random_places(seed, plant, 5))
    sources = list(model.scenario.sources)
    sources[2] = sources[2].model_copy(update={"height_m": 77.0, "x_m": sources[2].x_m + 50})
    scenario = model.scenario.model_copy(update={"sources": sources})
    quick = model.with_mouths({2: sources[2]})
    assert quick.shares(xy, "6204") == approx(Model(scenario).shares(xy, "6204"), rel=1e-3)
    annual = AnnualModel(model.scenario, None).with_mouths({2: sources[2]})
    assert annual.concentration(xy, "0301") == approx(AnnualModel(scenario, None).concentration(xy, "0301"))


def test_inside_a_large_area_the_deputies_find_the_maximum_of_all_the_samples():
    pond = {"number": "6001", "x_m": -400, "y_m": 0, "x2_m": 400, "y2_m": 0, "width_m": 800, "height_m": 2}
    pond["emissions"] = [{"code": "0330", "g_s": 2}]
    site = request([boiler(), pond], [square("boundary", 150, x=100), square("sanitary", 900)])
    model = Air(site).model
    survey = Survey(model, site.territory, informing=True)
    deputies = np.unique(survey.deputies)
    assert len(survey.xy) - len(deputies) > 500

    def shares(xy):
        return model.shares(xy, "0330")

    def highest(maxima):
        return max(one.share for one in maxima if one.kind == "boundary")

    spared = survey.maxima_by_deputies(shares, shares(survey.xy[deputies]))
    assert highest(spared) == approx(highest(survey.maxima(shares)), rel=1e-6)
