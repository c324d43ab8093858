"""The tables of a year's greenhouse gases, for the page, the API, the workbook and the PDF."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from apps.common.text import UNCHECKED, capital, short_list
from apps.documents.model import (
    Block,
    Cell,
    Column,
    Document,
    Group,
    Note,
    Paragraph,
    Row,
    Section,
    Table,
    Total,
)
from apps.filings.greenhouse.coefficients import DOCUMENT
from apps.filings.greenhouse.potentials import MethanePotential
from apps.filings.greenhouse.records import (
    EquipmentGases,
    GapKind,
    GasAmounts,
    PotentialRecord,
    SourceCategory,
)
from apps.filings.greenhouse.report import GasReport, archive_report, quarters_text, site_report
from apps.inventory.models import Site
from apps.inventory.records import Snapshot
from apps.reporting.archive import ReportingArchive
from apps.reporting.records import QUARTERS
from apps.reporting.tables.form_2tp import plain_figure

SHEET = "Парниковые газы"
EDITION = (
    f"{DOCUMENT}: формулы и коэффициенты взяты из стороннего калькулятора, {UNCHECKED}. "
    "Это расчёт для отчёта, а не его официальная форма."
)
SCOPE = (
    "При сжигании топлива считается только CO2. Утечки и аварии показаны отдельно: по памяти приказ их не "
    f"учитывает ({UNCHECKED})."
)
CATEGORIES: dict[SourceCategory, str] = {
    "combustion": "Стационарное сжигание топлива",
    "flaring": "Сжигание в факелах",
    "venting": "Сброс газа без сжигания",
    "leaks": "Утечки и прочие выбросы метана",
}
GAPS: dict[GapKind, str] = {
    "left_out": "Не вошло в итог: выброс неизвестен",
    "partial": "Вошло частично",
    "unrelated": "Не вошло в итог: признаков парниковых газов нет",
}
NOT_COUNTED = "—"
SheetLink = Callable[[EquipmentGases], str]
Entry = tuple[EquipmentGases, GasAmounts]


def _tonnes(*header: str) -> Column:
    return Column(header, 1.5, format=3, align="right")


GAS_COLUMNS = [_tonnes("CO_{2}, т"), _tonnes("CH_{4}, т"), _tonnes("CO_{2}-экв., т")]


def gas_tables(report: GasReport, link: SheetLink = lambda unit: "") -> dict[str, Table]:
    """`link` gives the address of a unit's sheet. A table that would be empty is left out, but the first."""
    tables = {
        "summary": _summary_table(report),
        "equipment": _equipment_table(report, link),
        "left_out": _gaps_table(report),
        "assumptions": _assumptions_table(report),
    }
    return {name: table for name, table in tables.items() if table.rows}


def workbook_tables(report: GasReport) -> list[Table]:
    """They share one sheet, and the first carries what a page says around them."""
    summary, *others = gas_tables(report).values()
    note = " ".join(filter(None, [_heading(report), report.gaps, summary.note, EDITION]))
    tables = [replace(summary, caption=report.title, note=note), *others]
    return [replace(table, sheet=SHEET, exact_sheet=True) for table in tables]


def archive_tables(
    snapshot: Snapshot, reporting: ReportingArchive, year: int, potentials: Iterable[PotentialRecord] = ()
) -> list[Table]:
    return workbook_tables(archive_report(snapshot, reporting, year, potentials))


def site_tables(site: Site, year: int) -> list[Table]:
    return workbook_tables(site_report(site, year))


def gas_document(report: GasReport) -> Document:
    blocks: list[Block] = [Paragraph(_heading(report))]
    if report.gaps:
        blocks.append(Paragraph(report.gaps, bold=True))
    blocks += [Note(EDITION), *gas_tables(report).values()]
    section = Section("greenhouse", report.title, blocks, landscape=True)
    return Document(report.title, [section], author=report.enterprise.name)


def result_table(amounts: Sequence[GasAmounts], potential: MethanePotential) -> Table:
    """What stands above one sheet."""
    rows: list[Row] = [[capital(one.what), one.amount, one.unit, *_sums([one], potential)] for one in amounts]
    if len(amounts) > 1:
        rows.append(Total([Cell("Всего", span=3), *_sums(amounts, potential)]))
    columns = [Column("Топливо или газ", 3), _tonnes("Количество"), Column("Единица"), *GAS_COLUMNS]
    return Table("Результат", columns, rows)


def _heading(report: GasReport) -> str:
    code = f", код {report.site.code}" if report.site.code else ""
    return f"Организация: {report.enterprise.name}. Объект: {report.site.name}{code}."


def _entries(report: GasReport) -> list[Entry]:
    return [(unit, amounts) for unit in report.gases.equipment for amounts in unit.amounts]


def _sums(amounts: Sequence[GasAmounts], potential: MethanePotential) -> list[Cell]:
    """CO2, methane and their equivalent. A gas that nothing gave a figure for is a dash and not a zero."""
    co2 = [one.co2_t for one in amounts if one.co2_t is not None]
    ch4 = [one.ch4_t for one in amounts if one.ch4_t is not None]
    return [
        plain_figure(sum(co2), 3) if co2 else Cell(NOT_COUNTED),
        plain_figure(sum(ch4), 3) if ch4 else Cell(NOT_COUNTED),
        plain_figure(sum(co2) + potential.value * sum(ch4), 3) if amounts else Cell(NOT_COUNTED),
    ]


def _summary_table(report: GasReport) -> Table:
    entries, potential = _entries(report), report.potential
    rows: list[Row] = []
    for category, title in CATEGORIES.items():
        if own := [amounts for _, amounts in entries if amounts.category == category]:
            rows.append([title, *_sums(own, potential)])
    rows.append(Total(["Итого", *_sums([amounts for _, amounts in entries], potential)]))
    planned = [amounts for unit, amounts in entries if amounts.category != "leaks" and not unit.accident]
    if len(planned) < len(entries):
        rows.append(["в том числе без утечек и аварий", *_sums(planned, potential)])
    columns = [Column("Категория источников", 4), *GAS_COLUMNS]
    return Table("Выбросы по категориям источников", columns, rows, note=f"{potential} {SCOPE}")


def _equipment_table(report: GasReport, link: SheetLink) -> Table:
    quarters, entries = report.gases.quarters, _entries(report)
    rows: list[Row] = []
    for category, title in CATEGORIES.items():
        lines: dict[tuple[str, int, str, str], list[Entry]] = defaultdict(list)
        for unit, amounts in entries:
            if amounts.category == category:
                lines[unit.source, unit.number, amounts.what, amounts.unit].append((unit, amounts))
        if lines:
            rows += [Group(title), *(_equipment_row(report, lines[key], link) for key in sorted(lines))]
    columns = [
        Column("Источник"),
        Column("Оборудование", 3),
        Column("Топливо или газ", 3),
        _tonnes("Количество"),
        Column("Единица", 1.5),
        *GAS_COLUMNS,
        *(_tonnes("CO_{2}-экв. по периодам, т", QUARTERS[quarter]) for quarter in quarters),
    ]
    return Table("Выбросы по оборудованию", columns, rows)


def _equipment_row(report: GasReport, entries: list[Entry], link: SheetLink) -> Row:
    last, fuel = entries[-1]
    by_quarter = {
        unit.quarter: replace(_sums([amounts], report.potential)[-1], href=link(unit))
        for unit, amounts in entries
    }
    return [
        last.source,
        f"{last.name} (авария)" if last.accident else last.name,
        fuel.what,
        plain_figure(sum(amounts.amount for _, amounts in entries), 3),
        fuel.unit,
        *_sums([amounts for _, amounts in entries], report.potential),
        *(by_quarter.get(quarter, NOT_COUNTED) for quarter in report.gases.quarters),
    ]


def _gaps_table(report: GasReport) -> Table:
    rows: list[Row] = []
    for gap, title in GAPS.items():
        quarters: dict[tuple[str, int, str, str], list[int]] = defaultdict(list)
        for unit in report.gases.equipment:
            if unit.gap == gap:
                quarters[unit.source, unit.number, unit.name, unit.cause].append(unit.quarter)
        if quarters:
            rows.append(Group(title))
        for (source, _, name, cause), own in sorted(quarters.items()):
            rows.append([source, name, quarters_text(own), cause])
    columns = [Column("Источник"), Column("Оборудование", 3), Column("Периоды", 2), Column("Причина", 5)]
    return Table("Оборудование, не вошедшее в расчёт", columns, rows)


def _assumptions_table(report: GasReport) -> Table:
    sources: dict[str, set[str]] = defaultdict(set)
    for unit in report.gases.equipment:
        for text in unit.assumptions:
            sources[text].add(unit.source)
    rows: list[Row] = [[short_list(sorted(own), 50), text] for text, own in sources.items()]
    return Table("Допущения", [Column("Источники", 2), Column("Допущение", 6)], rows)
