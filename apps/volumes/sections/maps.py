"""Annex А, the site plans, and annex Д, the dispersion maps."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from apps.common.numbers import significant
from apps.common.text import capital
from apps.dispersion.plan import Plan, draw_plan, plan_of, site_window
from apps.dispersion.study import Study
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.result import SourceOutline
from apps.dispersion.study.territory import Territory
from apps.documents.model import Block, Figure, Paragraph, Section
from apps.maps.records import plan_underlays
from apps.runs.labels import state_label
from apps.volumes.sections.air import points_table_number
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import listed

MAPPED_SHARE = 0.05
MOST_FRAGMENTS = 12
_LABEL = re.compile(r'<[^<>]*class="[^"]*\bplan-source-label\b[^<>]*>')
_NUMBER = re.compile(r'data-for="([^"]*)"')


def site_plans(facts: Facts) -> Section:
    study, accident = facts.study, facts.result.accident
    # A source that emits only in an accident stands on the site too.
    known = {source.number for source in study.sources}
    others = [s for s in accident.sources if s.number in facts.totals.source] if accident else []
    sources = list(
        {s.number: s for s in [*study.sources, *(o for o in others if o.number not in known)]}.values()
    )
    underlays = plan_underlays(facts.extras.underlays, facts.extras.underlay_files)
    whole = replace(plan_of(study, sources=sources), underlays=underlays)
    close = _closer(whole, site_window(sources, study.territory))
    drawings = [("Ситуационная карта-схема с расчётными точками", draw_plan(whole))]
    drawings.append(("Карта-схема площадки с источниками выбросов", draw_plan(close)))
    waiting = [source for source in sources if source.number not in _numbered(drawings[-1][1])]
    for index, svg in enumerate(_fragments(whole, waiting), 1):
        drawings.append((f"Фрагмент {index} карты-схемы площадки", svg))
    blocks: list[Block] = [
        Figure(svg, f"Рисунок А.{index} — {caption}") for index, (caption, svg) in enumerate(drawings, 1)
    ]
    shown = {number for _, svg in drawings for number in _numbered(svg)}
    if lost := [source.number for source in sources if source.number not in shown]:
        blocks.append(
            Paragraph(f"Не подписаны источники (их координаты даны в приложении Б): {listed(lost)}.")
        )
    return Section("plans", "Карты-схемы объекта", blocks, number="Приложение А", new_page=True)


def _closer(plan: Plan, window: tuple[float, float, float, float]) -> Plan:
    """Only the whole plan warns of an underlay that lies outside it."""
    seen = [under for under in plan.underlays if under.extent().intersects(shapely.box(*window))]
    return replace(plan, window=window, underlays=seen)


def _numbered(svg: str) -> set[str]:
    return {number for label in _LABEL.findall(svg) for number in _NUMBER.findall(label)}


def _fragments(plan: Plan, waiting: list[SourceOutline]) -> Iterator[str]:
    """Closer views of the sources whose numbers found no room, until all have."""
    queue, drawn = [waiting], 0
    while queue and drawn < MOST_FRAGMENTS:
        if part := queue.pop(0):
            svg = draw_plan(_closer(plan, site_window(part, Territory())))
            numbers = _numbered(svg)
            rest = [source for source in part if source.number not in numbers]
            if len(rest) <= len(part) / 2:
                drawn += 1
                yield svg
                queue.append(rest)
            elif len(part) > 1:
                queue += _halves(part)


def _halves(sources: Sequence[SourceOutline]) -> list[list[SourceOutline]]:
    """Split at the widest gap."""
    splits = []
    for axis in (0, 1):
        places = sorted((footprint(s).centroid.coords[0][axis], index) for index, s in enumerate(sources))
        gap, cut = max((places[i][0] - places[i - 1][0], i) for i in range(1, len(places)))
        splits.append((gap, cut, [index for _, index in places]))
    gap, cut, order = max(splits)
    cut = cut if gap else len(order) // 2
    return [[sources[index] for index in half] for half in (order[:cut], order[cut:])]


def mapped_codes(study: Study) -> list[str]:
    """Those that break a limit or leave a trace on the grid; failing that, the highest."""
    peaks = {code: float(study.shares(code, background=False).max()) for code in study.fields}
    broken = {verdict.code for verdict in study.exceedances}
    chosen = [code for code, peak in peaks.items() if peak >= MAPPED_SHARE or code in broken]
    return chosen or sorted(peaks, key=lambda code: -peaks[code])[:1]


def _field_plan(facts: Facts, study: Study, code: str) -> Plan:
    """With a substance's full name, the end of the title, which tells about the background, may not fit."""
    plan = plan_of(study, code)
    return replace(plan, title=plan.title.replace(study.fields[code].name, facts.name(code), 1))


def _framed(plan: Plan) -> Plan:
    """The grid is sized for the farthest-reaching substance; a weak one would be a speck in its middle."""
    if plan.surface is None or not (levels := plan.surface.levels()):
        return plan
    shapes = [plan.surface.above(min(levels)), *map(footprint, plan.sources)]
    shapes += [zone.polygon for zone in plan.territory.zones]
    shapes += [shapely.Point(marker.x_m, marker.y_m) for marker in plan.points()]
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    half, x, y = 0.58 * max(east - west, north - south), (west + east) / 2, (south + north) / 2
    window = x - half, y - half, x + half, y + half
    fits = half >= 1 and shapely.box(*plan.surface.bounds).covers(shapely.box(*window))
    return replace(plan, window=window) if fits else plan


def field_maps(facts: Facts) -> list[Section]:
    norms, present = facts.norms, facts.study
    codes = mapped_codes(present)
    broken = list(dict.fromkeys(one.code for one in [*norms.exceedances, *norms.remaining]))
    states = [("present", "Существующее положение", present, codes)]
    if norms.planned:
        grown = mapped_codes(norms.planned.study) if norms.has_growth else []
        shown = list(dict.fromkeys([*broken, *grown]))
        states.append(("planned", capital(state_label(facts.result, "planned")), norms.planned.study, shown))
    if norms.proof:
        states.append(("proof", f"При выбросах на уровне {facts.permanent}", norms.proof.study, broken))
    if accident := facts.result.accident:
        states.append(("accident", "При аварийном выбросе", accident, mapped_codes(accident)))
    said = "Карт нет: рассеивание не рассчитано."
    if codes:
        said = "Изолинии подписаны в долях ПДК. Номера всех источников даны на картах-схемах приложения А."
    if rest := [code for code in present.fields if code not in codes]:
        said += (
            f" Не построены карты, на которых вклад объекта во всех узлах сетки меньше "
            f"{significant(MAPPED_SHARE)} ПДК: {', '.join(rest)}."
        )
    if len(states) > 1 and present.points:
        said += (
            " Найденные максимумы нумеруются в каждом расчёте заново: таблица "
            f"{points_table_number(facts)} относится к разделу Д.1."
        )
    sections = [Section("maps", "Карты рассеивания", [Paragraph(said)], number="Приложение Д", new_page=True)]
    for key, title, study, own in states:
        number = f"Д.{len(sections)}"
        figures = [
            Figure(
                draw_plan(_framed(_field_plan(facts, study, code))),
                f"Рисунок {number}.{index} — {facts.coded(code)}: {title[0].lower()}{title[1:]}",
            )
            for index, code in enumerate((code for code in own if code in study.fields), 1)
        ]
        if figures:
            turn = len(sections) > 1
            sections.append(Section(f"maps-{key}", title, figures, number=number, level=2, new_page=turn))
    return sections
