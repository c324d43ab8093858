"""The air tables of the ПЭК report, and the results of observations in ambient air."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from apps.common.errors import InputError
from apps.common.text import UNCHECKED
from apps.documents.model import Cell, Column, Document, Row, Table, Value
from apps.filings.books import SiteBooks
from apps.filings.records import AmbientSampleRecord
from apps.filings.tables.parts import (
    DASH,
    or_dashes,
    particulars,
    particulars_table,
    permits_text,
    signed_document,
)
from apps.inventory.records import commissioned_by
from apps.reference.records import Substance
from apps.reporting.control import missed_checks, norm_on
from apps.reporting.limits import Pair
from apps.reporting.records import ControlLine, MeasurementRecord
from apps.reporting.tables.form_2tp import plain_figure, plain_text

SHEET = "ПЭК"
EDITION = (
    "Таблицы 2.1–2.3 даны по форме приказа Минприроды от 15.03.2024 № 173; их графы взяты из сторонней "
    f"программы ({UNCHECKED}). Граф таблиц 2.4–2.6 в программе нет: замеры в атмосферном воздухе даны в "
    "свободной форме."
)
_NORM = "предельно допустимого выброса или временно согласованного выброса"
_WORKSHOP = "Структурное подразделение (площадка, цех или другое)"


def report_title(year: int) -> str:
    return f"Отчёт о ПЭК за {year} год: охрана атмосферного воздуха"


def report_tables(books: SiteBooks, year: int, today: datetime.date) -> dict[str, Table]:
    ledger, schedule = books.ledger, _schedule(books, year)
    details = [
        ("Отчётный год", str(year)),
        *particulars(ledger.enterprise, ledger.site),
        ("Разрешение", permits_text(ledger.limits(year).permits) or "нет"),
    ]
    listed = "Перечень загрязняющих веществ, включенных в план-график"
    observed = [check.code for check in books.typed.ambient_checks if check.holds_in(year)]
    return {
        "head": particulars_table("Организация и объект", details),
        "substances": _substances(
            books,
            "2.1",
            f"{listed} контроля стационарных источников выбросов",
            [code for _, code in schedule],
        ),
        "results": _results(books, year, today, schedule),
        "observed": _substances(
            books, "2.3", f"{listed} проведения наблюдений за загрязнением атмосферного воздуха", observed
        ),
        "ambient": _ambient(books, year),
    }


def report_warnings(books: SiteBooks, year: int, today: datetime.date) -> list[str]:
    found = []
    if year >= today.year:
        found.append(f"Отчёт предварительный: {year} год ещё не закончился.")
    if not books.ledger.limits(year).permits:
        found.append(f"На {year} год не записано разрешение: нет ни нормативов, ни плана-графика контроля.")
    elif not _schedule(books, year):
        found.append("В разрешении нет плана-графика контроля: укажите периодичность в его нормативах.")
    if missed := sum(_missed(books, year, today).values()):
        found.append(f"Пропущено проверок по плану-графику: {missed}. Они отмечены в графе 12 таблицы 2.2.")
    return found


def require_control(books: SiteBooks, year: int) -> None:
    """A year with no permit and no result would give a report of dashes alone."""
    dates = [one.date for one in books.measurements] + [one.date for one in books.typed.ambient_samples]
    if not books.ledger.limits(year).permits and not any(date.year == year for date in dates):
        raise InputError(f"за {year} год нет ни разрешения, ни результатов контроля")


def report_sheet(books: SiteBooks, year: int, today: datetime.date) -> list[Table]:
    head, *others = _printed(books, year, today)
    tables = [replace(head, caption=report_title(year)), *others]
    return [replace(table, sheet=SHEET, exact_sheet=True) for table in tables]


def report_document(books: SiteBooks, year: int, today: datetime.date) -> Document:
    return signed_document(report_title(year), books.ledger.enterprise, _printed(books, year, today))


def _printed(books: SiteBooks, year: int, today: datetime.date) -> list[Table]:
    head, *others = report_tables(books, year, today).values()
    return [replace(head, note=" ".join([*report_warnings(books, year, today), EDITION])), *others]


def _schedule(books: SiteBooks, year: int) -> dict[Pair, ControlLine]:
    return {
        pair: line
        for permit in books.ledger.limits(year).permits
        for pair, line in permit.norms.control_line.items()
        if commissioned_by(year, line.first_year)
    }


def _missed(books: SiteBooks, year: int, today: datetime.date) -> Counter[Pair]:
    until = min(today, datetime.date(year + 1, 1, 1))
    checks = missed_checks(books.ledger.permits, books.measurements, until, datetime.date(year, 1, 1))
    return Counter((check.line.source, check.line.code) for check in checks)


def _coded(books: SiteBooks, code: str) -> str:
    return f"{code} {books.ledger.substance(code).name}"


def _substances(books: SiteBooks, number: str, caption: str, codes: Iterable[str]) -> Table:
    columns = [Column("№ п/п", 0.5), Column("Наименование загрязняющего вещества", 8)]
    rows: list[Row] = [[str(n), _coded(books, code)] for n, code in enumerate(sorted(set(codes)), 1)]
    return Table(caption, columns, or_dashes(rows, columns), number=number, column_numbers=True)


def _results(books: SiteBooks, year: int, today: datetime.date, schedule: dict[Pair, ControlLine]) -> Table:
    """A row for each result. A line of the schedule with no result keeps a row, so that the gap is seen."""
    results: dict[Pair, list[MeasurementRecord]] = {pair: [] for pair in schedule}
    for one in sorted(books.measurements, key=lambda one: one.date):
        if one.date.year == year:
            results.setdefault((one.source, one.code), []).append(one)
    missed, rows = _missed(books, year, today), list[Row]()
    for pair in sorted(results):
        source = books.source(pair[0])
        lead = [source.workshop_number or DASH, source.workshop_name or DASH, pair[0], source.name or DASH]
        remarks = [f"Пропущено проверок: {missed[pair]}"] if missed[pair] else []
        if pair not in schedule:
            remarks.append("Вне плана-графика")
        elif not schedule[pair].instrumental:
            remarks.append("Расчётный метод")
        for cells in _pair_results(books, year, pair, results[pair], remarks):
            rows.append([str(len(rows) + 1), *lead, _coded(books, pair[1]), *cells])
    columns = [
        Column("№ п/п", 0.4),
        Column((_WORKSHOP, "Номер"), 0.6),
        Column((_WORKSHOP, "Наименование"), 1.5),
        Column(("Источник", "Номер"), 0.6),
        Column(("Источник", "Наименование"), 2),
        Column("Наименование загрязняющего вещества", 2.5),
        Column("Предельно допустимый выброс или временно согласованный выброс, г/с", align="right"),
        Column("Фактический выброс, г/с", align="right"),
        Column(f"Превышение {_NORM} в раз (гр. 8/гр. 7)", align="right"),
        Column("Дата отбора проб"),
        Column(f"Общее количество случаев превышения {_NORM}", format="integer", align="right"),
        Column("Примечание", 2.5),
    ]
    note = (
        "Норматив взят на день отбора проб. Графа 9 заполнена для каждого результата: значение не больше 1 "
        "означает, что превышения нет. В графе 11 число случаев за год стоит один раз, в первой строке "
        f"источника и вещества ({UNCHECKED})."
    )
    caption = "Результаты контроля стационарных источников выбросов загрязняющих веществ в атмосферный воздух"
    return Table(caption, columns, or_dashes(rows, columns), number="2.2", column_numbers=True, note=note)


def _pair_results(
    books: SiteBooks, year: int, pair: Pair, results: list[MeasurementRecord], remarks: list[str]
) -> list[list[Cell | Value]]:
    """Columns 7 to 12. What concerns the whole year stands in the first row."""
    permits = books.ledger.permits
    if not results:
        last_day = max(min(one.end, datetime.date(year, 12, 31)) for one in books.ledger.limits(year).permits)
        norm = norm_on(permits, *pair, last_day)
        note = ". ".join(["Результатов за год нет", *remarks])
        return [[plain_figure(norm.g_s, 7) if norm else DASH, DASH, DASH, DASH, DASH, note]]
    rows: list[list[Cell | Value]] = []
    verdicts = []
    for one in results:
        norm, notes = norm_on(permits, *pair, one.date), [] if rows else [*remarks]
        verdicts.append(norm.exceeded_by(one) if norm else None)
        ratio: Cell | Value = DASH
        if norm and norm.g_s and one.g_s is not None:
            ratio = _ratio(one.g_s / norm.g_s, bool(verdicts[-1]))
        if one.g_s is None and one.mg_m3 is not None:
            notes.append(f"Измерена только концентрация: {plain_text(one.mg_m3, 3)} мг/м³")
        if verdicts[-1]:
            notes.append("Норматив превышен")
        elif norm is None:
            notes.append("Норматива на этот день нет")
        rates = [
            DASH if g_s is None else plain_figure(g_s, 7) for g_s in (norm.g_s if norm else None, one.g_s)
        ]
        rows.append(
            [*rates, ratio, f"{one.date:%d.%m.%Y}", None, ". ".join(filter(None, [*notes, one.protocol]))]
        )
    rows[0][4] = DASH if set(verdicts) == {None} else verdicts.count(True)
    return rows


def _ratio(value: float, exceeded: bool) -> Cell:
    """To two places, but a slight excess gets as many as tell it from 1."""
    places = 2
    while exceeded and round(value, places) <= 1 and places < 9:
        places += 1
    return plain_figure(value, places)


def one_time_limit(substance: Substance) -> float | None:
    return substance.one_time_mg_m3 or substance.guide_mg_m3


def _ambient(books: SiteBooks, year: int) -> Table:
    """Places are matched whatever their case and spacing, since each sample names its own."""
    planned, places = dict[tuple[str, str], float](), dict[str, str]()
    samples: dict[tuple[str, str], list[AmbientSampleRecord]] = defaultdict(list)

    def key(place: str, code: str) -> tuple[str, str]:
        plain = " ".join(place.casefold().replace("ё", "е").split())
        places.setdefault(plain, place)
        return plain, code

    for check in books.typed.ambient_checks:
        if check.holds_in(year):
            planned[key(check.place, check.code)] = check.times_a_year
    for sample in sorted(books.typed.ambient_samples, key=lambda one: one.date):
        if sample.date.year == year:
            samples[key(sample.place, sample.code)].append(sample)
    rows: list[Row] = []
    for place, code in sorted({*planned, *samples}):
        own, limit = samples[place, code], one_time_limit(books.ledger.substance(code))
        lead: list[Cell | Value] = [str(len(rows) + 1), places[place], _coded(books, code)]
        lead += [planned.get((place, code), "вне плана"), len(own), plain_figure(limit, 3) if limit else DASH]
        rows.append([*lead, *_ambient_figures(own, limit)])
    columns = [
        Column("№ п/п", 0.4),
        Column("Пункт наблюдений", 3),
        Column("Наименование загрязняющего вещества", 3),
        *(Column(("Наблюдений за год", name), format="exact", align="right") for name in ("план", "факт")),
        Column("ПДКм.р. или ОБУВ, мг/м³", align="right"),
        *(Column(("Наибольшая концентрация", name), align="right") for name in ("мг/м³", "доли ПДК")),
        Column("Случаев превышения", format="integer", align="right"),
        Column("Даты и протоколы", 4),
    ]
    note = "Разовые концентрации сравнены с ПДКм.р. или ОБУВ; правило 0,8 ПДК для мест отдыха не применено."
    caption = "Результаты наблюдений за загрязнением атмосферного воздуха"
    return Table(caption, columns, or_dashes(rows, columns), note=note)


def _ambient_figures(samples: list[AmbientSampleRecord], limit: float | None) -> list[Cell | Value]:
    if not samples:
        return [DASH, DASH, DASH, "Результатов за год нет"]
    dates = "; ".join(f"{one.date:%d.%m.%Y} {one.protocol}".strip() for one in samples)
    detected = [one.mg_m3 for one in samples if not one.below_detection]
    if not detected:
        least = max(one.mg_m3 for one in samples)
        return [f"менее {plain_text(least, 4)}", DASH, 0 if limit and least <= limit else DASH, dates]
    most = max(detected)
    if not limit:
        return [plain_figure(most, 4), DASH, DASH, dates]
    return [
        plain_figure(most, 4),
        _ratio(most / limit, most > limit),
        sum(one > limit for one in detected),
        dates,
    ]
