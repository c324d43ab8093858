"""What the tables of a run share, on its pages and in the volume."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from django.utils import timezone

from apps.documents.model import Cell, Column, Row, Value
from apps.geodesy.axes import PLAIN_AXES, Axes
from apps.inventory.records import Stamp

# Release 1.0.0 defined these four here.
from apps.runs.labels import AVERAGINGS as AVERAGINGS
from apps.runs.labels import SEASONS as SEASONS
from apps.runs.labels import name_of as name_of
from apps.runs.labels import titled as titled
from apps.runs.links import Links

T = TypeVar("T")

# Anchors of links. static/css/runs.css colours a cell whose link ends in one of them.
EXCEEDED, TEMPORARY = "exceeded", "temporary"
WORST_MODE = "Г/с — в худшем из режимов, т/год — сумма. Аварийные выбросы в итоги не входят."
CODE_COLUMN = Column("Код", 0.5)


class LazyRows(Sequence[Row], Generic[T]):
    """Makes only the rows that are read, so one page of a long table costs no more than a short table."""

    def __init__(self, items: Sequence[T], make: Callable[[T], Row]) -> None:
        self._items, self._make = items, make

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._make(item) for item in self._items[index]]
        return self._make(self._items[index])


def rate_columns(*head: str) -> list[Column]:
    return [Column((*head, "г/с"), format="g_s"), Column((*head, "т/год"), format="t_year")]


def place_columns(*head: str) -> list[Column]:
    return [Column((*head, "X, м"), format=0), Column((*head, "Y, м"), format=0)]


def place_cells(x_m: float, y_m: float, axes: Axes = PLAIN_AXES) -> list[Value]:
    return [*axes.shown(round(x_m), round(y_m))]


def with_system(note: str, axes: Axes) -> str:
    """The note under a table that holds coordinates. A downloaded table must name its system too."""
    return f"{note} {axes.note}".strip()


def linked(href: str, *values: Value) -> list[Cell]:
    return [Cell(value, href="" if value is None else href) for value in values]


def source_cell(links: Links | None, label: str, code: str = "") -> Cell:
    """A source's number, which on a page leads to the source, narrowed to `code` if that is a substance."""
    if links is None:
        return Cell(label)
    return Cell(label, href=links.source(label, code if code in links.run.snapshot.substance else ""))


def action(text: str, href: str) -> Cell:
    return Cell(text if href else None, href=href)


def stamp_text(stamp: Stamp | None) -> str:
    if not stamp:
        return ""
    at = timezone.localtime(stamp.at) if timezone.is_aware(stamp.at) else stamp.at
    return f"{stamp.by}, {at:%d.%m.%Y %H:%M}"
