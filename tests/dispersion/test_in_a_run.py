"""What a site's run makes of the engine: tiles for the workers, and flags in the volume."""

import pickle

import numpy as np

from apps.dispersion.scenario import Grid
from apps.runs import tiles
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from tests.dispersion.plants import model_of, random_plant
from tests.runs.sites import boiler_house, entered, stack
from tests.volumes.helpers import computed
from tests.volumes.test_growing_plant import rows_of


def test_tiles_sent_to_other_processes_make_the_whole_field(monkeypatch):
    monkeypatch.setattr(tiles, "PAIRS_A_TILE", 1)
    model, sent = model_of(random_plant(5, sources=4, extended=1)), []
    grid = Grid(x_min_m=-900, y_min_m=-350, step_m=50, columns=31, rows=23)

    def fan_out(function, parts):
        sent.extend(parts)
        return [pickle.loads(pickle.dumps(function))(part) for part in parts]

    np.testing.assert_equal(tiles.fields_by_tiles(fan_out, model.scenario, grid, True), model.field(grid))
    assert len(sent) == 3


def test_the_volume_names_a_supersonic_vent_and_a_source_near_the_jump():
    vent = {"height_m": 20, "diameter_m": 0.3}
    sources = [
        stack("0001", entered(1, "Свеча", 0.1, 1), **vent, speed_m_s=412),
        stack("0002", entered(1, "Вытяжка", 0.1, 1), **vent, speed_m_s=1, temperature_c=25.4),
    ]
    volume = build_volume(computed(boiler_house(sources=sources)), VolumeExtras(), drawings=False)
    remarks = rows_of(volume, "Особенности исходных данных и их учёт")
    assert [row[1] for row in remarks if "выхода 412 м/с выше скорости звука" in row[0]] == ["0001"]
    assert [row[1] for row in remarks if "ΔT = 0,4 °C близок к границе" in row[0]] == ["0002"]
