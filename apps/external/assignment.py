"""All that the other program needs to compute one state of a run. The XML and the workbook lay it out."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

from apps.common.errors import InputError
from apps.dispersion.mouth import shape_of
from apps.dispersion.running import is_restricted
from apps.dispersion.scenario import Source
from apps.dispersion.stack import mouth_of
from apps.dispersion.study import Study, StudyRequest
from apps.external.combinations import Combination, combinations_of
from apps.external.lineups import SourceVariant, variants_of
from apps.external.parameters import code_of, digests
from apps.geodesy.axes import Axes
from apps.inventory.totals import SourceResult
from apps.runs.air import request_in, source_number
from apps.runs.labels import state_label
from apps.runs.result import Readable, State, study_in

POINT, LINE, AREA = 1, 2, 3
SOURCE_TYPES = {"point": POINT, "line": LINE, "area": AREA}
UNTESTED = (
    "Обмен с УПРЗА не проверялся на настоящей программе: форматы составлены по сторонним описаниям. Сверьте "
    "загруженное в программу с книгой Excel, а прочитанные результаты — с её отчётом."
)
# A variant of a source, by the names of `integral.SOURCE_TAGS` and `OWN_TAGS`, with its "emissions".
VariantValues = dict[str, Any]


class ExternalCalculation(NamedTuple):
    """One run of the other program."""

    combination: Combination
    variants: dict[int, int]  # by the position of each source that runs: its variant
    air_temperature_c: float


@dataclass
class Assignment:
    code: str
    title: str
    axes: Axes
    request: StudyRequest
    study: Study
    variants: list[VariantValues]
    calculations: list[ExternalCalculation]

    @property
    def instructions(self) -> list[str]:
        said = [
            "Варианты одного источника не складываются: в каждом варианте расчёта включите только те, что "
            "для него названы. Выполните все варианты расчёта; в каждой точке принимается наибольшее.",
            "Для среднегодовых концентраций нужны все варианты источников сразу: т/год источника "
            "распределены между его вариантами.",
            "Устья даны такими, какими их принимает расчёт: расширенные, виртуальные, эквивалентные для "
            "факелов и прямоугольных устьев. Пустая температура означает температуру воздуха.",
            "Фон дан таким, каким он прибавляется: вклад объекта из него повторно исключать не нужно.",
            self.axes.description,
        ]
        if self.axes.turn_deg:
            said.append("Задайте в программе этот поворот осей: от него зависят фон по ветру и роза ветров.")
        if self.study.equipment_groups:
            groups = "; ".join(f"«{g.name}» — не более {g.at_most}" for g in self.study.equipment_groups)
            said.insert(
                1,
                f"Оборудование из групп работает не всё сразу ({groups}). Варианты расчёта содержат "
                "сочетания, наихудшие в нормируемых точках; первыми идут самые опасные.",
            )
        return said


def assignment_of(run: Readable, state: State) -> Assignment:
    request, study = request_in(run, state), study_in(run, state)
    if request is None or study is None:
        raise InputError("в расчёте нет такого состояния", "state")
    if not study.verdicts:
        raise InputError("нет выбросов веществ с ПДК или ОБУВ: рассчитывать нечего")
    scenario, axes = request.scenario(), run.snapshot.site.axes
    combinations = combinations_of(scenario, study)
    entries_of = defaultdict(list)
    for index, entry in enumerate(request.sources):
        entries_of[entry.number].append(index)

    variants: list[VariantValues] = []
    chosen: list[dict[int, int]] = [{} for _ in combinations]
    for position, (label, indices) in enumerate(sorted(entries_of.items()), 1):
        entries = [request.sources[index] for index in indices]
        needed = [
            tuple(at for at, index in enumerate(indices) if index in one.running) for one in combinations
        ]
        derived = has_derived_mouth(run.totals.source.get(source_number(label)))
        for number, variant in enumerate(variants_of(entries, scenario.at_most, needed), 1):
            place = {"position": position, "variant": number, "derived": derived}
            variants.append(in_axes(_values(entries, variant) | place, axes))
            for lineup, of_calculation in zip(needed, chosen, strict=True):
                if lineup == variant.entries:
                    of_calculation[position] = number

    climate = request.climate
    winter = climate.winter_air_temperature_c
    air = {
        "summer": climate.air_temperature_c,
        "winter": climate.air_temperature_c if winter is None else winter,
    }
    calculations = [
        ExternalCalculation(one, running, air[one.case.season])
        for one, running in zip(combinations, chosen, strict=True)
        if running
    ]
    title = f"{run.snapshot.site.name}: {state_label(run, state)}"
    return Assignment(code_of(digests(run, state)), title, axes, request, study, variants, calculations)


def has_derived_mouth(result: SourceResult | None) -> bool:
    """Whether dispersion takes another mouth than the typed one, so that an import must not bring it back."""
    variants = [*result.variants, *result.accidents] if result else []
    return any(one.substitute or one.mouth.computed or one.mouth.mouth_length_m for one in variants)


def in_axes(values: VariantValues, axes: Axes) -> VariantValues:
    """With the site's own X and Y in place of the stored pairs."""
    for x, y in (("x_m", "y_m"), ("x2_m", "y2_m")):
        values[x], values[y] = axes.shown(values[x], values[y])
    return values


def _values(entries: list[Source], variant: SourceVariant) -> VariantValues:
    running = [entries[index] for index in variant.entries]
    source = running[0]
    mouth, number = mouth_of(source), source_number(source.number)
    same = {"x_m", "y_m", "x2_m", "y2_m", "width_m", "height_m", "temperature_c", "terrain", "season"}
    grouped = sorted(unit for entry in running if is_restricted(entry) for unit in entry.equipment)
    return source.model_dump(include=same) | {
        "number": number,
        "name": f"{source.name or ''}{source.number.removeprefix(number)}".strip(),
        "kind": SOURCE_TYPES[shape_of(source.x2_m, source.width_m)],
        "diameter_m": mouth.diameter_m or None,
        "speed_m_s": mouth.speed_m_s or None,
        "flow_m3_s": mouth.flow_m3_s or None,
        "modes": ", ".join(variant.modes) or None,
        "equipment": ", ".join(map(str, grouped)) or None,
        "emissions": [rate.model_dump() for rate in variant.rates],
    }
