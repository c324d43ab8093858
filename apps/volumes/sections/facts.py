"""A run and its extras, with the look-ups that many sections need."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from apps.documents.model import Block, Illustration, Note
from apps.external.comparing import ExternalCheck, current_checks
from apps.inventory.emissions import EquipmentResult
from apps.inventory.hoods import Feed, feeds_of
from apps.inventory.records import CleaningRecord, EquipmentRecord, SourceRecord
from apps.inventory.totals import SourceResult
from apps.reference.confirmations import rule_claim
from apps.runs import labels
from apps.runs.result import RunResult, State
from apps.volumes.extras import AttachmentRecord, VolumeExtras
from apps.volumes.footnotes import DOUBT, Footnotes
from apps.volumes.texts import BULLETS as BULLETS  # release 1.0.0 defined it here
from apps.volumes.texts import blocks_of, picture_titles

SECOND_HAND = re.compile(r";? в передаче сторонн|; формулы по распечатке| \(не сверено")
FEED_PARTS = {"whole": "", "hood": "местный отсос", "room": "помимо местного отсоса"}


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

    @property
    def is_future(self) -> bool:
        return self.result.first_year is not None


class Facts:
    def __init__(self, result: RunResult, extras: VolumeExtras, *, working: bool = False) -> None:
        self.result, self.extras, self.working = result, extras, working
        self.snapshot, self.totals, self.norms = result.snapshot, result.totals, result.norms
        self.site, self.study = result.snapshot.site, result.present
        self.permanent, self.temporary = result.norms.permanent_term, result.norms.temporary_term
        self.period = f"{self.norms.years[0]}–{self.norms.years[-1]}"
        self.standard = "ОНД-86" if self.site.standard == "ond-86" else "МРР-2017"
        self.footnotes = Footnotes(result, extras.confirmations, working)
        self._shops = {shop.number: shop.name for shop in self.snapshot.workshops}

    @cached_property
    def external(self) -> dict[State, ExternalCheck]:
        """The states that a current run in a reviewed program covers."""
        return current_checks(self.result, self.extras.external)

    @cached_property
    def units(self) -> list[Unit]:
        """Of the active sources, by source number, with those that are still to be commissioned."""
        found = []
        for computed in sorted(self.totals.sources, key=lambda source: source.number):
            source = self.snapshot.source[computed.number]
            records = {record.number: record for record in source.equipment}
            found += [Unit(source, records[result.number], result) for result in computed.equipment]
        return found

    @cached_property
    def present_units(self) -> list[Unit]:
        return [unit for unit in self.units if not unit.is_future]

    def feeds(self, number: str) -> list[tuple[Unit, Feed]]:
        """What leaves by a source in normal operation today: its own equipment, and others' hoods."""
        return [
            (self._units_by_number[feed.home, feed.unit.number], feed)
            for feed in self.totals.feeds(number)
            if feed.unit.release != "accident"
        ]

    def later_feeds(self, number: str) -> list[tuple[Unit, Feed]]:
        """The same once everything is commissioned."""
        return [
            (unit, feed)
            for unit in self.units
            for feed in feeds_of(unit.source.number, unit.result, self.totals.source)
            if feed.exit == number and not unit.is_accident
        ]

    @cached_property
    def _units_by_number(self) -> dict[tuple[str, int], Unit]:
        return {(unit.source.number, unit.record.number): unit for unit in self.units}

    @cached_property
    def emitting(self) -> list[tuple[SourceRecord, SourceResult]]:
        """The sources that emit in normal operation, by workshop and then by number."""
        order = {number: index for index, number in enumerate(self._shops)}
        pairs = [(self.snapshot.source[one.number], one) for one in self.totals.sources if one.variants]
        return sorted(pairs, key=lambda pair: (order.get(pair[0].workshop or "", len(order)), pair[0].number))

    @cached_property
    def normed(self) -> set[str]:
        return {row.code for row in self.norms.substances if row.normed}

    @cached_property
    def group_numbers(self) -> dict[str, int]:
        """As in the table of equipment groups, which lists those that have equipment."""
        used = {unit.record.group for unit in self.units}
        names = [group.name for group in self.snapshot.equipment_groups if group.name in used]
        return {name: number for number, name in enumerate(names, 1)}

    def workshop(self, source: SourceRecord) -> str:
        return f"{source.workshop} {self._shops.get(source.workshop, '')}".strip() if source.workshop else ""

    def workshop_name(self, source: SourceRecord) -> str:
        return self._shops.get(source.workshop or "", "")

    def mode_numbers(self, modes: list[str]) -> str:
        """As in the table of modes."""
        return ", ".join(str(self.totals.modes.index(mode) + 1) for mode in modes) or "все"

    def full_name(self, code: str) -> str:
        """Of a substance or a summation group."""
        return labels.name_of(self.snapshot, code)

    def name(self, code: str) -> str:
        """For narrow columns: without the synonyms in brackets, unless they tell two substances apart."""
        return self._short_names.get(code) or self.full_name(code)

    def coded(self, code: str) -> str:
        return f"{code} {self.name(code)}"

    @cached_property
    def _short_names(self) -> dict[str, str]:
        return labels.short_names(self.snapshot)

    def text(self, topic: str, otherwise: str = "") -> list[Block]:
        """What the ecologist wrote on a topic."""
        return blocks_of(self.extras.texts.get(topic, "").rstrip() or otherwise, self._picture)

    def _picture(self, title: str) -> Illustration | None:
        found = self.extras.picture(title)
        return Illustration(self.extras.content(found), f"Рисунок — {title}") if found else None

    @cached_property
    def scans(self) -> list[AttachmentRecord]:
        """The attachments of the annex: all but the pictures that stand in a text."""
        titles = [title for text in self.extras.texts.values() for title in picture_titles(text)]
        placed = [self.extras.picture(title) for title in titles]
        return [one for one in self.extras.attachments if one not in placed]

    def annex(self, key: str) -> str:
        """The number of an annex after Д: "scans", "external" or "marks". An absent one takes no letter."""
        present = {"scans": self.scans, "external": self.external}
        before = list(present)[: [*present, "marks"].index(key)]
        return f"Приложение {'ЕЖИ'[sum(bool(present[one]) for one in before)]}"

    def unchecked(self, topic: str) -> Iterator[Note]:
        """The rules of `Norms.unchecked` that a section rests on."""
        for rule in self.norms.unchecked:
            if rule.topic == topic:
                yield Note(f"{rule.text.rstrip('.')}{self.footnotes.rule(rule.text)}.")

    def signed(self, text: str) -> str:
        """A text of ours, in which each «не сверено с официальным текстом» becomes a reference sign."""
        return self.footnotes.signed(text)

    def document(self, name: str) -> str:
        """A sheet's document, with a sign in place of what its name admits about how it was read."""
        title = SECOND_HAND.split(name, maxsplit=1)[0].rstrip(".")
        is_open = self.working and rule_claim(DOUBT.sub("", name)).key not in self.footnotes.confirmed
        sign = self.document_sign(name)
        return name.rstrip(".") if is_open else title + sign

    def document_sign(self, name: str) -> str:
        return self.footnotes.rule(DOUBT.sub("", name)) if SECOND_HAND.search(name) else ""

    def advice(self, text: str) -> list[Block]:
        """A word to the author, which only the working copy prints."""
        return [Note(text)] if self.working else []


def working_hours(unit: EquipmentResult) -> float | None:
    """A year. Salvos that were given no hours last as long as all their releases."""
    if unit.hours_year is None and unit.salvo:
        return float(f"{unit.salvo.times_year * unit.salvo.duration_s / 3600:.4g}")
    return unit.hours_year


def feed_cleaning(unit: Unit, feed: Feed) -> list[CleaningRecord]:
    """The gas cleaning of equipment with a hood stands on the hood."""
    return [] if feed.part == "room" else unit.record.cleaning
