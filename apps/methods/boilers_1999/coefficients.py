"""The method's constants. Clauses name its parts by subject, as its numbering is unchecked."""

from functools import cache

from apps.methods.core import Sheet, Term, read_table
from apps.methods.core.records import StepMark

NOX = "методика 1999 г., оксиды азота"
CO = "методика 1999 г., оксид углерода"
SO2 = "методика 1999 г., оксиды серы"
BAP = "методика 1999 г., бенз(а)пирен"
SOLIDS = "методика 1999 г., твёрдые частицы"
VOLUME = "методика 1999 г., объём дымовых газов"
MEASURED = "методика 1999 г., расчёт по замерам"
UNITS = "пересчёт единиц"


def mark_of(row: dict[str, str]) -> StepMark:
    return "unchecked" if row["mark"] else ""


@cache
def _rows() -> dict[tuple[str, str], dict[str, str]]:
    return {(row["name"], row["row"]): row for row in read_table(__file__, "coefficients.csv")}


def constant(name: str, key: str) -> float:
    """For a number that the method prints inside a formula."""
    return float(_rows()[name, key]["value"])


def look_up(s: Sheet, name: str, key: str, symbol: str, title: str, clause: str, unit: str = "") -> Term:
    row = _rows()[name, key]
    return s.lookup(symbol, float(row["value"]), unit, title, clause, row["label"], mark=mark_of(row))
