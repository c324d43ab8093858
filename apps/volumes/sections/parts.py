"""Columns, table numbers and turns of phrase that the sections share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from apps.common.text import plural
from apps.dispersion.plan import of_study
from apps.documents.model import (
    Block,
    Bullets,
    Cell,
    Column,
    NumberFormat,
    Paragraph,
    Row,
    Table,
    Total,
    Value,
)
from apps.runs import labels

MOST_LISTED = 30
SOURCES = ("источник", "источника", "источников")
SUBSTANCES = ("вещество", "вещества", "веществ")
# The inventory tables keep the numbers that order № 871 gives them.
INVENTORY_FORMS = {"equipment": "3.1", "sources": "3.2", "cleaning": "3.6", "masses": "3.7"}
# Release 1.0.0 offered these two here.
RELEASES = labels.RELEASES
AVERAGINGS = labels.AVERAGING_HEADINGS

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

    def __call__(self, table: Table, key: str = "") -> Table:
        return replace(table, number=next(self._numbers), key=key or table.key)


def cited(blocks: Iterable[Block], key: str) -> str:
    """The number of a table of another section, for a reference to it."""
    return next(block.number for block in blocks if isinstance(block, Table) and block.key == key)


def footer(label: str, columns: Sequence[Column], first: Column, *values: Cell | Value) -> Total:
    """A total whose values begin under the column `first`. The label spans the columns before it."""
    return Total([Cell(label, span=columns.index(first)), *values])


def compact(value: float | None) -> Cell | Value:
    """A small flow or concentration takes the places and the short exponent of the mass columns."""
    return Cell(value, 6) if value and abs(value) < 0.01 else value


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
    return of_study.share_text(value, allowed, 2 if value >= 1 else 3)
