"""Our own table of sources. Nothing in it is guessed, so that it reads back just as it was written."""

from typing import Any

from apps.common.numbers import exact
from apps.documents.reading import Cell, text_of
from apps.documents.reading.words import is_blank, source_number, squeezed
from apps.exchange.tables.columns import EMITTED, JET_WORDS, TEXTS
from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.emissions import Cells
from apps.exchange.tables.findings import Findings
from apps.exchange.tables.rows import SourceRows
from apps.exchange.tables.workshops import shop_from_own_text

# For each field, the first words of each of its values.
_CHOICES: dict[str, dict[Any, tuple[str, ...]]] = {
    "jet": {jet: (words, jet) for jet, words in JET_WORDS.items()},
    "active": {
        True: ("да", "действует", "истина", "1", "true", "yes"),
        False: ("нет", "не действует", "ликвидирован", "ложь", "0", "false", "no"),
    },
    "season": {
        "summer": ("только летом", "лет", "summer"),
        "winter": ("только зимой", "зим", "winter"),
        "": ("круглый год", "весь год", "круглогодично", "постоянно"),
    },
}
_NOT_OF_SOURCE = {"number", "workshop", "workshop_name", "equipment", "hours_year", "kind", *EMITTED}
_NOT_OF_SOURCE |= {"size_m", "angle"}  # these only make sense in others' tables


def settle_own_columns(source: DraftSource, findings: Findings) -> None:
    """Turns the year and the words of the source's choices into their values."""
    values = source.values
    if (year := values.get("first_year")) is not None:
        values["first_year"] = int(year)
        if not year.is_integer():
            findings.fault(source.places["first_year"], f"{exact(year)} — не год")
    for name, choices in _CHOICES.items():
        if not values.get(name):
            continue
        typed = squeezed(values.pop(name))
        found = [value for value, words in choices.items() if typed.startswith(tuple(map(squeezed, words)))]
        if found:
            values[name] = found[0]
        else:
            allowed = "; ".join(words[0] for words in choices.values())
            findings.fault(source.places[name], f"допустимые значения: {allowed}")


def _verbatim(cell: Cell) -> str:
    return cell if isinstance(cell, str) else text_of(cell)


class OwnRows(SourceRows):
    """A blank cell clears its field, and a text is kept to the letter, even «Итого» or «нет»."""

    comma_is_decimal = True

    def read(self) -> list[DraftSource]:
        sources = super().read()
        for source in sources:
            if not source.values:  # only its emissions were left in the table
                continue
            for name in self.index.keys() - _NOT_OF_SOURCE - {"active", "jet"}:
                source.values.setdefault(name, "" if name in TEXTS else None)
            if "workshop" in self.index and source.workshop is None:
                source.values["workshop"] = None
        return sources

    def read_row(self, row: int, above: Cells) -> None:
        raw = self.sheet.rows[row]
        cells = {name: raw[i] for name, i in self.index.items() if i < len(raw) and raw[i] is not None}
        if not source_number(cells.get("number")):
            super().read_row(row, above)
            return
        source = self.open_source(row, {"number": cells["number"]})
        if source is None:
            return
        source.rows[1] = row + 1
        if not is_blank(cells.get("workshop")):
            source.workshop = shop_from_own_text(_verbatim(cells["workshop"]))
        for name, cell in cells.items():
            if name in TEXTS - _NOT_OF_SOURCE:
                self.take(source, name, _verbatim(cell), row)
            elif name not in _NOT_OF_SOURCE and not is_blank(cell):
                self.take(source, name, self.number(row, name, cell), row)
        if given := {name: cells[name] for name in EMITTED if not is_blank(cells.get(name))}:
            self.add_emissions(source, row, given)
