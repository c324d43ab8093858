"""The norms of the seven years, and how one source came by its norm."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby
from math import isclose
from typing import Literal

from apps.documents.model import Cell, Column, Group, Row, Table, Total, Value
from apps.norming.result import Norm, Norms, Rate, SourceNorm
from apps.runs.labels import BASES as BASES  # release 1.0.0 defined it here
from apps.runs.labels import STRATEGIES, name_of, titled
from apps.runs.links import Links
from apps.runs.tables.plan import measure_text
from apps.runs.tables.rows import TEMPORARY, LazyRows, action, linked, rate_columns

Line = Literal["g_s", "t_year", "marks"]
UNITS = {"g_s": "г/с", "t_year": "т/год"}


def for_site(links: Links) -> Table:
    norms, snapshot = links.run.norms, links.run.snapshot
    rows: list[Row] = []
    for norm in (row for row in norms.substances if row.normed):
        href = partial(links.page, "norms-sources", code=norm.code)
        rows.append(Group(titled(snapshot, norm.code)))
        rows += [[norm.code, *_cells(norms, norm, line, href)] for line in _lines(norm)]
    totals = {"total": "Всего", "solid": "твёрдых", "fluid": "жидких и газообразных"}
    for name, title in totals.items() if rows else ():
        tonnes = [getattr(one, name) for one in (norms.present_tonnes, *norms.year_tonnes)]
        figures = [Cell(value, "t_year", href=links.page("norms-sources")) for value in tonnes]
        rows.append(Total([title, "т/год", *figures]))
    columns = [Column("Вещество"), *_stage_columns(norms)]
    return Table("Нормативы выбросов по объекту", columns, rows, note=_note(norms))


def by_source(links: Links, code: str = "", number: str = "") -> Table:
    norms, snapshot = links.run.norms, links.run.snapshot
    of_site = {row.code: row for row in norms.substances}
    found = (r for r in norms.sources if r.normed and code in ("", r.code) and number in ("", r.source))
    items: list[tuple[Norm, Line | None]] = []
    for one, own in groupby(found, lambda row: row.code):
        items.append((of_site[one], None))
        items += [(norm, line) for norm in own for line in _lines(norm)]
        items += [] if number else [(of_site[one], line) for line in _lines(of_site[one])]

    def row(item: tuple[Norm, Line | None]) -> Row:
        norm, line = item
        if line is None:
            return Group(titled(snapshot, norm.code))
        if isinstance(norm, SourceNorm):
            source = norm.source
            cells = _cells(norms, norm, line, partial(links.source, source, norm.code))
            return [norm.code, Cell(source, href=links.source(source)), *cells]
        cells = _cells(norms, norm, line, partial(links.page, "norms-sources", code=norm.code))
        return Total([norm.code, "Итого", *cells])

    columns = [Column("Вещество"), Column("Источник"), *_stage_columns(norms)]
    return Table("Нормативы выбросов по источникам", columns, LazyRows(items, row), note=_note(norms))


def of_source(links: Links, number: str, found: Iterable[SourceNorm]) -> Table:
    norms = links.run.norms
    rows: list[Row] = []
    for norm in found:
        rows.append(
            Group(titled(links.run.snapshot, norm.code) + ("" if norm.normed else " — не нормируется"))
        )
        rows += [_cells(norms, norm, line, partial(links.source, number, norm.code)) for line in _lines(norm)]
    return Table(f"Нормативы выбросов источника {number}", _stage_columns(norms), rows)


def derivation(links: Links, norm: SourceNorm) -> Table:
    """From the inventory's emission, through each measure and the cut, to the permissible one."""
    norms, present = links.run.norms, norm.present
    href = links.source(norm.source, norm.code, "equipment")
    rows: list[Row] = []
    if present.exists:
        rows.append(["Существующий выброс оборудования", None, *linked(href, present.g_s, present.t_year)])
    steps = [*_measure_steps(links, norm), *_growth_steps(links, norm)]
    for year, title, rate in sorted(steps, key=lambda step: step[0]):
        rows.append([title, str(year), rate.g_s, rate.t_year])
    if limit := norm.permissible:
        if norm.basis == "cut":
            kind = STRATEGIES[norms.strategy]
            rows.append([Cell(kind, href=links.page("norms-cuts")), None, limit.g_s, limit.t_year])
        title = Cell(norms.permanent_term if norm.normed else "Допустимый выброс")
        rows.append(Total([title, _attained(norm) if norm.normed else None, limit.g_s, limit.t_year]))
    columns = [Column("Шаг", 5), Column("С года"), *rate_columns("Выброс")]
    return Table(f"Вывод норматива: источник {norm.source}, вещество {norm.code}", columns, rows)


def _measure_steps(links: Links, norm: SourceNorm) -> Iterator[tuple[int, Cell, Rate]]:
    for effect in links.run.norms.measures:
        measure = effect.measure
        if measure.source != norm.source or effect.skipped:
            continue
        title = Cell(f"{measure.name}: {measure_text(effect)}", href=links.page("norms-plan"))
        for change in effect.changes:
            if change.code == norm.code:
                yield measure.year, title, change.after


def _growth_steps(links: Links, norm: SourceNorm) -> Iterator[tuple[int, Cell, Rate]]:
    """The years whose norm is not what the year before and the measures would leave."""
    if not links.run.norms.has_growth:
        return
    after_measures = {year: rate for year, _, rate in _measure_steps(links, norm)}
    title = Cell("С учётом ввода оборудования и планового роста", href=links.page("norms-years"))
    before: Rate = norm.present
    for year, stage in zip(links.run.norms.years, norm.years, strict=True):
        expected = after_measures.get(year, before)
        if not (isclose(stage.g_s, expected.g_s) and isclose(stage.t_year, expected.t_year)):
            yield year, title, stage
        before = stage


def normed_list(links: Links) -> Table:
    snapshot = links.run.snapshot
    decided = {choice.code for choice in snapshot.normed_choices}
    rows = []
    for norm in links.run.norms.substances:
        href = links.page("norms-sources" if norm.normed else "results-sources", code=norm.code)
        if norm.code in decided:
            change = action("Изменить решение", links.form("normedchoice-list"))
        else:
            form = links.form("normedchoice-add", code=norm.code, normed=not norm.normed)
            change = action("Исключить" if norm.normed else "Включить", form)
        rows.append(
            [
                norm.code,
                name_of(snapshot, norm.code),
                norm.hazard_class,
                *linked(href, norm.present.g_s, norm.present.t_year),
                norm.normed,
                norm.reason,
                *([change] if links.editor else []),
            ]
        )
    columns = [
        Column("Код"),
        Column("Вещество", 3),
        Column("Класс опасности", align="center"),
        *rate_columns("Существующий выброс"),
        Column("Нормируется"),
        Column("Основание", 3),
        *([Column("Действие")] if links.editor else []),
    ]
    return Table("Перечень нормируемых веществ", columns, rows)


def _stage_columns(norms: Norms) -> list[Column]:
    return [
        Column("Ед."),
        Column("Существующее положение", align="right"),
        *(Column(("Норматив на год", str(year)), align="right") for year in norms.years),
        Column(norms.permanent_term, align="right"),
        Column(f"Год достижения {norms.permanent_term}", align="center"),
    ]


def _lines(norm: Norm) -> tuple[Line, ...]:
    is_staged = norm.present.temporary or any(stage.temporary for stage in norm.years)
    return ("g_s", "t_year", "marks") if is_staged and norm.normed else ("g_s", "t_year")


def _cells(norms: Norms, norm: Norm, line: Line, href: Callable[[str], str]) -> list[Cell | Value]:
    """`href(anchor)` is where the figures lead."""
    stages = [norm.present, *norm.years]
    if line == "marks":
        return ["вид", *(Cell(norms.mark(s), href=href(TEMPORARY) if s.temporary else "") for s in stages)]
    hrefs = {False: href(""), True: href(TEMPORARY)}
    limit = norm.permissible
    return [
        UNITS[line],
        *(
            Cell(getattr(stage, line), line, href=hrefs[stage.temporary and norm.normed])
            if stage.exists
            else "—"
            for stage in stages
        ),
        Cell(getattr(limit, line), line, href=hrefs[False]) if limit else Cell("нет", href=hrefs[False]),
        _attained(norm) if line == "g_s" and norm.normed else None,
    ]


def _attained(norm: Norm) -> str:
    return str(norm.attained_year) if norm.attained_year else "не достигнут"


def _note(norms: Norms) -> str:
    note = (
        f"Норматив без пометки {norms.temporary_term} — это {norms.permanent_term}. "
        "В итогах г/с сложены только для источников, которые работают одновременно."
    )
    if norms.has_growth:
        note += (
            f" Прочерк означает, что выброса ещё нет. Графа «{norms.permanent_term}» относится к "
            f"{norms.years[-1]} году; в год планового роста норматив может быть выше."
        )
    return note
