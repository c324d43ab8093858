"""What Excel's number formats say about a stored number."""

import datetime
import math
import re
from typing import Literal

from apps.documents.reading.sheet import Cell, dated, percent

Kind = Literal["number", "date", "percent", "duration"]
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard|основной', re.IGNORECASE)
_ELAPSED = re.compile(r"\[(?:h+|m+|s+|ч+)\]", re.IGNORECASE)
_BUILT_IN: dict[int, Kind] = {
    **dict.fromkeys((9, 10), "percent"),
    **dict.fromkeys((*range(14, 23), 45, 47), "date"),
    46: "duration",
}


def kind_of(number: int, code: str | None) -> Kind:
    """`code` is None for a built-in format."""
    if code is None:
        return _BUILT_IN.get(number, "number")
    if _ELAPSED.search(code[:255]):
        return "duration"
    bare = _LITERAL.sub("", code[:255]).lower()
    return "percent" if "%" in bare else "date" if re.search("[dmyhs]", bare) else "number"


def shown(value: float, kind: Kind, from_1904: bool) -> Cell:
    """Excel turns a typed 1.5 into the first of May; its serial number must not be read as the value."""
    if not math.isfinite(value):
        return "#NUM!"
    if kind == "duration":  # Excel stores the days and shows the hours
        return shown(float(f"{value * 24:.12g}"), "number", from_1904)
    if kind == "date":
        epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
        try:
            return dated((epoch + datetime.timedelta(seconds=round(value * 86400))).isoformat())
        except OverflowError:
            return "#дата"
    return percent(value) if kind == "percent" else value
