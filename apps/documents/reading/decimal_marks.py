"""What the comma of «1,234» means: it may part a fraction or the thousands. So may the point of «1.234»."""

import re
from collections.abc import Iterable
from typing import Literal

from apps.common.numbers import DOUBTFUL
from apps.documents.reading.sheet import Cell

# "contested": the table gives a reason to doubt either reading. "unknown": it gives no hint at all.
MarkMeaning = Literal["fraction", "thousands", "contested", "unknown"]

_GROUPED = re.compile(r"[-+−–]?[1-9]\d{0,2}([.,'’])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)")
_FRACTION = re.compile(r"[-+−–]?[\d\s]*([.,])\d+(?:[eEеЕ][-+−–]?\d+)?")


class DecimalMarks:
    """The marks of one table. Its other numbers tell how it writes fractions and thousands."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._decimal: set[str] = set()
        self._grouping: set[str] = set()
        self._doubtful: set[str] = set()
        lines = (line for cell in cells if isinstance(cell, str) for line in cell.split("\n"))
        for line in lines:
            if found := DOUBTFUL.fullmatch(line):
                self._doubtful.add(found[1])
            elif found := _GROUPED.fullmatch(line):
                self._grouping.add(found[1])
            elif found := _FRACTION.fullmatch(line):
                self._decimal.add(found[1])

    def meaning(self, text: str) -> MarkMeaning | None:
        """None for a text that has only one reading, such as «0,234», «1,2345» or «1,234,567»."""
        if (found := DOUBTFUL.fullmatch(text)) is None:
            return None
        mark = found[1]
        if mark in self._decimal:
            return "contested" if mark in self._grouping else "fraction"
        if mark in self._grouping:
            return "thousands"
        if self._grouping - {"'", "’"}:  # the other mark parts the thousands
            return "fraction"
        other_marks = (self._decimal | self._doubtful) - {mark}
        return "contested" if other_marks else "unknown"


def without_grouping(text: str, meaning: str | None = None) -> str:
    """«1,234,567.8» as «1234567.8». «1,234» loses its mark only if its `meaning` is "thousands"."""
    found = _GROUPED.fullmatch(text)
    if meaning == "thousands":
        found = DOUBTFUL.fullmatch(text)
    return text.replace(found[1], "") if found else text
