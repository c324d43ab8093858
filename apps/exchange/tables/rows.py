"""Reads the rows of one sheet into sources."""

import re
from collections import defaultdict
from collections.abc import Mapping

from apps.common.numbers import exact
from apps.documents.reading import Cell, text_of
from apps.documents.reading.headings import WORKSHOP_WORDS, is_numbering, signature
from apps.documents.reading.words import is_blank, looks_numeric, source_number, spaced, squeezed
from apps.exchange.tables import emissions
from apps.exchange.tables.codes import Codes
from apps.exchange.tables.columns import FIELDS, GAS, OWN_COLUMNS, TEXTS
from apps.exchange.tables.drafts import DraftSource, Shop
from apps.exchange.tables.emissions import Cells, Emissions
from apps.exchange.tables.findings import SKIP, Findings
from apps.exchange.tables.layout import Layout
from apps.exchange.tables.left_out import left_out_rows
from apps.exchange.tables.modes import SourceModes
from apps.exchange.tables.numbers import Numbers
from apps.exchange.tables.places import DegreeCells
from apps.exchange.tables.shapes import FLOW
from apps.exchange.tables.workshops import shop_from_text
from apps.geodesy.systems import CoordinateSystem
from apps.reference.records import Substance

SIGNED = ("x_m", "y_m", "x2_m", "y2_m", "temperature_c", "virtual_temperature_c", "angle")
MEASURES = (*SIGNED, "height_m", "diameter_m", "size_m", "mouth_length_m", "mouth_width_m", "width_m", *FLOW)
_TOTAL = re.compile(r"итог|всего|суммапо|общийитог|тотаl$")  # the last is a squeezed «Total»
_GRAND_TOTAL = re.compile(r"(?:итого|всего)(?:по(?:предприят|объект)\w*)?")
_FURNITURE = re.compile(r"продолжение|окончание|таблица|стр(?:аница)?\d|лист\d|примечани")
_NAMED_NUMBER = re.compile(r"(.{0,16}?\d{4})[\s.:–—-]+([^\W\d]{3}.*)")
_RECTANGLE = re.compile(r"([\d.,]+) ?[xх×*] ?([\d.,]+)", re.IGNORECASE)
_DURATION = re.compile(r"(\d{1,4}):([0-5]\d)(?::[0-5]\d)?")  # as Excel saves the format [h]:mm in text


def _in_hours(cell: Cell) -> Cell:
    found = _DURATION.fullmatch(text_of(cell))
    return int(found[1]) + int(found[2]) / 60 if found else cell


class SourceRows:
    comma_is_decimal = False  # known beforehand, whatever the table's numbers show

    def __init__(
        self,
        layout: Layout,
        known: Mapping[str, Substance],
        findings: Findings,
        blocks: Mapping[int, str],
        system: CoordinateSystem | None,
    ) -> None:
        """`blocks` gives the substance of the rows below each row that names one."""
        self.known, self.blocks = known, blocks
        self.degrees = DegreeCells(layout, system, findings) if system else None
        self.layout, self.sheet, self.findings = layout, layout.sheet, findings
        self.index = {name: column.index for name, column in layout.read.items()}
        self.units = {name: FIELDS[column.field] for name, column in layout.read.items()}
        numeric = [index for name, index in self.index.items() if name not in TEXTS]
        numeric += {index for columns in layout.inner_rows.values() for index, _ in columns.values()}
        body = self.sheet.rows[layout.first_row :]
        self.numbers = Numbers(
            (row[i] for row in body for i in numeric if i < len(row)), findings, self.comma_is_decimal
        )
        self.emissions = Emissions(Codes(known, findings), self.number, self.place, findings)
        if mass := layout.read.get("t_year"):
            self.emissions.mass_is_yearly = squeezed(mass.heading).startswith("итогозагод")
        self.modes: dict[str, SourceModes] = defaultdict(SourceModes)
        self.block = max((row for row in blocks if row < layout.first_row), default=None)
        self.renumbered: dict[str, str] = {}
        self.skipping = False  # the rows of a source that the user has left out
        self.header = {signature(row) for row in self.sheet.rows[: layout.first_row]}
        self.sources: dict[str, DraftSource] = {}
        self.source: DraftSource | None = None
        self.shop: Shop | None = None
        self.heading = ""  # a row of text since the last row of data
        self.after_gap = self.in_totals = self.lost = False
        self.grand_total: tuple[int, Cell] | None = None

    def place(self, row: int, name: str) -> str:
        if name in (inner := self.layout.inner_rows.get(row, {})):
            return self.sheet.place(row, inner[name][0])
        if self.block is not None and name in ("code", "substance"):
            return self.sheet.place(max(self.block, 0))
        return self.sheet.place(row, self.index.get(name))

    def read(self) -> list[DraftSource]:
        above = self._merged_from_above()
        numbered = (r for r in reversed(range(len(self.sheet.rows))) if self._numbered(r))
        self.last_numbered = next(numbered, 0)
        left_out, self.bare_rows = left_out_rows(self.layout, self.known, self.blocks, self.findings)
        for row in range(self.layout.first_row, len(self.sheet.rows)):
            if row in self.blocks:
                self.block, self.source, self.lost, self.in_totals = row, None, False, False
            elif row in left_out:
                continue
            elif row in self.layout.inner_rows:
                self._inner_row(row)
            else:
                self.read_row(row, above.get(row, {}))
        for number, modes in self.modes.items():
            if number in self.sources:
                modes.settle(self.sources[number], self.findings)
        if self.grand_total and self.findings.clear:
            self.emissions.check_total(*self.grand_total, self.units["t_year"].factor)
        return list(self.sources.values())

    def _numbered(self, row: int) -> bool:
        return source_number(self.sheet.cell(row, self.index["number"])) is not None

    def _merged_from_above(self) -> dict[int, Cells]:
        """A source's cell holds for every row it covers. An emission's does not, or it would count twice."""
        names = {index: name for name, index in self.index.items() if name not in emissions.FIELDS}
        found: dict[int, Cells] = {}
        for top, left, bottom, _ in self.sheet.merges:
            if top >= self.layout.first_row and left in names and not is_blank(self.sheet.cell(top, left)):
                for row in range(top + 1, bottom + 1):
                    found.setdefault(row, {})[names[left]] = self.sheet.cell(top, left)
        return found

    def _inner_row(self, row: int) -> None:
        cells = {
            name: self.sheet.cell(row, index) for name, (index, _) in self.layout.inner_rows[row].items()
        }
        given = {name: cell for name, cell in cells.items() if not is_blank(cell)}
        if given and self.source:
            self.add_emissions(self.source, row, given)
        elif given and not (self.lost or self.skipping):
            self.findings.fault(self.sheet.place(row), "не указан номер источника")

    def add_emissions(self, source: DraftSource, row: int, cells: Cells) -> None:
        if row in self.bare_rows:
            return
        before = self.emissions.total_g_s
        self.emissions.add(
            source, row, cells if self.block is None else {**cells, "code": self.blocks[self.block]}
        )
        self.modes[source.number].current.g_s += self.emissions.total_g_s - before
        source.origin = source.origin or self.sheet.place(source.rows[0] - 1)

    def read_row(self, row: int, above: Cells) -> None:
        raw = self.sheet.rows[row]
        filled = [cell for cell in raw if not is_blank(cell)]
        cells = {n: raw[i] for n, i in self.index.items() if i < len(raw) and not is_blank(raw[i])}
        if "active" in self.index and (word := self.sheet.cell(row, self.index["active"])) and cells:
            cells["active"] = word  # here «нет» is an answer, and no dash
        if not filled:
            self.after_gap = True
        elif self._is_header(raw, cells):
            pass
        elif total := self._total_label(raw, cells):
            self.in_totals = True
            if _GRAND_TOTAL.fullmatch(total) and "t_year" in cells and "code" not in cells:
                self.grand_total = (row, cells["t_year"])
        elif self._is_text(filled, cells, above):
            self._text_row(row, " ".join(map(text_of, filled)), cells)
        elif cells:
            self._data_row(row, {**above, **cells}, len(filled))

    def _is_header(self, raw: list[Cell], cells: Cells) -> bool:
        if isinstance(rate := cells.get("g_s"), float) and rate % 1:
            return False
        return signature(raw) in self.header or (len(raw) > 4 and is_numbering(raw))

    def _total_label(self, raw: list[Cell], cells: Cells) -> str:
        """«Итоговая труба» is a name, and «всего 2 шт.» beside a source or after its figures is a remark."""
        numbered = source_number(cells.get("number"))
        if numbered and not cells.keys().isdisjoint(MEASURES):
            raw = [cells.get("code"), cells.get("substance")]
        elif numbered and "code" in cells:
            raw = [cells["code"], cells.get("name")]
        else:
            raw = raw[: max(self.index.values()) + 1]
        for cell in raw:
            if isinstance(cell, str) and _TOTAL.match(label := squeezed(cell)):
                is_name = cell == cells.get("name") and "code" in cells and spaced(cell).startswith("итогов")
                if not is_name:
                    return label
        return ""

    def _is_text(self, filled: list[Cell], cells: Cells, above: Cells) -> bool:
        """A workshop, a caption or a signature: nothing in it is a number of ours."""
        if "number" in above or self._number_and_name(cells.get("number")):
            return False
        if len(filled) == 1:
            return not looks_numeric(filled[0]) and not re.match(r"\d{3}|\(\d", text_of(cells.get("code")))
        if cells.keys() <= {"workshop", "workshop_name"}:
            return bool(cells)
        if "g_s" in cells and "/" not in str(cells["g_s"]) and cells.keys() & {"code", "substance"}:
            return False  # «Метан, следы» is an emission that cannot be read
        return not any(looks_numeric(cell) or re.match(r"[#(]?\d", str(cell)) for cell in filled)

    def _text_row(self, row: int, text: str, cells: Cells) -> None:
        if set(cells) == {"equipment"} and self.source and not WORKSHOP_WORDS.search(spaced(text)):
            self.source.equipment.append(text)
        elif set(cells) in ({"name"}, {"substance"}) and not re.match("цех|участок", spaced(text)):
            self.findings.note(self.sheet.place(row), f"текст «{text[:80]}» пропущен")
        elif re.match(r"\d{1,4}\S{1,3}(?: |$)(?<![.)] )", text_of(cells.get("number"))) and len(text) < 8:
            self.open_source(row, cells)
        elif not _FURNITURE.match(squeezed(text)):
            self.heading = text

    def _data_row(self, row: int, cells: Cells, filled: int) -> None:
        if filled == 1 and set(cells) == {"number"} and looks_numeric(cells["number"]):
            text = f"В строке только число {text_of(cells['number'])}. Что это?"
            options = {"source": "номер источника", SKIP: "не данные: пропустить"}
            if self.findings.ask(f"alone:{row + 1}", self.place(row, "number"), text, options) != "source":
                return
        if "number" in cells:
            self.open_source(row, cells)
        elif not self._continues(row, cells):
            return
        self.heading, self.after_gap, self.in_totals = "", False, False
        if self.skipping:
            return
        # A row of no known source is still read, so that all its faults show at once.
        source = self.source or DraftSource("?", self.sheet.place(row), [row + 1, row + 1])
        source.rows[1] = row + 1
        self._take_values(source, row, cells)
        if given := {name: cells[name] for name in emissions.FIELDS if name in cells}:
            if self.source:
                self.add_emissions(source, row, given)
            else:
                for name in given.keys() & {"g_s", "t_year"}:
                    self.number(row, name, given[name])

    @staticmethod
    def _number_and_name(cell: Cell) -> tuple[str, str, str] | None:
        """The number, the workshop and the name that a number's cell holds."""
        if found := source_number(cell):
            return (*found, "")
        named = _NAMED_NUMBER.fullmatch(text_of(cell))
        if named and not re.match("год", named[2]) and (found := source_number(named[1])):
            return (*found, named[2])
        return None

    def _asked_number(self, text: str, place: str) -> tuple[str, str, str] | None:
        """For «41_б» or «0001а», which a user can number anew with no need to edit the file."""
        if looks_numeric(text) or not re.search(r"\d", text) or len(text) > 20:
            self.findings.fault(place, f"«{text[:40]}» — не номер источника: нужно от 1 до 9999")
            return None
        key, asked = f"renumber:{text}", f"«{text}» — не номер источника. Какой номер ему дать?"
        answer = self.findings.ask(
            key, place, asked, {SKIP: "не загружать этот источник"}, "число от 1 до 9999"
        )
        self.skipping = answer == SKIP
        if answer is None or answer == SKIP:
            return None
        found = source_number(answer)
        in_table = (source_number(cell) for _, cell in self.layout.cells_of(self.layout.read["number"]))
        if found is None:
            self.findings.refuse(key, "нужно число от 1 до 9999")
        elif text not in self.renumbered and (
            found[0] in self.renumbered.values() or any(other and other[0] == found[0] for other in in_table)
        ):
            self.findings.refuse(key, f"источник {found[0]} в таблице уже есть")
        else:
            self.renumbered[text] = found[0]
            return found[0], "", ""
        return None

    def open_source(self, row: int, cells: Cells) -> DraftSource | None:
        place, self.skipping = self.place(row, "number"), False
        found = self._number_and_name(cells["number"]) or self._asked_number(text_of(cells["number"]), place)
        if self.heading:
            self.shop = shop_from_text(self.heading)
        if not cells.keys().isdisjoint(("workshop", "workshop_name")):
            self.shop = shop_from_text(
                " ".join(text_of(cells.get(n)) for n in ("workshop", "workshop_name")).strip()
            )
        elif not self.heading and self._no_shop(row):
            self.shop = None
        self.source, self.lost = None, found is None
        if found is None:
            return None
        number, shop_number, name = found
        shop = self.shop or (Shop(shop_number, "") if shop_number else None)
        if number not in self.sources:
            self.sources[number] = DraftSource(number, place, [row + 1, row + 1], workshop=shop)
        self.source = self.sources[number]
        if shop and self.source.workshop and shop != self.source.workshop:
            cause = f"номер {number} уже занят в другом цехе ({self.source.place}); нужен другой"
            self.findings.fault(place, cause)
            self.source, self.lost = None, True
        if name:
            cells.setdefault("name", name)
        return self.source

    def _no_shop(self, row: int) -> bool:
        """An empty cell continues the workshop above, but a dash says that there is none."""
        columns = (self.index[name] for name in ("workshop", "workshop_name") if name in self.index)
        return any(self.sheet.cell(row, column) is not None for column in columns)

    def _continues(self, row: int, cells: Cells) -> bool:
        """Whether a row with no source number belongs to the source above."""
        place, source = self.place(row, "number"), self.source
        has_emission = not cells.keys().isdisjoint(emissions.FIELDS)
        own = [name for name in (*MEASURES, "name") if name in cells]
        if self.in_totals and not own:
            if has_emission and row < self.last_numbered and not self.emissions.is_sum(cells):
                self.findings.note(self.sheet.place(row), "строка стоит под итогом и не прочитана")
            return False
        if self.lost:
            return True
        if source is None or any(name not in source.places for name in own if name != "name"):
            self.findings.fault(place, "не указан номер источника")
            self.source, self.lost = None, True
            return True
        is_last_sum = row > self.last_numbered and has_emission and not own and self.emissions.is_sum(cells)
        if is_last_sum and cells.keys().isdisjoint(("code", "substance")):
            return False
        if has_emission and (self.heading or (is_last_sum and self.after_gap)):
            text = f"Эта строка и следующие отделены от источника {source.number}. Они относятся к нему?"
            options = {"source": "да, это его выбросы", SKIP: "нет, это итоги: пропустить"}
            if self.findings.ask(f"apart:{row + 1}", self.sheet.place(row), text, options) != "source":
                self.in_totals, self.heading = True, ""
                return False
        return True

    def _take_values(self, source: DraftSource, row: int, cells: Cells) -> None:
        if "equipment" in cells:
            source.equipment.append(text_of(cells["equipment"]))
        if "hours_year" in cells:
            lines = (
                [cells["hours_year"]]
                if isinstance(cells["hours_year"], float)
                else str(cells["hours_year"]).split("\n")
            )
            hours = [self.number(row, "hours_year", _in_hours(line)) or 0 for line in lines if line]
            source.hours_year = max(source.hours_year or 0, *hours) or None
            source.places["hours_year"] = self.place(row, "hours_year")
        if self.degrees:
            cells = self.degrees.in_metres(row, cells)
        modes = self.modes[source.number]
        if given_gas := {name: self.number(row, name, cells[name]) for name in GAS if name in cells}:
            places = {name: self.place(row, name) for name in given_gas}
            source.places = places | source.places
            modes.enter({name: value for name, value in given_gas.items() if value is not None}, places)
        for name in dict.fromkeys(("name", "kind", "area_number", "area_name", *MEASURES, *OWN_COLUMNS)):
            # Modes may be named apart, and a source's equipment may stand in several parts of a workshop.
            may_differ = name.startswith("area") or (name == "name" and len(modes.all) > 1)
            if name not in cells or name in GAS or (may_differ and name in source.values):
                continue
            sides = _RECTANGLE.fullmatch(text_of(cells[name])) if name in ("diameter_m", "size_m") else None
            given = {"mouth_length_m": sides[1], "mouth_width_m": sides[2]} if sides else {name: cells[name]}
            for target, cell in given.items():
                value = text_of(cell) if name in TEXTS else self.number(row, name, cell)
                self.take(source, target, value, row, name)

    def take(self, source: DraftSource, name: str, value: Cell, row: int, column: str = "") -> None:
        """`column` is the field whose cell gave the value, if that is another."""
        place = self.place(row, column or name)
        first = source.places.setdefault(name, place)
        if value is not None and (kept := source.values.setdefault(name, value)) != value and self.source:
            shown = f"«{text_of(kept)[:60]}» ({first})"
            hint = "" if self._numbered(row) else "; если это другой источник, укажите его номер"
            self.findings.fault(place, f"у источника {source.number} здесь уже стоит {shown}{hint}")

    def number(self, row: int, name: str, cell: Cell) -> float | None:
        """In the product's unit; None after a fault or a question."""
        inner = self.layout.inner_rows.get(row)
        unit = FIELDS[inner[name][1]] if inner else self.units.get(name, FIELDS[name])
        try:
            value = cell if isinstance(cell, float) else self.numbers.read(cell, self.place(row, name))
            if value is not None and abs(value) > 1e12:
                raise ValueError(f"{exact(value)} — слишком большое число")
            if value is not None and value < 0 and name not in SIGNED:
                raise ValueError(f"{exact(value)} — значение не может быть отрицательным")
        except ValueError as error:
            self.findings.fault(self.place(row, name), str(error))
            return None
        if value is None or not unit.target:
            return value
        return float(f"{value * unit.factor + unit.shift:.12g}")
