"""Numbers in cells. «1,234» is read only when the rest of the table shows what its comma means."""

import re
from collections.abc import Iterable

from apps.common.numbers import parse_number
from apps.documents.reading import Cell, text_of
from apps.documents.reading.decimal_marks import DecimalMarks, without_grouping
from apps.documents.reading.sheet import NOT_COMPUTED
from apps.documents.reading.words import looks_numeric
from apps.exchange.tables.findings import Findings

__all__ = ["Numbers", "looks_numeric"]

_PLAIN = re.compile(r"-?\d{1,15}(?:[.,]\d{1,30})?")
# Word breaks a number after its sign, its comma or around its exponent.
_BROKEN = re.compile(r"(?<=[-−–+,.eEеЕ]) (?=[-−–+\d])|(?<=\d) (?=[eEеЕ][-−–+ ])")
_DATE = re.compile(
    r"\d\d\.\d\d\.\d{4}.*|\d\d?[. -](?:янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек).*", re.I
)


class Numbers:
    def __init__(self, cells: Iterable[Cell], findings: Findings, comma_is_decimal: bool = False) -> None:
        self._comma_is_decimal = comma_is_decimal
        self._findings = findings
        self._marks = DecimalMarks(cells)

    def read(self, cell: Cell, place: str) -> float | None:
        """None while a question about it is open. Raises ValueError with the cause."""
        if isinstance(cell, float):
            return cell
        text = _BROKEN.sub("", text_of(cell))
        meaning: str | None = self._marks.meaning(text)
        if meaning == "unknown" and self._comma_is_decimal and "," in text:
            meaning = "fraction"
        if meaning in ("contested", "unknown"):
            meaning = self._ask_meaning(text, place)
            if meaning is None:
                return None
        text = without_grouping(text, meaning)
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if text == NOT_COMPUTED:
            raise ValueError("формула не вычислена: откройте файл в Excel и сохраните его")
        if text.startswith("#"):
            raise ValueError(f"в ячейке ошибка «{text[:20]}», а нужно число")
        if _DATE.fullmatch(text):
            raise ValueError(f"«{text[:20]}» — дата: видимо, Excel принял за неё число; введите его заново")
        if "\n" in str(cell) and " " in text:
            raise ValueError("в ячейке несколько строк, а нужно одно число")
        return parse_number(text)

    def _ask_meaning(self, text: str, place: str) -> str | None:
        whole, part = re.split("[.,]", text)
        options = {"fraction": f"дробное число {whole},{part}", "thousands": f"целое число {whole} {part}"}
        return self._findings.ask(f"number:{text}", place, f"«{text}» читается двояко.", options)
