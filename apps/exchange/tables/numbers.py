"""Numbers in cells. «1,234» is read only when the rest of the table shows what its comma means."""

import re
from collections.abc import Iterable

from apps.common.numbers import DOUBTFUL, parse_number
from apps.documents.reading import Cell, text_of
from apps.documents.reading.sheet import NOT_COMPUTED
from apps.exchange.tables.findings import Findings

_PLAIN = re.compile(r"-?\d{1,15}(?:[.,]\d{1,30})?")
_GROUPED = re.compile(r"[-+−–]?[1-9]\d{0,2}([.,'’])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)")
_DECIMAL = re.compile(r"[-+−–]?[\d ]*([.,])\d+(?:[eEеЕ][-+−–]?\d+)?")
# Word breaks a number after its sign, its comma or around its exponent.
_BROKEN = re.compile(r"(?<=[-−–+,.eEеЕ]) (?=[-−–+\d])|(?<=\d) (?=[eEеЕ][-−–+ ])")
_DATE = re.compile(
    r"\d\d\.\d\d\.\d{4}.*|\d\d?[. -](?:янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек).*", re.I
)


def looks_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(
        cell and re.fullmatch(r"[-+−–]?\d[\d\s.,]*(?:[eEеЕ][-+]?\d+)?", cell)
    )


class Numbers:
    def __init__(self, cells: Iterable[Cell], findings: Findings) -> None:
        self._findings = findings
        self._decimal: set[str] = set()
        self._grouping: set[str] = set()
        for cell in cells:
            if isinstance(cell, str) and not DOUBTFUL.fullmatch(cell):
                for line in cell.split("\n"):
                    if found := _GROUPED.fullmatch(line):
                        self._grouping.add(found[1])
                    elif (found := _DECIMAL.fullmatch(line)) and not DOUBTFUL.fullmatch(line):
                        self._decimal.add(found[1])

    def read(self, cell: Cell, place: str) -> float | None:
        """None while a question about it is open. Raises ValueError with the cause."""
        if isinstance(cell, float):
            return cell
        text = _BROKEN.sub("", text_of(cell))
        if found := DOUBTFUL.fullmatch(text):
            return self._doubtful(text, found[1], place)
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", "."))
        if found := _GROUPED.fullmatch(text):
            return parse_number(text.replace(found[1], ""))
        if text == NOT_COMPUTED:
            raise ValueError("формула не вычислена: откройте файл в Excel и сохраните его")
        if text.startswith("#"):
            raise ValueError(f"в ячейке ошибка «{text[:20]}», а нужно число")
        if _DATE.fullmatch(text):
            raise ValueError(f"«{text[:20]}» — дата: видимо, Excel принял за неё число; введите его заново")
        if "\n" in str(cell) and " " in text:
            raise ValueError("в ячейке несколько строк, а нужно одно число")
        return parse_number(text)

    def _doubtful(self, text: str, mark: str, place: str) -> float | None:
        meaning: str | None = "fraction" if mark in self._decimal else "thousands"
        if (mark in self._decimal) == (mark in self._grouping):
            whole, part = text.split(mark)
            options = {
                "fraction": f"дробное число {whole},{part}",
                "thousands": f"целое число {whole} {part}",
            }
            meaning = self._findings.ask(f"number:{text}", place, f"«{text}» читается двояко.", options)
        return (
            None
            if meaning is None
            else parse_number(text if meaning == "fraction" else text.replace(mark, ""))
        )
