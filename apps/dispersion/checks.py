"""What the parts of a scenario must agree on, and how large it may be."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from apps.common.errors import Problem
from apps.common.numbers import significant
from apps.dispersion.running import is_restricted

if TYPE_CHECKING:
    from apps.dispersion.scenario import Grid, Scenario, Source

SCOPE_M = 100_000  # МРР-2017, chapter I
MAX_SOURCES = 10_000
MAX_SUBSTANCES = 500
MAX_GROUPS = 200
MAX_MODES = 50
MAX_POINTS = 20_000
MAX_NODES = 1001 * 1001
MAX_GRID_VALUES = 25_000_000  # nodes × codes
MAX_POINT_VALUES = 1_000_000  # points × codes
MAX_WORK = 10**10  # (nodes + points) × emissions × modes × seasons
SMALLEST_LIMIT_MG_M3 = 1e-15
SMALLEST_SIZE_M = 1e-4


def problems(scenario: Scenario) -> Iterator[Problem]:
    if too_large := list(_size(scenario)):
        yield from too_large
        return
    yield from _codes(scenario)
    known = {substance.code for substance in scenario.substances}
    for index, source in enumerate(scenario.sources):
        for field, cause in (*_shape(source), *_mouth(source), *_emissions(source, known)):
            yield Problem(f"sources.{index}.{field}", f"{cause} (источник {source.number})")
    yield from _equipment_groups(scenario)
    yield from _numbers(scenario)
    yield from _scope(scenario)


def grid_size(grid: Grid, codes: int) -> Iterator[Problem]:
    nodes = grid.columns * grid.rows
    advice = "увеличьте шаг или уменьшите область"
    if nodes > MAX_NODES:
        yield Problem("grid", f"в сетке больше {_spaced(MAX_NODES)} узлов: {advice}")
    elif nodes * codes > MAX_GRID_VALUES:
        yield Problem("grid", f"узлов × веществ и групп больше {_spaced(MAX_GRID_VALUES)}: {advice}")


def _spaced(number: int) -> str:
    return f"{number:,}".replace(",", " ")


def _size(scenario: Scenario) -> Iterator[Problem]:
    codes = len(scenario.substances) + len(scenario.groups)
    grid, modes = scenario.grid, len(scenario.modes)
    if modes > MAX_MODES:
        yield Problem("sources", f"режимов работы больше {MAX_MODES}")
    if len(scenario.points) * codes > MAX_POINT_VALUES:
        yield Problem("points", f"точек × веществ и групп больше {_spaced(MAX_POINT_VALUES)}")
    if grid and (found := list(grid_size(grid, codes))):
        yield from found
        return
    places = len(scenario.points) + (grid.columns * grid.rows if grid else 0)
    emissions = sum(len(source.emissions) for source in scenario.sources)
    if places * emissions * max(modes, 1) * len(scenario.seasons) > MAX_WORK:
        yield Problem(
            "grid" if grid else "points",
            f"узлов и точек × выбросов × режимов × сезонов больше {_spaced(MAX_WORK)}: "
            "увеличьте шаг сетки или разделите расчёт по веществам",
        )


def _codes(scenario: Scenario) -> Iterator[Problem]:
    substances: set[str] = set()
    for index, substance in enumerate(scenario.substances):
        place = f"substances.{index}"
        if substance.code in substances:
            yield Problem(f"{place}.code", f"вещество {substance.code} задано дважды")
        substances.add(substance.code)
        if substance.limit_mg_m3 < SMALLEST_LIMIT_MG_M3:
            yield Problem(
                f"{place}.limit_mg_m3", f"должно быть не меньше {significant(SMALLEST_LIMIT_MG_M3)}"
            )
        if substance.background_mg_m3 and substance.background_by_wind:
            yield Problem(f"{place}.background_by_wind", "фон уже задан в background_mg_m3: оставьте одно")
    taken = set(substances)
    for index, group in enumerate(scenario.groups):
        if group.code in taken:
            yield Problem(f"groups.{index}.code", f"код {group.code} уже занят веществом или группой")
        taken.add(group.code)
        seen = set()
        for position, code in enumerate(group.members):
            place = f"groups.{index}.members.{position}"
            if code not in substances:
                yield Problem(place, f"вещества {code} нет в списке substances")
            elif code in seen:
                yield Problem(place, f"вещество {code} входит в группу дважды")
            seen.add(code)


def _shape(source: Source) -> Iterator[tuple[str, str]]:
    if source.x2_m is None and source.y2_m is None:
        if source.width_m:
            yield "width_m", "для площадного источника нужны ещё x2_m и y2_m"
    elif source.x2_m is None or source.y2_m is None:
        yield "x2_m" if source.x2_m is None else "y2_m", "у второго конца задана только одна координата"
    else:
        length = math.hypot(source.x2_m - source.x_m, source.y2_m - source.y_m)
        if source.width_m and length < SMALLEST_SIZE_M:
            yield "x2_m", "концы площадного источника совпадают: его площадь равна нулю"
        elif length > SCOPE_M:
            yield "x2_m", "источник длиннее 100 км: проверьте координаты"


def _mouth(source: Source) -> Iterator[tuple[str, str]]:
    for field in ("diameter_m", "mouth_length_m", "mouth_width_m"):
        if 0 < (getattr(source, field) or 0) < SMALLEST_SIZE_M:
            yield field, "устье меньше 0,1 мм: размер задаётся в метрах"
    if bool(source.mouth_length_m) != bool(source.mouth_width_m):
        missing = "mouth_width_m" if source.mouth_length_m else "mouth_length_m"
        yield missing, "у прямоугольного устья нужны и длина, и ширина"
    elif source.mouth_length_m and source.diameter_m:
        yield "diameter_m", "заданы и диаметр, и стороны прямоугольного устья: оставьте одно"
    elif (source.speed_m_s or source.flow_m3_s) and not (source.diameter_m or source.mouth_length_m):
        given = "скорость выхода" if source.speed_m_s else "расход"
        yield "diameter_m", f"нужен диаметр устья, раз есть {given} газа"


def _emissions(source: Source, known: set[str]) -> Iterator[tuple[str, str]]:
    seen = set()
    for index, emission in enumerate(source.emissions):
        if emission.code not in known:
            yield f"emissions.{index}.code", f"вещества {emission.code} нет в списке substances"
        elif emission.code in seen:
            yield f"emissions.{index}.code", f"выброс вещества {emission.code} задан дважды"
        seen.add(emission.code)
        if emission.least_g_s > emission.g_s:
            yield f"emissions.{index}.least_g_s", "наименьший выброс больше самого выброса g_s"


def _equipment_groups(scenario: Scenario) -> Iterator[Problem]:
    at_most: dict[str, int] = {}
    for index, group in enumerate(scenario.equipment_groups):
        if group.name in at_most:
            yield Problem(f"equipment_groups.{index}.name", f"группа «{group.name}» задана дважды")
        at_most[group.name] = group.at_most
    for index, source in enumerate(scenario.sources):
        for name, places in source.uses.items():
            if name not in at_most:
                cause = f"группы «{name}» нет в списке equipment_groups"
            elif places > at_most[name]:
                cause = f"занимает мест в группе «{name}»: {places}, а их всего {at_most[name]}"
            else:
                continue
            yield Problem(f"sources.{index}.uses", f"{cause} (источник {source.number})")


def _numbers(scenario: Scenario) -> Iterator[Problem]:
    """Entries may share a number only if they never run together, or are its grouped equipment."""
    modes = scenario.modes or [""]
    seasons = scenario.seasons
    busy: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for index, source in enumerate(scenario.sources):
        if is_restricted(source):
            continue
        runs = {
            (mode, season)
            for mode in source.modes or modes
            for season in ([source.season] if source.season else seasons)
        }
        if runs & busy[source.number]:
            yield Problem(
                f"sources.{index}.number",
                f"номер {source.number} повторяется; это допустимо только в разных режимах или сезонах",
            )
        busy[source.number] |= runs


def _scope(scenario: Scenario) -> Iterator[Problem]:
    places = [(f"points.{index}", point.x_m, point.y_m) for index, point in enumerate(scenario.points)]
    if post := scenario.background_post:
        places.append(("background_post", post.x_m, post.y_m))
    if grid := scenario.grid:
        places += [
            ("grid", grid.x_min_m + column * grid.step_m, grid.y_min_m + row * grid.step_m)
            for column in (0, grid.columns - 1)
            for row in (0, grid.rows - 1)
        ]
    if not scenario.sources:
        return
    xs, ys = [source.x_m for source in scenario.sources], [source.y_m for source in scenario.sources]
    west, east, south, north = min(xs), max(xs), min(ys), max(ys)
    for place, x, y in places:
        # The box around the sources clears nearly every place at once.
        if math.hypot(max(x - west, east - x), max(y - south, north - y)) <= SCOPE_M:
            continue
        distance, number = max((math.hypot(s.x_m - x, s.y_m - y), s.number) for s in scenario.sources)
        if distance > SCOPE_M:
            yield Problem(
                place,
                f"до источника {number} {significant(distance / 1000, 6)} км, "
                "а методика действует до 100 км: проверьте координаты",
            )
            return
