"""A run that remembers the last one gives exactly what a run from scratch gives."""

import copy
import dataclasses
import random
from collections import Counter

import pytest

from apps.accounts import writes
from apps.jobs import parts
from apps.methods.core import all_methods
from apps.runs import memory, result, spreading
from apps.runs.computing import compute_run
from apps.runs.memory import RunMemory
from tests.runs.helpers import run_site
from tests.runs.sites import HALVING, boiler_house, entered, stack, stored_run
from tests.runs.test_computing import checked

pytestmark = pytest.mark.django_db


def small_plant():
    """Sulphur dioxide exceeds and sums with nitrogen dioxide; carbon monoxide has a source of its own."""
    units = [entered(number, "ГПА", 0.7, 9, "0301", group="ГПА") for number in (1, 2)]
    sources = [
        stack("0001", entered(1, "Котёл", 40, 90)),
        stack("0002", *units, x_m=60, height_m=20),
        stack(
            "0003", entered(1, "Печь", 5, 20, "0337"), entered(2, "Сброс", 9, 1, release="accident"), y_m=-50
        ),
    ]
    return boiler_house(
        sources=sources,
        equipment_groups=[{"name": "ГПА", "at_most": 1}],
        zones=[{"kind": "housing", "name": "Село", "points": [[0, 500], [90, 500], [90, 560], [0, 560]]}],
        backgrounds=[{"code": "0301", "mg_m3": 0.05}],
        measures=[HALVING | {"percent": 5}],
    )


def edit(site, chance):
    """Changes one value anywhere in the site's data, and says which."""
    source = chance.choice(site["sources"])
    unit = chance.choice(source["equipment"])
    emission, factor = unit["inputs"]["emissions"][0], chance.uniform(0.6, 1.5)
    choices = [
        *((source, name, source[name] * factor) for name in ("height_m", "speed_m_s", "temperature_c")),
        (source, "x_m", chance.uniform(-90, 90)),
        (source, "name", f"Труба {factor}"),
        (source, "note", f"Осмотр {factor}"),
        (source, "season", chance.choice(["", "summer", "winter"])),
        (unit, "modes", chance.choice([[], ["день"], ["ночь"]])),
        (emission, "g_s", emission["g_s"] * factor),
        (emission, "t_year", emission["t_year"] * factor),
        (emission, "code", chance.choice(["0301", "0330", "0337", "2902"])),
        (site["site"], "coefficient_a", chance.choice([160, 180, 250])),
        (site["site"], "max_wind_m_s", 8 * factor),
        (site["site"], "winter_temperature_c", -15 * factor),
        (site["site"], "strategy", chance.choice(["optimal", "equal", "practical"])),
        (site["site"], "minor_background", chance.choice(["counted", "zero"])),
        (site["site"], "grid_step_m", round(400 * factor)),
        (site["points"][0], "y_m", 430 * factor),
        (site["points"][0], "name", f"Дом {factor}"),
        (site["zones"][0], "kind", chance.choice(["housing", "recreation"])),
        (site["zones"][0], "name", f"Село {factor}"),
        (site["backgrounds"][0], "mg_m3", 0.05 * factor),
        (site["backgrounds"][0], "annual_mg_m3", 0.01 * factor),
        (site["measures"][0], "percent", 20 * factor),
        (site["equipment_groups"][0], "at_most", chance.choice([1, 2])),
        (site, "rules", [{"source": "0001", "code": "0330", "cost": 3 * factor, "floor_g_s": 4 * factor}]),
    ]
    row, name, value = chance.choice(choices)
    row[name] = value
    return name


class Counting:
    """Does the work item by item or in two parts, as workers would, and counts the items of each step."""

    def __init__(self, seed=0):
        self.items, self.chance = Counter(), random.Random(seed)

    def __call__(self, function, items, keys):
        self.items[getattr(function, "func", function).__name__] += len(items)
        middle = self.chance.randrange(len(items))
        return [*(function(items[:middle]) if middle else []), *function(items[middle:])]


def remembered(folder, site, sites=(1,), seed=0):
    """The result, and how many pieces of work it took."""
    work = Counting(seed)
    kept = RunMemory(folder, sites, work)
    return compute_run(checked(copy.deepcopy(site)), None, None, kept.work, kept.recall), work.items.total()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_run_after_random_edits_equals_a_run_from_scratch(tmp_path, seed):
    site, chance = small_plant(), random.Random(seed)
    remembered(tmp_path, site)
    for turn in range(6):
        what = edit(site, chance)
        found, _ = remembered(tmp_path, site, seed=turn)
        assert found.model_dump() == compute_run(checked(copy.deepcopy(site))).model_dump(), (turn, what)


@pytest.mark.slow
def test_only_what_an_edit_reaches_is_done_again(tmp_path):
    site = small_plant()
    _, whole = remembered(tmp_path, site)
    site["sources"][0] |= {"name": "Дымовая труба", "note": "Осмотрена"}
    renamed, none = remembered(tmp_path, site)
    assert (none, renamed.norms.planned.sources[0].name) == (0, "Дымовая труба")

    emission = site["sources"][2]["equipment"][0]["inputs"]["emissions"][0]
    emission["g_s"] += 1
    assert 0 < remembered(tmp_path, site)[1] < whole / 3
    emission["g_s"] -= 1
    assert remembered(tmp_path, site)[1] == 0
    assert remembered(tmp_path, site, sites=(2, 1))[1] == 0  # a working copy of the site
    assert remembered(tmp_path, site, sites=(3,))[1] == whole


def new_edition(monkeypatch):
    methods = dict(all_methods())
    methods["entered"] = dataclasses.replace(methods["entered"], edition="2099")
    monkeypatch.setattr(memory, "all_methods", lambda: methods)


@pytest.mark.parametrize(
    "change",
    [
        lambda monkeypatch: monkeypatch.setattr(result, "PROGRAM", "99.0"),
        lambda monkeypatch: monkeypatch.setattr(result, "CALCULATION", 99),
        lambda monkeypatch: monkeypatch.setattr(memory, "CODE", "patched"),
        new_edition,
    ],
)
def test_nothing_outlives_a_change_of_the_program(tmp_path, monkeypatch, change):
    _, whole = remembered(tmp_path, boiler_house())
    change(monkeypatch)
    assert remembered(tmp_path, boiler_house())[1] == whole


@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: path.write_bytes(b"\0" * 99)])
def test_a_lost_or_damaged_file_costs_only_time(tmp_path, harm):
    first = remembered(tmp_path, boiler_house())
    for path in list(tmp_path.iterdir()):
        harm(path)
    assert remembered(tmp_path, boiler_house()) == first


def test_the_files_stay_bounded(tmp_path, monkeypatch):
    site, sizes = boiler_house(), []
    for height in range(30, 36):
        site["sources"][0]["height_m"] = height
        remembered(tmp_path, site)
        sizes.append(sum(path.stat().st_size for path in tmp_path.iterdir()))
    assert max(sizes) < 1.6 * sizes[0]
    monkeypatch.setattr(memory, "MOST_BYTES", sizes[-1] + 100)
    remembered(tmp_path, site, sites=(2,))
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= memory.MOST_BYTES


def test_a_stopped_run_goes_on_from_where_it_was(tmp_path):
    def stop(done, stage):
        if done > 0.55:
            raise KeyboardInterrupt

    kept = RunMemory(tmp_path, [1], Counting())
    with pytest.raises(KeyboardInterrupt):
        compute_run(checked(boiler_house()), None, stop, kept.work, kept.recall)
    (resumed, rest), (whole, everything) = (remembered(tmp_path, boiler_house(), [pk]) for pk in (1, 2))
    assert resumed == whole
    assert 0 < rest < everything


@pytest.mark.slow
def test_a_job_whose_parts_another_worker_does_stores_the_same(ecologist, enterprise, monkeypatch):
    helped = []
    monkeypatch.setattr("apps.jobs.context.helper_count", lambda: 1)
    monkeypatch.setattr(parts, "helper_count", lambda: 1)
    monkeypatch.setattr(parts, "announce_batch", lambda batch: helped.append(parts.help_with(batch)))
    monkeypatch.setattr(spreading, "SHORTEST_PART_SECONDS", 1e-9)
    site = stored_run(ecologist, enterprise, small_plant()).site
    source = site.sources.get(number="0002")
    source.height_m = 25
    writes.save(ecologist, source)
    stored = run_site(ecologist, site).result()
    assert helped
    assert stored.model_dump() == compute_run(stored.snapshot).model_dump()
