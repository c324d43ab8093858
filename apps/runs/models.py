import gzip
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Any, NewType

from django.db import models
from pydantic import TypeAdapter
from pydantic_core import to_json

from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.dispersion.study import Study
from apps.inventory.emissions import EquipmentResult
from apps.inventory.models import Site
from apps.inventory.records import Snapshot, SourceRecord
from apps.inventory.totals import Totals
from apps.norming.result import Norms
from apps.runs.marked import Marked
from apps.runs.result import RunResult, Summary

MARKS = "marks"  # a part derived from the others, and so outside the checksum
# What a Run reads for a page. The sources have no equipment in them; `Readable` says where it is.
SnapshotOutline = NewType("SnapshotOutline", Snapshot)
TotalsOutline = NewType("TotalsOutline", Totals)


class Run(Owned):
    """One calculation of a whole site. Its result never changes, and is read part by part."""

    owner_field = "site"
    regulator_sees = models.Q(issued=True)
    disposable = True

    site = models.ForeignKey(Site, models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField("Номер на объекте", default=0, editable=False)
    created_at = models.DateTimeField("Рассчитано")
    author = models.CharField("Кто запустил", max_length=320)
    program = models.CharField("Версия программы", max_length=40)
    last_change = models.BigIntegerField(default=0)  # the newest log entry that its snapshot had seen
    # The number of log entries that it had seen. None where that is unknown, as for release 1.0.0.
    changes_seen = models.BigIntegerField(null=True, editable=False)
    basis = models.JSONField(default=dict, editable=False)  # a RunBasis
    snapshot_checksum = models.CharField(max_length=64)
    checksum = models.CharField("Контрольная сумма", max_length=64)  # of the snapshot and the results
    brief = models.JSONField(editable=False)  # a Summary
    issued = models.BooleanField("Вошёл в выпущенный том", default=False)
    # An archive's results may have been edited, so an imported run is never reused in place of a new one.
    imported = models.BooleanField("Загружен из архива", default=False)

    class Meta:
        ordering = ["-created_at", "-pk"]
        verbose_name = "расчёт"
        verbose_name_plural = "расчёты"

    def __str__(self) -> str:
        return f"Расчёт № {self.number}"

    def before_save(self, stored: Owned | None, author: str) -> None:
        super().before_save(stored, author)
        if stored is None:
            Site.objects.select_for_update(no_key=True).get(pk=self.site_id)  # two runs may end at once
            # Only old runs are ever dropped, so a number is not given twice.
            self.number = self.site.runs.aggregate(last=models.Max("number", default=0))["last"] + 1

    @cached_property
    def title(self) -> str:
        """What pages call it. An issued run goes by its versions, which is all that a regulator knows."""
        issued = self.issues.order_by("number").values_list("number", flat=True) if self.issued else []
        if not (numbers := [str(number) for number in issued]):
            return str(self)
        return f"Том, {'версия' if len(numbers) == 1 else 'версии'} {', '.join(numbers)}"

    def check_unlocked(self, deleting: bool) -> None:
        if self.issued and self.pk:
            raise InputError(f"{str(self).lower()} вошёл в выпущенный том: его нельзя изменить или удалить")

    @cached_property
    def summary(self) -> Summary:
        return Summary.model_validate(self.brief)

    @property
    def snapshot(self) -> SnapshotOutline:
        """Without the sources' equipment and stamps, which `source` gives."""
        return self._read("snapshot", Snapshot)

    @property
    def totals(self) -> TotalsOutline:
        """Without the sources' equipment, which `source` gives."""
        return self._read("totals", Totals)

    @property
    def norms(self) -> Norms:
        return self._read("norms", Norms)

    @property
    def present(self) -> Study:
        return self._read("present", Study)

    @property
    def accident(self) -> Study | None:
        return self._read("accident", Study | None)

    @property
    def marks(self) -> list[Marked]:
        return self._read(MARKS, list[Marked])

    @property
    def future_sources(self) -> list[str]:
        return self.summary.future_sources

    def source(self, number: str) -> tuple[SourceRecord, list[EquipmentResult]] | None:
        """A source as it was typed, and the sheets of its equipment."""
        part = self._source_part(number)
        if part is None:
            return None
        sheets = [EquipmentResult.model_validate(unit) for unit in part["results"] or []]
        return SourceRecord.model_validate(part["record"]), sheets

    def sheets_of(self, numbers: Iterable[str]) -> Iterator[tuple[str, EquipmentResult]]:
        """The sheets of many sources in one query, each with its source's number."""
        parts = self.parts.filter(name__in=[f"source/{number}" for number in numbers]).order_by("name")
        for data in parts.values_list("data", flat=True):
            part = json.loads(gzip.decompress(data))
            for unit in part["results"] or []:
                yield part["record"]["number"], EquipmentResult.model_validate(unit)

    def hoods_into(self, number: str) -> list[tuple[str, EquipmentResult]]:
        """The equipment of other sources whose hoods lead to this one, each with its own source's number."""
        hoods = []
        for home in (self._source_part(number) or {}).get("hoods_from", []):
            _, units = self.source(home) or (None, [])
            hoods += [(home, unit) for unit in units if unit.hood_source == number]
        return hoods

    def _source_part(self, number: str) -> dict[str, Any] | None:
        data = self.parts.filter(name=f"source/{number}").values_list("data", flat=True).first()
        return None if data is None else dict(json.loads(gzip.decompress(data)))

    def stored(self) -> dict[str, Any]:
        """The whole result as it was stored: what `checksum` is of, and what an archive carries."""
        parts = {part.name: json.loads(gzip.decompress(part.data)) for part in self.parts.exclude(name=MARKS)}
        sources = parts["snapshot"]["sources"]
        details = {source["number"]: parts.pop(f"source/{source['number']}") for source in sources}
        parts["snapshot"]["sources"] = [detail["record"] for detail in details.values()]
        for source in parts["totals"]["sources"]:
            source["equipment"] = details[source["number"]]["results"]
        return parts

    def whole_snapshot(self) -> Snapshot:
        """With all equipment and stamps, as in `RunResult.snapshot`. It reads every part of the run."""
        return Snapshot.model_validate(self.stored()["snapshot"])

    def result(self) -> RunResult:
        return RunResult.model_validate(self.stored())

    def _read(self, name: str, kind: Any) -> Any:
        return parsed_part(self.pk, self.checksum, name, kind)


class RunPart(models.Model):
    """Compressed JSON. A page reads only the parts that it shows."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="parts")
    name = models.CharField(max_length=30)
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "name"], name="one_part_of_a_name")]

    def __str__(self) -> str:
        return f"{self.name} of run {self.run_id}"


def parts_of(run: Run, stored: dict[str, Any], marks: list[Marked]) -> list[RunPart]:
    """The reverse of `Run.stored`. The marks are kept ready, since finding them takes every sheet."""
    snapshot, totals = stored["snapshot"], stored["totals"]
    results = {source["number"]: source["equipment"] for source in totals["sources"]}
    parts = {
        **stored,
        MARKS: [mark.model_dump(mode="json", exclude_defaults=True) for mark in marks],
        "snapshot": {
            **snapshot,
            "sources": [{**s, "equipment": [], "stamps": {}} for s in snapshot["sources"]],
        },
        "totals": {**totals, "sources": [{**source, "equipment": []} for source in totals["sources"]]},
    }
    hoods_from = defaultdict(list)  # it is derived, so `Run.stored` leaves it out
    for home, units in results.items():
        for exit_number in {unit.get("hood_source") for unit in units} - {None, home}:
            hoods_from[exit_number].append(home)
    for source in snapshot["sources"]:
        number = source["number"]
        part = {"record": source, "results": results.get(number), "hoods_from": hoods_from[number]}
        parts[f"source/{number}"] = part
    return [
        RunPart(run=run, name=name, data=gzip.compress(to_json(value), 2)) for name, value in parts.items()
    ]


@lru_cache(maxsize=32)
def parsed_part(run: int, checksum: str, name: str, kind: Any) -> Any:
    """Shared between requests, so never change what it returns. The checksum keeps a reused id apart."""
    data = RunPart.objects.values_list("data", flat=True).get(run=run, name=name)
    return TypeAdapter(kind).validate_json(gzip.decompress(data))
