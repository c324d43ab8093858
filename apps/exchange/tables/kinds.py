"""Tells what a table lists, from its headings and its content together."""

import itertools
import re
from typing import Literal

from apps.documents.reading import text_of
from apps.documents.reading.words import source_number, squeezed
from apps.exchange.tables.columns import BEFORE_CLEANING, GAS, PLACE
from apps.exchange.tables.findings import SKIP, Findings
from apps.exchange.tables.layout import Column, Layout
from apps.exchange.tables.vocabulary import spelt_out

TableKind = Literal["sources", "own", "equipment", "substances", "vehicles", "norms", "report", "points"]
KINDS: dict[TableKind, str] = {
    "sources": "таблица источников выбросов",
    "own": "таблица источников, выгруженная из «Предела»",
    "equipment": "таблица источников выделения с количеством веществ до очистки",
    "substances": "перечень веществ с суммарными выбросами",
    "vehicles": "таблица передвижных источников",
    "norms": "таблица нормативов выбросов",
    "report": "таблица источников из отчёта о расчёте рассеивания",
    "points": "таблица расчётных точек или результатов расчёта рассеивания",
}
_POINTS_ADVICE = "Результаты другой программы загружаются на странице «Расчёт в УПРЗА», а точки — на карте"
_NORMS_ADVICE = (
    "это нормативы, а загружены они будут как фактические выбросы; "
    "нормативы действующего разрешения загружаются при его записи в отчётности"
)
_VEHICLES = r"передвижн|транспортн|автотранспорт|автомоб|видтехники|маркатехники|пробег"
_RESULTS = r"дол[а-я]*пдк|дпдк|напр[а-я]*ветра|вклад|(?:тип|номер|№)точки|(?:расчетн|контрольн)[а-я]*точ"


def kind_of_table(layout: Layout) -> TableKind:
    read = layout.read.keys()
    headings = "|".join(squeezed(spelt_out(column.heading)) for column in layout.columns)
    title = squeezed(layout.title)
    has_mouth = not read.isdisjoint((*GAS, "diameter_m", "size_m", "mouth_length_m"))
    has_rates = not read.isdisjoint(("g_s", "t_year"))
    if layout.is_own:
        return "own"
    if re.search(_RESULTS, headings) and "g_s" not in read and "diameter_m" not in read:
        return "points"
    if re.search(r"(?:расчетн|контрольн|характерн|поворотн)[а-я]*точ", title) and not (
        has_mouth or has_rates
    ):
        return "points"
    if layout.inner_rows or re.search(r"учет(?:ист|прирасч)", headings):
        return "report"
    if _is_before_cleaning(layout, headings, has_mouth):
        return "equipment"
    if has_mouth or not read.isdisjoint(PLACE):
        return "sources"
    if re.search(_VEHICLES, headings) or (re.search("передвижн", title) and "стационарн" not in title):
        return "vehicles"
    number = layout.read.get("number")
    if (
        has_rates
        and (number is None or _may_be_counter(layout, number))
        and _lists_substances(layout, headings)
    ):
        return "substances"
    if has_rates and (re.search("пдв|врв|всв|ндв(?![|]|$)|норматив", headings) or "норматив" in title):
        return "norms"
    return "sources"


def _is_before_cleaning(layout: Layout, headings: str, has_mouth: bool) -> bool:
    rates = [column for name, column in layout.read.items() if name in ("g_s", "t_year")]
    if any(BEFORE_CLEANING.search(squeezed(spelt_out(column.heading))) for column in rates):
        return True
    # Table 3.1 with plainer headings: its rows are equipment, and it names the cleaners but no mouths.
    cleaned = any(
        column.samples and re.search("газоочист|очистк|гоу|пгу", squeezed(column.heading))
        for column in layout.columns
        if column not in rates
    )
    said_after = any(re.search("послеочистки|ватмосфер", squeezed(column.heading)) for column in rates)
    return bool(rates) and "выделен" in headings and cleaned and not has_mouth and not said_after


def _lists_substances(layout: Layout, headings: str) -> bool:
    """Each substance stands once, and nothing in the table is said of a source."""
    column = layout.read.get("code") or layout.read.get("substance")
    if column is None or re.search("источник|иза", headings):
        return False
    codes = [text_of(cell) for _, cell in layout.cells_of(column)]
    return bool(re.search("классопасн|пдк|суммарн", headings)) or len(set(codes)) == len(codes) > 1


def _may_be_counter(layout: Layout, column: Column) -> bool:
    """A bare «№» over 1, 2, 3 may count the rows. Over 0001 or 6001 it does not."""
    if column.chosen or column.guess.sure or re.search("ист|иза", squeezed(spelt_out(column.heading))):
        return False
    return _are_small_numbers(layout, column)


def _are_small_numbers(layout: Layout, column: Column) -> bool:
    texts = [text_of(cell) for _, cell in layout.cells_of(column) if source_number(cell)]
    return bool(texts) and all(re.fullmatch(r"[1-9]\d{0,2}(?:\.|[.,]0+)?", text) for text in texts)


def check_kind(layout: Layout, findings: Findings) -> bool:
    """Whether its rows can be sources at all. What is doubtful about its kind becomes a question."""
    kind, number = kind_of_table(layout), layout.read.get("number")
    if number and number.chosen and kind in ("points", "substances", "vehicles"):
        return True
    said = f"это {KINDS[kind]}"
    if kind == "points":
        findings.fault(layout.where, f"{said}, а не источники выбросов. {_POINTS_ADVICE}")
        return False
    if kind in ("substances", "vehicles") and (number is None or _may_be_counter(layout, number)):
        cause = f"{said}: в ней нет номеров источников, не найден столбец «Номер источника»"
        findings.fault(layout.where, f"{cause}. Если он всё же есть, укажите его")
        return False
    if kind == "norms":
        findings.note(layout.where, _NORMS_ADVICE)
    if kind == "equipment":
        _ask_about_cleaning(layout, findings)
    if number and kind != "own" and _is_doubtful_number(layout, number, kind):
        text = (
            f"В столбце «{number.heading}» ({', '.join(number.samples)}…), похоже, порядковые номера строк, "
            "а не номера источников. Если номера источников стоят в другом столбце, укажите его."
        )
        options = {"source": "это номера источников: 1 — источник 0001"}
        findings.ask(f"counter:{number.key}", layout.place_of(number), text, options)
    return True


def _is_doubtful_number(layout: Layout, number: Column, kind: TableKind) -> bool:
    if kind == "vehicles":  # they are fugitive sources, whose numbers start at 6001
        return _are_small_numbers(layout, number)
    if not _may_be_counter(layout, number):
        return False
    read = layout.read
    if read.keys().isdisjoint((*GAS, "diameter_m", "size_m")) and not {"height_m", "g_s"} <= read.keys():
        return True
    for column in layout.columns:
        if column.field in ("", "name", "equipment") and any(
            re.search(r"(?<![\d.,])(?:00|6[05])\d\d(?![\d.,])", sample) for sample in column.samples
        ):
            return True
    # One stack under two numbers: the rows are its substances.
    own = [read[name].index for name in ("name", "x_m", "y_m", "height_m") if name in read]
    rows = [(cell, [layout.sheet.cell(row, index) for index in own]) for row, cell in layout.cells_of(number)]
    return any(a[0] != b[0] and a[1] == b[1] and any(a[1]) for a, b in itertools.pairwise(rows))


def _ask_about_cleaning(layout: Layout, findings: Findings) -> None:
    text = (
        "В таблице количество веществ, отходящих от источников выделения, то есть до газоочистки. "
        "Если очистка есть, в атмосферу уходит меньше. Это выбросы?"
    )
    options = {
        "after": "да: очистки нет или она уже учтена",
        SKIP: "нет: загрузить источники без выбросов",
    }
    if findings.ask("cleaning:", layout.where, text, options) == SKIP:
        layout.leave_out("code", "substance", "g_s", "t_year")
