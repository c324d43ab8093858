"""Substance codes in cells. What is not a known code is a question, with the likely answers."""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property, lru_cache

from apps.common.text import four_digits
from apps.documents.reading import Cell, text_of
from apps.documents.reading.words import is_blank, squeezed, with_zeros
from apps.exchange.tables.findings import SKIP as SKIP
from apps.exchange.tables.findings import Findings
from apps.reference.names import other_names
from apps.reference.records import Substance

MOST_SUGGESTED = 50  # questions that get a search for similar names, which is slow
_ALONE = re.compile(r"(\d{1,4})(?:[.,]0+)?")
_CODE_FIRST = re.compile(r"(?:(\d{3,4})|[(\[](\d{4})[)\]])(?:\s*[-–—.:]\s*|\s+)(\D.*|\d[,-].*)")
_CODE_LAST = re.compile(r"(.*\S)\s*[(\[](?:код )?(\d{4})[)\]]")
_POSITION = re.compile(r"\((\d{1,3})\)\s*(.*)")


def split_code(text: str) -> tuple[str, str]:
    """The code, or "", and the name that shares its cell."""
    text = with_zeros(text[:400])
    if found := _ALONE.fullmatch(re.sub(r"^([1-9])[ ,](\d{3})$", r"\1\2", text).strip("[]")):
        return found[1].zfill(4), ""
    if found := _CODE_FIRST.fullmatch(text):
        return (found[1] or found[2]).zfill(4), found[3]
    if found := _CODE_LAST.fullmatch(text):
        return found[2], found[1]
    return "", text


class Codes:
    def __init__(self, known: Mapping[str, Substance], findings: Findings) -> None:
        self._known, self._findings = known, findings
        self._settled: dict[tuple[Cell, Cell], str | None] = {}

    def read(self, code: Cell, name: Cell, place: str) -> str | None:
        """A known code, SKIP, or None while the question is open."""
        if (code, name) not in self._settled:
            self._settled[code, name] = self._read(
                "" if is_blank(code) else text_of(code), text_of(name), place
            )
        return self._settled[code, name]

    def _read(self, typed: str, named: str, place: str) -> str | None:
        code, name = split_code(typed or named)
        name = (named if typed and named else name)[:200]
        if code in self._known:
            own, spelt = self._known[code], squeezed(name)
            # Its own names come first, since most tables then never need those of the whole directory.
            if spelt in squeezed(own.name) or spelt in _spellings(own.name, *other_names(own)):
                return code
            if not (others := self._by_name.get(spelt)):
                return code
            text = f"Код {code} — это «{own.name}», а в таблице «{name}». Что верно?"
            return self._ask(f"code:{code} {name}", place, text, [code, *others])
        position = _POSITION.fullmatch(typed or named)
        likely = self._like(position[2] or name if position else name)
        if position:
            likely += [s.code for s in self._known.values() if s.position == int(position[1])]
            text = f"«{position[0][:200]}»: в скобках, похоже, не код, а номер в перечне. Какое это вещество?"
        elif code:
            text = f"Кода {code}{f' («{name}»)' if name else ''} нет в справочнике. Какое это вещество?"
        else:
            text = f"«{(typed or name)[:200]}» — не код вещества. Какое это вещество?"
        subject = code or " ".join(dict.fromkeys(filter(None, [typed[:200], name])))
        return self._ask(f"code:{subject}", place, text, likely)

    def _ask(self, key: str, place: str, text: str, likely: list[str]) -> str | None:
        options = {code: f"{code} {self._known[code].name}" for code in likely[:6]}
        answer = self._findings.ask(key, place, text, {**options, SKIP: "не загружать его"}, "другой код")
        if answer is None or answer == SKIP:
            return answer
        try:
            code = four_digits(split_code(answer)[0] or answer)
        except ValueError as error:
            self._findings.refuse(key, str(error))
            return None
        if code not in self._known:
            self._findings.refuse(key, f"кода {code} нет в справочнике")
            return None
        return code

    def _like(self, name: str) -> list[str]:
        names = [squeezed(name)]
        if names[0] and names[0] not in self._by_name and len(self._findings.questions) < MOST_SUGGESTED:
            names = difflib.get_close_matches(names[0], self._by_name, cutoff=0.75)
        return [code for found in names for code in self._by_name.get(found, [])]

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for code, substance in self._known.items():
            for name in _spellings(substance.name, *other_names(substance)):
                found[name].append(code)
        return dict(found)


@lru_cache(maxsize=8192)  # room for the whole directory, which every table is read against
def _spellings(full_name: str, *common_names: str) -> frozenset[str]:
    """The full name, the name before its brackets, each synonym in them, and the common names."""
    head, _, synonyms = full_name.partition(" (")
    names = map(squeezed, (full_name, head, *synonyms.split(";"), *common_names))
    # Anything shorter is a valency or an isomer's letter.
    return frozenset(name for name in names if len(name) > 3)
