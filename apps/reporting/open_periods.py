"""Computes a site's open periods from the database.

Any edit makes the next page do this again. So the rows are read as plain columns, with their JSON unparsed,
and serve as keys: only equipment whose own columns changed is parsed and computed.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from django.db.models import TextField
from django.db.models.functions import Cast

from apps.inventory.models import Cleaning, Equipment, Site
from apps.inventory.models.equipment import context_of
from apps.inventory.records import CleaningRecord, EquipmentRecord
from apps.reporting.actuals import REMEMBERED_OUTCOMES, remembered_outcome, setting_of
from apps.reporting.ledger import Figures
from apps.reporting.models import Activity, Period

Row = tuple[Any, ...]
JSON_FIELDS = ("inputs", "modes")
PLAIN_FIELDS = [
    name for name in EquipmentRecord.model_fields if name not in (*JSON_FIELDS, "cleaning", "stamps")
]
CLEANING_FIELDS = [name for name in CleaningRecord.model_fields if name != "stamps"]
NO_DATA = (False, "{}")


def open_figures(site: Site, periods: Sequence[Period]) -> list[Figures]:
    """What `period_outcomes` gives for the site's snapshot."""
    if not periods:
        return []
    units, setting = list(_units(site)), setting_of(context_of(site))
    rows = Activity.objects.filter(period__in=periods).order_by()
    given = {
        (period, unit): (idle, answers)
        for period, unit, idle, answers in rows.values_list("period", "equipment", "idle", _text("inputs"))
    }

    def figures(period: Period) -> Figures:
        span = period.span
        outcomes = [
            remembered_outcome(source, unit, *given.get((period.pk, pk), NO_DATA), span, setting)
            for pk, source, active, unit in units
            if active or (period.pk, pk) in given
        ]
        return Figures(span, False, outcomes)

    return [figures(period) for period in periods]


def _units(site: Site) -> Iterator[tuple[int, str, bool, str]]:
    """The id, the source's number, whether the source is in use, and the record as JSON."""
    cleaning: dict[int, list[Row]] = defaultdict(list)
    devices = Cleaning.objects.filter(equipment__source__site=site)
    for device in devices.values_list("equipment", *CLEANING_FIELDS):
        cleaning[device[0]].append(device[1:])
    units = Equipment.objects.filter(source__site=site).order_by("source__number", "number")
    columns: tuple[Any, ...] = (*map(_text, JSON_FIELDS), *PLAIN_FIELDS)
    for pk, source, active, *own in units.values_list("pk", "source__number", "source__active", *columns):
        yield pk, source, active, _record(tuple(own), tuple(cleaning.get(pk, ())))


@lru_cache(maxsize=REMEMBERED_OUTCOMES)
def _record(unit: Row, cleaning: tuple[Row, ...]) -> str:
    values = dict(zip((*JSON_FIELDS, *PLAIN_FIELDS), unit, strict=True))
    values |= {name: json.loads(values[name]) for name in JSON_FIELDS}
    values["cleaning"] = [dict(zip(CLEANING_FIELDS, row, strict=True)) for row in cleaning]
    return EquipmentRecord.model_validate(values).model_dump_json(exclude={"stamps"})


def _text(field: str) -> Cast:
    return Cast(field, TextField())
