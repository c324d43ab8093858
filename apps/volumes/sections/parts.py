"""Columns, table numbers and turns of phrase that the sections share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from apps.common.numbers import significant
from apps.common.text import plural
from apps.documents.model import Block, Bullets, Cell, Column, NumberFormat, Paragraph, Row, Table

MOST_LISTED = 30
SOURCES = ("источник", "источника", "источников")
SUBSTANCES = ("вещество", "вещества", "веществ")
RELEASES = {"regular": "обычный", "salvo": "залповый", "accident": "аварийный"}
AVERAGINGS = {
    "one_time": "Максимальные разовые концентрации",
    "annual": "Среднегодовые концентрации (оценка)",
    "daily": "Среднесуточные концентрации (оценка)",
}

CODE = Column("Код", 0.5, align="center")
SUBSTANCE = Column("Наименование вещества", 4)
SOURCE = Column("№ ист.", 0.5, align="center")
DASH = Cell("—", align="center")


def share(*path: str) -> Column:
    return Column(path, format="share")


def centred(*path: str, format: NumberFormat = "significant") -> Column:
    return Column(path, 0.5, align="center", format=format)


def turned(*path: str, format: NumberFormat = "significant") -> Column:
    """A narrow column of a wide form, whose title reads upwards."""
    return Column(path, 0.3, rotated=True, align="center", format=format)


def place(*head: str) -> list[Column]:
    return [Column((*head, axis), format=1) for axis in ("X, м", "Y, м")]


class Numbering:
    """Numbers tables within one section, so that a new table renumbers no other section."""

    def __init__(self, section: str) -> None:
        self._numbers = (f"{section}.{index}" for index in count(1))

    def __call__(self, table: Table) -> Table:
        return replace(table, number=next(self._numbers))


def facts_table(caption: str, rows: Sequence[Row], head: str = "Показатель") -> Table:
    return Table(caption, [Column(head, 3), Column("Значение", 2, format="exact", align="left")], rows)


def remarks(lead: str, items: Iterable[str]) -> list[Block]:
    """A list under its lead-in, or nothing."""
    distinct = list(dict.fromkeys(items))
    return [Paragraph(lead), Bullets(distinct)] if distinct else []


def agreeing(number: int, one: str, many: str) -> str:
    """The verb for a counted subject: «выбрасывается 21 вещество», «выбрасываются 22 вещества»."""
    return one if number % 10 == 1 and number % 100 != 11 else many


def counted_of(number: int, one: str, many: str) -> str:
    """After «для» or «из»: «для 21 вещества», «для 22 веществ»."""
    return plural(number, one, many, many)


def listed(names: Iterable[str], separator: str = ", ") -> str:
    distinct = list(dict.fromkeys(names))
    rest = len(distinct) - MOST_LISTED
    return separator.join(distinct[:MOST_LISTED]) + (f" и ещё {rest}" if rest > 0 else "")


def named(names: Iterable[str], one: str, many: str) -> str:
    """«источника 0001» or «источников 0001, 0002»."""
    distinct = list(dict.fromkeys(names))
    return f"{one if len(distinct) == 1 else many} {listed(distinct)}"


def share_text(value: float, allowed: float | None = None) -> str:
    """Three digits, or as many as it takes for 1,0004 not to read as 1."""
    digits = 3
    while allowed is not None and digits < 9 and value > allowed >= float(f"{value:.{digits}g}"):
        digits += 1
    return significant(value, digits)
