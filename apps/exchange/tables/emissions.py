"""The substance rows of a source table."""

import math
from collections import defaultdict
from collections.abc import Callable

from apps.common.numbers import parse_number, significant
from apps.documents.reading import Cell, text_of
from apps.exchange.tables.codes import SKIP, Codes, split_code
from apps.exchange.tables.columns import EMITTED
from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.findings import Findings

FIELDS = EMITTED
Cells = dict[str, Cell]  # a row's filled cells, by field
REPEATS = {
    "sum": "выбросы одновременны: сложить г/с и т/год",
    "max": "это разные режимы: взять наибольший г/с, сложить т/год",
    "first": "это повтор: взять первую строку",
}


class Emissions:
    def __init__(
        self,
        codes: Codes,
        number: Callable[[int, str, Cell], float | None],
        place: Callable[[int, str], str],
        findings: Findings,
    ) -> None:
        self._codes, self._number, self._place, self._findings = codes, number, place, findings
        self.mass_is_yearly = False  # each of a source's modes repeats the total of them all
        self._positions: dict[tuple[str, str], int] = {}
        self._sums: dict[tuple[str, str], float] = defaultdict(float)  # by code ("" for all) and field

    def add(self, source: DraftSource, row: int, cells: Cells) -> None:
        for line in self._lines(row, cells):
            self._add_line(source, row, line)

    @property
    def total_g_s(self) -> float:
        return self._sums["", "g_s"]

    def is_sum(self, cells: Cells) -> bool:
        """Whether the row repeats the sum of the rows above it, of its substance or of all."""
        code = split_code(text_of(cells.get("code") or cells.get("substance")))[0]
        name = "t_year" if "t_year" in cells else "g_s"
        if str(cells.get(name)).startswith("#"):
            return True
        value = _quietly(cells.get(name))
        return bool(value) and math.isclose(value, self._sums[code, name], rel_tol=1e-3)

    def check_total(self, row: int, cell: Cell, factor: float) -> None:
        stated, found = _quietly(cell) * factor, self._sums["", "t_year"]
        if stated and not math.isclose(stated, found, rel_tol=0.005, abs_tol=5e-4):
            cause = (
                f"итог таблицы {significant(stated)} т/год, а прочитанные строки дают {significant(found)}"
            )
            self._findings.note(self._place(row, "t_year"), cause)

    def _lines(self, row: int, cells: Cells) -> list[Cells]:
        """A table from Word may keep several substances in one cell, a line for each."""
        lead = "code" if "code" in cells else "substance"
        if "\n" not in str(cells.get(lead)):
            return [cells]
        lines = {
            name: [p.strip() for p in str(cell).split("\n") if p.strip()] for name, cell in cells.items()
        }
        codes = [line for line in lines[lead] if split_code(line)[0]]
        if len(codes) < 2:
            return [cells]
        lines[lead] = codes
        for name in ("g_s", "t_year"):
            if name in lines and len(lines[name]) != len(codes):
                cause = f"веществ в строке {len(codes)}, а значений в этой ячейке {len(lines[name])}"
                self._findings.fault(self._place(row, name), cause)
                return []
        columns = [name for name in FIELDS if len(lines.get(name, ())) == len(codes)]
        return [{name: lines[name][index] for name in columns} for index in range(len(codes))]

    def _add_line(self, source: DraftSource, row: int, cells: Cells) -> None:
        place = self._place(row, "code" if "code" in cells or "substance" not in cells else "substance")
        if "code" in cells or "substance" in cells:
            code = self._codes.read(cells.get("code"), cells.get("substance"), place)
        else:
            text = f"У источника {source.number} есть выброс, но не указано вещество."
            answer = self._findings.ask(
                f"nameless:{row + 1}", place, text, {SKIP: "пропустить строку"}, "код"
            )
            code = answer if answer in (None, SKIP) else self._codes.read(answer, None, place)
        if code == SKIP:
            self._findings.note(place, f"выброс источника {source.number} не загружен по вашему ответу")
            return
        amounts = {name: self._number(row, name, cells[name]) for name in ("g_s", "t_year") if name in cells}
        if code and "g_s" not in amounts:
            amounts = {"g_s": self._missing_rate(source, row, code), **amounts}
        if code and None not in amounts.values():
            self._keep(source, row, code, {name: value or 0.0 for name, value in amounts.items()})

    def _missing_rate(self, source: DraftSource, row: int, code: str) -> float | None:
        key, text = f"rate:{source.number} {code}", f"У источника {source.number} нет г/с вещества {code}."
        options = {SKIP: "не загружать это вещество", "0": "выброс равен 0 г/с"}
        answer = self._findings.ask(key, self._place(row, "g_s"), text, options, "число, г/с")
        if answer == SKIP:
            self._findings.note(self._place(row, "g_s"), f"вещество {code} не загружено по вашему ответу")
        if answer is None or answer == SKIP:
            return None
        try:
            if (value := parse_number(answer)) >= 0:
                return value
            self._findings.refuse(key, "выброс не может быть отрицательным")
        except ValueError as error:
            self._findings.refuse(key, str(error))
        return None

    def _keep(self, source: DraftSource, row: int, code: str, amounts: dict[str, float]) -> None:
        for name, value in amounts.items():
            self._sums[code, name] += value
            self._sums["", name] += value
        index = self._positions.setdefault((source.number, code), len(source.emissions))
        if index == len(source.emissions):
            source.emissions.append({"code": code, **amounts})
            source.places.update({f"emissions.{index}.{name}": self._place(row, name) for name in amounts})
            return
        text = f"У источника {source.number} вещество {code} встречается ещё раз. Как считать его повторы?"
        way = self._findings.ask(f"repeat:{source.number}", self._place(row, "code"), text, REPEATS)
        kept = source.emissions[index]
        for name, value in amounts.items() if way in ("sum", "max") else ():
            pair = (kept.get(name, 0), value)
            is_largest = way == "max" if name == "g_s" else self.mass_is_yearly
            kept[name] = max(pair) if is_largest else float(f"{sum(pair):.15g}")


def _quietly(cell: Cell) -> float:
    try:
        return parse_number(text_of(cell))
    except ValueError:
        return 0
