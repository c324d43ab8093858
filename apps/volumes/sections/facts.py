"""A run and its extras, with the look-ups that many sections need."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from apps.documents.model import Block, Bullets, Note, Paragraph
from apps.inventory.emissions import EquipmentResult
from apps.inventory.records import EquipmentRecord, SourceRecord
from apps.inventory.totals import SourceResult
from apps.methods.core import UNCHECKED
from apps.runs.result import RunResult
from apps.volumes.extras import VolumeExtras

BULLETS = ("- ", "– ", "— ", "• ")


class Unit(NamedTuple):
    """One piece of equipment, as typed and as computed."""

    source: SourceRecord
    record: EquipmentRecord
    result: EquipmentResult

    @property
    def number(self) -> str:
        return f"{self.source.number}/{self.record.number}"

    @property
    def is_accident(self) -> bool:
        return self.result.release == "accident"


class Facts:
    def __init__(self, result: RunResult, extras: VolumeExtras) -> None:
        self.result, self.extras = result, extras
        self.snapshot, self.totals, self.norms = result.snapshot, result.totals, result.norms
        self.site, self.study = result.snapshot.site, result.present
        self.permanent, self.temporary = result.norms.permanent_term, result.norms.temporary_term
        self.period = f"{self.norms.years[0]}–{self.norms.years[-1]}"
        self.standard = "ОНД-86" if self.site.standard == "ond-86" else "МРР-2017"
        self._shops = {shop.number: shop.name for shop in self.snapshot.workshops}

    @cached_property
    def units(self) -> list[Unit]:
        """Of the active sources, by source number."""
        found = []
        for computed in sorted(self.totals.sources, key=lambda source: source.number):
            source = self.snapshot.source[computed.number]
            records = {record.number: record for record in source.equipment}
            found += [Unit(source, records[result.number], result) for result in computed.equipment]
        return found

    @cached_property
    def emitting(self) -> list[tuple[SourceRecord, SourceResult]]:
        """The sources that emit in normal operation, by workshop and then by number."""
        order = {number: index for index, number in enumerate(self._shops)}
        pairs = [(self.snapshot.source[one.number], one) for one in self.totals.sources if one.variants]
        return sorted(pairs, key=lambda pair: (order.get(pair[0].workshop or "", len(order)), pair[0].number))

    @cached_property
    def normed(self) -> set[str]:
        return {row.code for row in self.norms.substances if row.normed}

    def workshop(self, source: SourceRecord) -> str:
        return f"{source.workshop} {self._shops.get(source.workshop, '')}".strip() if source.workshop else ""

    def workshop_name(self, source: SourceRecord) -> str:
        return self._shops.get(source.workshop or "", "")

    def mode_numbers(self, modes: list[str]) -> str:
        """As in the table of modes."""
        return ", ".join(str(self.totals.modes.index(mode) + 1) for mode in modes) or "все"

    def full_name(self, code: str) -> str:
        """Of a substance or a summation group."""
        if code in self.snapshot.substance:
            return self.snapshot.substance[code].name
        members = next((group.members for group in self.snapshot.groups or [] if group.code == code), [])
        return f"Группа суммации {' + '.join(members)}".strip()

    def name(self, code: str) -> str:
        """For narrow columns: without the synonyms in brackets, unless they tell two substances apart."""
        return self._short_names.get(code) or self.full_name(code)

    def coded(self, code: str) -> str:
        return f"{code} {self.name(code)}"

    @cached_property
    def _short_names(self) -> dict[str, str]:
        names = {one.code: _without_synonyms(one.name) for one in self.snapshot.substances}
        uses = Counter(names.values())
        return {code: name for code, name in names.items() if uses[name] == 1}

    def text(self, topic: str, otherwise: str = "") -> list[Block]:
        """What the ecologist wrote on a topic."""
        text = self.extras.texts.get(topic, "").strip() or otherwise
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        return [
            Bullets([line[2:].strip() for line in run]) if listed else Paragraph("\n".join(run))
            for listed, run in groupby(lines, lambda line: line.startswith(BULLETS))
        ]

    def unchecked(self, topic: str) -> Iterator[Note]:
        """The rules of `Norms.unchecked` that a section rests on."""
        for rule in self.norms.unchecked:
            if rule.topic == topic:
                yield Note(f"{rule.text.rstrip('.')} ({UNCHECKED}).")


def working_hours(unit: EquipmentResult) -> float | None:
    """A year. Salvos that were given no hours last as long as all their releases."""
    if unit.hours_year is None and unit.salvo:
        return float(f"{unit.salvo.times_year * unit.salvo.duration_s / 3600:.4g}")
    return unit.hours_year


def _without_synonyms(name: str) -> str:
    depth = 0
    for index in reversed(range(len(name)) if name.endswith(")") else ()):
        depth += (name[index] == ")") - (name[index] == "(")
        if not depth:
            # What a mass is reckoned as belongs to the name.
            stays = name[index - 1 : index] != " " or "пересч" in name[index:]
            return name if stays else _without_synonyms(name[:index].rstrip())
    return name
