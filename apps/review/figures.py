"""The main figures of a result under Russian names, for programs written against release 1.0.0.

The names hold titles that may be reworded, so `predel verify` does not use them: see `recomputing.structure`.
"""

from collections import Counter
from collections.abc import Iterator

from apps.dispersion.study import Study
from apps.dispersion.study.result import AVERAGING_LABELS
from apps.inventory.emissions import EquipmentResult
from apps.inventory.totals import Totals
from apps.norming.result import Norm, Norms
from apps.runs.result import STATES, RunResult, study_in

Figure = tuple[str, float | str | None]


def figures_of(result: RunResult) -> dict[str, float | str | None]:
    found = [*_emissions(result.totals), *_norms(result.norms)]
    for state, title in STATES.items():
        if study := study_in(result, state):
            found += [(f"Рассеивание, {title}: {name}", value) for name, value in _air(study)]
    seen = Counter[str]()
    named = {}
    for name, value in found:
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = value
    return named


def _rates(name: str, g_s: float, t_year: float | None) -> list[Figure]:
    return [(f"{name}, г/с", g_s), (f"{name}, т/год", t_year)]


def _emissions(totals: Totals) -> Iterator[Figure]:
    for total in totals.substances:
        yield from _rates(f"Выброс объекта, {total.code}", total.g_s, total.t_year)
    for source in totals.sources:
        for total in source.emissions:
            yield from _rates(f"Выброс источника {source.number}, {total.code}", total.g_s, total.t_year)
    for source in totals.sources:
        for unit in source.equipment:
            yield from _sheet(f"Источник {source.number}, «{unit.name}»", unit)


def _sheet(place: str, unit: EquipmentResult) -> Iterator[Figure]:
    for emission in unit.emissions:
        yield from _rates(f"{place}, {emission.code}", emission.g_s, emission.t_year)
    for step in unit.sheet.steps:
        yield f"{place}: {step.title}", step.value


def _norms(norms: Norms) -> Iterator[Figure]:
    yield "Вывод о соблюдении нормативов", norms.verdict
    for substance in norms.substances:
        yield from _stages(f"Норматив объекта, {substance.code}", substance, norms)
    for row in norms.sources:
        yield from _stages(f"Норматив источника {row.source}, {row.code}", row, norms)
    for year, tonnes in zip(
        ["сейчас", *norms.years], [norms.present_tonnes, *norms.year_tonnes], strict=False
    ):
        yield f"Всего нормируемых веществ, {year}, т/год", tonnes.total
    for check in norms.control:
        name = f"Контроль источника {check.source}, {check.code}"
        yield from [
            (f"{name}, Ф", check.phi),
            (f"{name}, Q", check.q),
            (f"{name}, категория", check.category),
        ]
    for forecast in norms.nmu:
        for effect in forecast.effects:
            yield f"Эффект мероприятий при НМУ, {effect.code}, %", effect.effect_percent


def _stages(name: str, norm: Norm, norms: Norms) -> Iterator[Figure]:
    yield f"{name}, нормируется", "да" if norm.normed else "нет"
    if norm.permissible:
        yield from _rates(f"{name}, {norms.permanent_term}", norm.permissible.g_s, norm.permissible.t_year)
    for year, stage in zip(["сейчас", *norms.years], [norm.present, *norm.years], strict=False):
        yield from _rates(f"{name}, {year}", stage.g_s, stage.t_year)
        yield f"{name}, {year}, вид", norms.mark(stage)


def _air(study: Study) -> Iterator[Figure]:
    for verdict in study.verdicts:
        name = f"{verdict.code}, {AVERAGING_LABELS[verdict.averaging]}"
        yield f"{name}, наибольшая доля ПДК", verdict.worst.share if verdict.worst else None
    for point in study.points:
        for reading in point.readings:
            name = f"точка {point.number}, {reading.code}, {AVERAGING_LABELS[reading.averaging]}"
            yield f"{name}, доля ПДК", reading.share
            yield f"{name}, доля ПДК без фона", reading.own_share
    for peak in study.peaks:
        name = f"источник {peak.source}, {peak.code}"
        yield from [(f"{name}, Cм", peak.cm_mg_m3), (f"{name}, Xм", peak.xm_m), (f"{name}, Uм", peak.um_m_s)]
