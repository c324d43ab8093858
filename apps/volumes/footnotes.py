"""The marks of one document: each is said once, in the annex, and a small sign stands where it is used."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from apps.common.text import UNCHECKED, capital
from apps.inventory.sheets import is_ready_values
from apps.reference.confirmations import RULE, by_key, rule_claim
from apps.reference.records import ConfirmationRecord, ValueClaim
from apps.runs.marks import KINDS, Marked, is_background, marks_of
from apps.runs.result import RunResult
from apps.volumes.advice import without_advice
from apps.volumes.citations import short_name

READY_VALUES = "Выбросы, заданные готовыми значениями"
# By the letter of the sign, in the order of the annex. The letters must differ at a glance in small type.
HEADINGS = {
    "Д": "Задано или заменено пользователем",
    "Н": capital(UNCHECKED),
    "К": "Исправлены опечатки документов",
    "С": "Сверено предприятием с официальным текстом",
    "Р": "Замечания к расчётам",
}
LETTERS = {"override": "Д", "user": "Д", "unchecked": "Н", "corrected": "К"}
DOUBT = re.compile(
    r" Исправление не сверено с официальным текстом\."
    r"|\s*\(не сверен[оаы]? с официальным текстом\)"
    r"|[,;]?\s*не сверен[оаы]? с официальным текстом"
)


@dataclass
class Footnote:
    """One row of the annex. Its lists hold no repeats."""

    letter: str
    number: int
    head: str  # markup
    texts: list[str] = field(default_factory=list)
    markup: bool = False  # in the texts
    units: list[str] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    claims: list[ValueClaim] = field(default_factory=list)

    @property
    def sign(self) -> str:
        return f"{self.letter}{self.number}"


class Footnotes:
    """Numbers the footnotes of each letter in the order in which the sections ask for them."""

    def __init__(self, result: RunResult, confirmations: Iterable[ConfirmationRecord], working: bool) -> None:
        self._result, self._working = result, working
        self.confirmed = by_key(confirmations)
        self._found: dict[tuple[str, ...], Footnote] = {}
        self._counts = Counter[str]()

    @cached_property
    def marks(self) -> list[Marked]:
        return marks_of(self._result)

    @cached_property
    def _by_step(self) -> dict[tuple[str, int | None, str], list[Marked]]:
        found: dict[tuple[str, int | None, str], list[Marked]] = {}
        for mark in self.marks:
            found.setdefault((mark.source, mark.equipment, mark.anchor), []).append(mark)
        return found

    @cached_property
    def _by_sheet(self) -> dict[tuple[str, int | None], list[Marked]]:
        found: dict[tuple[str, int | None], list[Marked]] = {}
        for mark in self.marks:
            if mark.anchor:
                found.setdefault((mark.source, mark.equipment), []).append(mark)
        return found

    @cached_property
    def _ready_units(self) -> set[str]:
        return {
            f"{source.number}/{unit.number}"
            for source in self._result.totals.sources
            for unit in source.equipment
            if is_ready_values(unit.sheet)
        }

    def marks_at(self, source: str = "", equipment: int | None = None, anchor: str = "") -> list[Marked]:
        """Of the site itself, of a source, of a piece of equipment, or of one line of its sheet."""
        return self._by_step.get((source, equipment, anchor), [])

    def marks_on(self, source: str, equipment: int) -> list[Marked]:
        """Of all the lines of one sheet."""
        return self._by_sheet.get((source, equipment), [])

    def at_place(self, place: str, *whats: str) -> str:
        """The sign of the site's marks at a place such as «Вещество 0301»: of all, or of the named values."""
        own = (mark for mark in self.marks_at() if mark.place == place)
        return self.sign(mark for mark in own if not whats or mark.what in whats)

    def sign(self, marks: Iterable[Marked]) -> str:
        """To append to a text: « [Н3]», or the marks' own words in the working copy. May be empty."""
        marks = list(marks)
        signs = [self._note(mark).sign for mark in marks]
        if not signs:
            return ""
        if self._working:
            return f" ({'; '.join(dict.fromkeys(map(self.words, marks)))})"
        return f"\xa0[{', '.join(dict.fromkeys(signs))}]"

    def words(self, mark: Marked) -> str:
        if confirmation := self.confirmation(mark):
            corrected = f"{KINDS[mark.kind]}; " if mark.kind == "corrected" else ""
            return f"{corrected}сверено: {confirmation.document}"
        return KINDS[mark.kind]

    def confirmation(self, mark: Marked) -> ConfirmationRecord | None:
        return self.confirmed.get(mark.claim.key) if mark.claim else None

    def rule(self, text: str) -> str:
        """The sign of a rule that was not checked against its official text."""
        mark = Marked(kind="unchecked", place="", what=RULE, note=text, claim=rule_claim(text))
        return self.sign([mark])

    def signed(self, text: str) -> str:
        """Each «не сверено с официальным текстом» becomes the sign of the words of its line before it."""
        *doubted, rest = DOUBT.split(text)
        rules = (part + self.rule(part.rpartition("\n")[2].lstrip(".;, ")) for part in doubted)
        return "".join(rules) + rest

    def warning(self, text: str, unit: str) -> str:
        """The bare sign of a sheet's warning. Advice that states no fact has none."""
        fact = without_advice(text)
        if not fact:
            return ""
        if DOUBT.split(fact)[1:] == ["."]:  # the warning says only that something is unchecked
            rule = DOUBT.sub("", fact)
            note = self._note(
                Marked(kind="unchecked", place="", what=RULE, note=rule, claim=rule_claim(rule))
            )
        else:
            note = self._entry("Р", (fact,), "Замечание")
            note.texts, note.markup = [fact], True
        _add(note.units, unit)
        return note.sign

    def gathered(self, *, everything: bool = False) -> list[Footnote]:
        """Those whose signs were asked for. With `everything`, all the other marks of the run as well."""
        if everything:
            self.sign(self.marks)
        order = list(HEADINGS)
        return sorted(self._found.values(), key=lambda note: (order.index(note.letter), note.number))

    def _entry(self, letter: str, key: tuple[str, ...], head: str) -> Footnote:
        if (letter, *key) not in self._found:
            self._counts[letter] += 1
            self._found[letter, *key] = Footnote(letter, self._counts[letter], head)
        return self._found[letter, *key]

    def _note(self, mark: Marked) -> Footnote:
        confirmation = self.confirmation(mark)
        letter = "С" if confirmation else LETTERS[mark.kind]
        if letter == "Н" and not mark.claim:  # an approximation, which no official text could confirm
            letter = "Р"
        if mark.anchor:
            note = self._sheet_note(letter, mark, confirmation)
        elif mark.claim and mark.claim.subject == RULE:
            note = self._entry(letter, (mark.claim.key,), RULE)
            note.texts = [f"{mark.claim.value}.", *_witness(confirmation)]
        elif is_background(mark):
            note = self._entry(letter, (mark.note,), "Фоновые концентрации")
            note.texts, note.places = [capital(mark.note)], ["Раздел 3.2"]
        elif mark.claim and not mark.source:
            note = self._directory_note(letter, mark, confirmation)
        else:
            said = [capital(mark.value), capital(DOUBT.sub("", mark.note))]
            note = self._entry(letter, (mark.what, *said), mark.what)
            note.texts = [*filter(None, said), *_witness(confirmation)]
            _add(note.places, _where(mark))
        if mark.claim and mark.claim not in note.claims:
            note.claims.append(mark.claim)
        return note

    def _sheet_note(self, letter: str, mark: Marked, confirmation: ConfirmationRecord | None) -> Footnote:
        unit = f"{mark.source}/{mark.equipment}"
        if mark.claim:
            note = self._entry(letter, (mark.claim.key,), mark.what)
            said = mark.value if mark.anchor.startswith("input") else mark.claim.value
            said = re.sub(r" Редакция расчёта \S+$", "", DOUBT.sub("", said) if confirmation else said)
            note.texts = [f"{short_name(mark.claim.subject)}: {said}", *_witness(confirmation)]
            note.markup = True
        else:
            # Every figure of ready values is the user's, so together they take one row.
            what = READY_VALUES if unit in self._ready_units else mark.what
            note = self._entry(letter, (what,), what)
            is_alike = what != READY_VALUES and note.texts in ([], [mark.value])
            note.texts = [mark.value if is_alike else "Значения даны в расчётах выбросов."]
        _add(note.units, unit)
        return note

    def _directory_note(self, letter: str, mark: Marked, confirmation: ConfirmationRecord | None) -> Footnote:
        """All the values of one substance or group that share an origin take one row."""
        origin = _witness(confirmation) or [capital(without_advice(DOUBT.sub("", _plain_origin(mark.note))))]
        note = self._entry(letter, (mark.place, *origin), mark.place)
        values = note.texts[0].split("; ") if note.texts else []
        for part in f"{mark.what} — {mark.value}".split("; "):
            _add(values, part)
        note.texts = ["; ".join(values), *filter(None, origin)]
        return note


def _plain_origin(text: str) -> str:
    """The directory's words about an origin, without their call to check it."""
    return re.sub(r", сверьте .*", "", text.removeprefix("источники расходятся: "))


def _witness(confirmation: ConfirmationRecord | None) -> list[str]:
    return [capital(confirmation.witness)] if confirmation else []


def _add(items: list[str], item: str) -> None:
    if item not in items:
        items.append(item)


def _where(mark: Marked) -> str:
    if mark.equipment is not None:
        return f"ИВ {mark.source}/{mark.equipment} «{mark.place}»"
    if mark.source and mark.place == "Параметры источника":
        return f"Источник {mark.source}"
    return f"Источник {mark.source}. {mark.place}" if mark.source else mark.place
