"""Section 3.3: how the dispersion was computed, and what it gave."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from apps.common.numbers import significant
from apps.common.text import years_text
from apps.dispersion.study import Study
from apps.dispersion.study.result import Verdict
from apps.dispersion.study.territory import PLACE_LABELS, PlaceKind
from apps.documents.model import Block, Cell, Column, Group, Paragraph, Row, Section, Table, Total, Value
from apps.runs import labels
from apps.runs.tables import reach
from apps.runs.tables.growth import year_checks_table, year_exceedances_table
from apps.volumes.sections import conclusions, external
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.flags import flag_blocks
from apps.volumes.sections.parts import (
    CODE,
    DASH,
    SUBSTANCE,
    Numbering,
    centred,
    cited,
    place,
    remarks,
    share,
)

# Release 1.0.0 defined these three here.
from apps.volumes.sections.points import NOTABLE_SHARE as NOTABLE_SHARE
from apps.volumes.sections.points import ORIGINS as ORIGINS
from apps.volumes.sections.points import own_share, point_names
from apps.volumes.sections.points import points_table as points_table

CHAPTER = Section("air", "Проведение расчётов и определение нормативов", number="3", new_page=True)
SECTION = "3.3"
LEADING_SOURCES = 3


def results(facts: Facts) -> list[Section]:
    numbered, study = Numbering(SECTION), facts.study
    parts = {"settings": ("Программа и условия расчёта", list(_settings(facts, numbered)))}
    if facts.external:
        parts["external"] = "Концентрации по внешнему расчёту", list(external.results(facts, numbered))
    ours = {}
    if study.points and study.verdicts:
        ours["own"] = "Концентрации без учёта фона", list(_without_background(facts, numbered))
        if not _is_superseded(facts):
            ours["total"] = "Концентрации с учётом фона", list(_with_background(facts, numbered))
        ours["contributions"] = "Вклады источников", list(_contributions(facts, numbered))
    if facts.norms.has_growth and (years := list(_years(facts, numbered))):
        ours["years"] = "Рассеивание на перспективу", years
    if study.influence:
        ours["influence"] = "Зона влияния объекта", list(_influence(facts, numbered))
    for key, (title, blocks) in ours.items():
        parts[key] = f"{title} (по программе «Предел»)" if facts.external else title, blocks
    return [
        Section("results", "Результаты расчёта рассеивания", number=SECTION, level=2),
        *(
            Section(f"results-{key}", title, blocks, number=f"{SECTION}.{index}", level=3)
            for index, (key, (title, blocks)) in enumerate(parts.items(), 1)
        ),
    ]


def _is_superseded(facts: Facts) -> bool:
    """Whether the external run says all that ours would. Our exceedances stay, as the norms answer them."""
    present = facts.external.get("present")
    return present is not None and not present.unconfirmed and not facts.study.exceedances


def _settings(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    study, grid = facts.study, facts.study.grid
    worst = ["направление ветра", f"его скорость от 0,5 до {significant(study.max_wind_m_s)} м/с"]
    if len(study.modes) > 1:
        worst.append("режим работы")
    if facts.totals.equipment_groups:
        worst.append("состав одновременно работающего оборудования")
    if len(study.seasons) > 1:
        worst.append("сезон")
    yield from external.program(facts)
    yield Paragraph(
        f"Предварительный расчёт выполнен по {facts.standard} в программе «Предел», версия "
        f"{facts.result.program}. "
        f"{conclusions.computed(study)} Для каждой точки подобраны наихудшие условия: {', '.join(worst)}. "
        "Максимумы на границах и в зонах найдены отдельным поиском и не зависят от шага сетки."
    )
    yield Paragraph(conclusions.standing(facts), bold=True)
    if facts.extras.external and facts.extras.external.answered and not facts.external:
        yield from facts.advice("Загруженные результаты УПРЗА устарели и в том не вошли.")
    yield from remarks("Приняты допущения:", map(facts.signed, study.assumptions))
    yield from flag_blocks(facts, numbered)
    width, height = (grid.columns - 1) * grid.step_m, (grid.rows - 1) * grid.step_m
    middle = grid.y_min_m + height / 2
    columns = [
        *place("Середина западной стороны"),
        *place("Середина восточной стороны"),
        *map(centred, ("Ширина, м", "Шаг по X, м", "Шаг по Y, м", "Число узлов")),
    ]
    axes = facts.site.axes
    sides = [*axes.shown(grid.x_min_m, middle), *axes.shown(grid.x_min_m + width, middle)]
    row = [*sides, height, grid.step_m, grid.step_m, grid.columns * grid.rows]
    yield numbered(Table("Расчётная площадка", columns, [row], note=axes.note))
    if study.points:
        yield numbered(points_table(study, "Расчётные точки", axes), "points")


def points_table_number(facts: Facts) -> str:
    """The study must have points."""
    return cited(_settings(facts, Numbering(SECTION)), "points")


def _without_background(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    if said := conclusions.highest(facts, facts.study, False):
        yield Paragraph(said)
    yield numbered(highest_table(facts, facts.study, "Наибольшие концентрации без учёта фона", False))


def _with_background(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    study = facts.study
    if said := conclusions.highest(facts, study, True):
        if not study.exceedances and not conclusions.is_refuted(facts):
            when = " на существующее положение" if facts.norms.has_growth else ""
            said += f" По предварительному расчёту допустимый уровень{when} нигде не превышен."
        yield Paragraph(said)
    else:
        yield Paragraph("Нормируемых точек нет, поэтому соблюдение гигиенических нормативов не проверено.")
    yield from remarks("Допустимый уровень превышен:", conclusions.exceedances(facts, study))
    yield numbered(highest_table(facts, study, "Наибольшие концентрации с учётом фона", True))
    yield from facts.unchecked("means")


def highest_table(facts: Facts, study: Study, caption: str, background: bool) -> Table:
    kinds = [kind for kind in get_args(PlaceKind) if any(kind in v.by_kind for v in study.verdicts)]
    with_points = study is facts.study  # another run's points have numbers of their own, which no table lists
    names = point_names(facts)
    rows: list[Row] = []
    for label, verdicts in _by_averaging(study.verdicts):
        rows.append(Group(label))
        for verdict in verdicts:
            found = [verdict.by_kind.get(kind) for kind in kinds]
            shares = [(one.share if background else one.own_share) if one else DASH for one in found]
            row: list[Cell | Value] = [verdict.code, facts.name(verdict.code), verdict.limit_name, *shares]
            if with_points:
                worst = verdict.worst
                row.append(names[worst.point if background else worst.own_point] if worst else "—")
            if background:
                row.append(conclusions.conclusion(facts, study, verdict).replace("в н", "в\xa0н"))
            rows.append(row)
    columns = [
        CODE,
        SUBSTANCE,
        centred("Критерий"),
        *(share("Концентрация, доли критерия", PLACE_LABELS[kind]) for kind in kinds),
        *([centred("Худшая точка")] if with_points else []),
        *([centred("Вывод")] if background else []),
    ]
    notes = ["Худшая точка выбрана среди нормируемых; в скобках — её X и Y."] if with_points else []
    if "boundary" in kinds and study.territory.has("sanitary"):
        notes.append("На границе площадки концентрация не нормируется и дана для сведения.")
    return Table(caption, columns, rows, note=" ".join(notes))


def _by_averaging(verdicts: list[Verdict]) -> Iterator[tuple[str, list[Verdict]]]:
    for averaging, label in labels.AVERAGING_HEADINGS.items():
        if own := [verdict for verdict in verdicts if verdict.averaging == averaging]:
            yield label, own


def _contributions(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    study = facts.study
    chosen = [v for v in study.verdicts if v.exceeded or own_share(v) >= NOTABLE_SHARE]
    said = f"Показаны вещества и группы, по которым вклад объекта достигает {significant(NOTABLE_SHARE)} ПДК."
    if not chosen:
        chosen = [max(study.verdicts, key=own_share)]
        said = (
            f"Вклад объекта в нормируемых точках меньше {significant(NOTABLE_SHARE)} ПДК; показан наибольший."
        )
    rows: list[Row] = []
    for label, verdicts in _by_averaging(chosen):
        rows += [Group(label), *(row for verdict in verdicts for row in _leaders(facts, verdict))]
    columns = [
        Column("Код и наименование ЗВ", 3),
        centred("Точка", "№ или (X; Y)"),
        Column(("Точка", "где"), 2),
        *(share("Концентрация, доли ПДК", name) for name in ("фон", "с фоном", "без фона")),
        centred("Источники с наибольшим вкладом", "№"),
        Column(("Источники с наибольшим вкладом", "вклад, %"), format=1),
        Column(("Источники с наибольшим вкладом", "цех"), 6),
    ]
    note = "Вклад дан в процентах от части концентрации, которую создаёт объект."
    yield Paragraph(said)
    yield numbered(
        Table("Источники, дающие наибольшие вклады", columns, rows, column_numbers=True, note=note)
    )


def _leaders(facts: Facts, verdict: Verdict) -> Iterator[Row]:
    """At the worst point, and at the worst of each kind of normed place."""
    places = [w for kind, w in verdict.by_kind.items() if w.allowed_share and kind != "beyond"]
    places = [*places, verdict.worst] if verdict.worst else list(verdict.by_kind.values())
    name: str | None = facts.coded(verdict.code)
    names = point_names(facts)
    for number in dict.fromkeys(worst.point for worst in places):
        point = facts.study.point(number)
        if reading := point.reading(verdict.code, verdict.averaging):
            shares = [reading.background_share, reading.share, reading.own_share]
            head: list[Value] = [name, names[number], PLACE_LABELS[point.kind], *shares]
            leaders = [one for one in reading.contributions[:LEADING_SOURCES] if one.percent >= 1]
            for one in leaders:
                shop = facts.workshop_name(facts.snapshot.source[one.source])
                yield [*head, one.source, one.percent, shop]
                head = [None] * len(head)
            if not leaders:
                yield head
            name = None


def _years(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    table = year_checks_table(facts.result)
    if not table.rows:
        return
    broken = [year for check in facts.norms.year_checks if check.exceedances for year in check.years]
    outcome = "Допустимый уровень не превышен ни в одном году."
    if conclusions.is_refuted(facts):
        outcome = "Этот расчёт предварительный и не учитывает превышения, найденного внешним расчётом."
    if broken:
        outcome = f"Годы, в которые допустимый уровень превышен: {years_text(sorted(broken))}."
    yield Paragraph(
        f"Выбросы с изменениями, названными в разделе 2.3, проверены расчётом рассеивания на каждый год "
        f"периода. {outcome}"
    )
    note = f"{table.note} Показано то, что хотя бы в одном году достигает {significant(NOTABLE_SHARE)} ПДК."
    yield numbered(replace(table, rows=[row for row in table.rows if _is_notable(row)], note=note))
    if broken:
        yield numbered(year_exceedances_table(facts.result))


def _is_notable(row: Row) -> bool:
    if isinstance(row, Group | Total):
        return True
    values = [cell.value for cell in row if isinstance(cell, Cell)]
    return any(isinstance(value, float) and value >= NOTABLE_SHARE for value in values)


def _influence(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    study = facts.study
    widest = max(study.influence, key=lambda zone: zone.radius_m)
    extent = "превышает 100 км" if widest.beyond_scope else f"составляет {round(widest.radius_m)} м"
    yield Paragraph(f"Наибольший радиус зоны влияния {extent} ({facts.coded(widest.code)}).")
    yield numbered(reach.influence_table(facts.snapshot, study))
    if study.sanitary_correction:
        yield numbered(reach.rose_table(study))
