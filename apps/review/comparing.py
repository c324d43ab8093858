"""What changed between two runs: inputs, emissions and norms, as tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import models

from apps.accounts.models import Enterprise
from apps.common.text import capital
from apps.common.validation import Record
from apps.documents.model import Column, Row, Table, Value
from apps.inventory import models as inventory
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS
from apps.inventory.records import Snapshot
from apps.norming.result import Norm, Norms
from apps.reference.models import OwnGroup, OwnSubstance
from apps.review.models import Issue
from apps.review.text_changes import texts_table
from apps.runs.models import Run
from apps.web.differences import differences

SITE = "Объект в целом"
WHOLE_SITE = ""  # in a key, in place of a source's number
FINAL_YEAR = 9999  # in a key, for the permissible rate, which follows the seven years
# A record of a snapshot's list is told from its neighbours by the first of these that it has.
IDENTIFIERS = ("code", "number", "name")
EXPONENT = re.compile(r"(?<![\w,.])\d(,\d+)?e[-+][01]\d(?!\w)")  # as `exact` writes 0,00005
Key = tuple[Any, ...]


class TypedRecord(NamedTuple):
    """Something that the ecologist typed. Versions are matched by its key, and the name is only shown."""

    name: str
    model: type[models.Model]
    values: dict[str, Any]


class NormValues(NamedTuple):
    g_s: float
    t_year: float
    temporary: bool


Things = dict[Key, TypedRecord]


def compare_issues(old: Issue, new: Issue) -> dict[str, Table]:
    titles = (f"Версия {old.number}", f"Версия {new.number}")
    return {**compare(old.run, new.run, titles), "texts": texts_table(old, new, titles)}


def compare(before: Run, after: Run, titles: tuple[str, str]) -> dict[str, Table]:
    """Only rows that differ."""
    old, new = (Snapshot.model_validate(run.stored()["snapshot"]) for run in (before, after))
    return {"inputs": inputs_table(old, new, titles), **result_tables(before, after, titles)}


def inputs_table(old: Snapshot, new: Snapshot, titles: tuple[str, str]) -> Table:
    heads = [Column("Где", 3), Column("Что", 3), *(Column(title, 2) for title in titles)]
    return Table("Изменения исходных данных", heads, list(_input_rows(_things(old), _things(new))))


def result_tables(before: Run, after: Run, titles: tuple[str, str]) -> dict[str, Table]:
    substances = {**before.snapshot.substance, **after.snapshot.substance}
    names = {code: f"{code} {one.name}" for code, one in substances.items()}
    rates = [Column(("г/с", title), format="g_s") for title in titles]
    rates += [Column(("т/год", title), format="t_year") for title in titles]
    first = [Column("Источник"), Column("Вещество", 3)]
    marks = [Column(("Вид", title)) for title in titles]

    emission_rows: list[Row] = []
    for (source, code), sides in _changed(_emissions(before), _emissions(after)):
        emission_rows.append([source or SITE, names[code], *_side_by_side(*sides)])
    norm_rows: list[Row] = []
    for (source, code, year), sides in _changed(_norms(before.norms), _norms(after.norms)):
        shown = [_norm_cells(run.norms, side) for run, side in zip((before, after), sides, strict=True)]
        when = "итог" if year == FINAL_YEAR else str(year)
        norm_rows.append([source or SITE, names[code], when, *_side_by_side(*shown)])
    return {
        "emissions": Table("Изменения выбросов", first + rates, emission_rows),
        "norms": Table("Изменения нормативов", [*first, Column("Год"), *rates, *marks], norm_rows),
    }


def _things(snapshot: Snapshot) -> Things:
    things: Things = {}

    def add(key: Key, name: str, model: type[models.Model], record: Record) -> None:
        copy = 1
        while (*key, copy) in things:
            copy += 1
        shown = name if copy == 1 else f"{name} ({copy})"
        things[*key, copy] = TypedRecord(shown, model, record.model_dump(mode="json"))

    add(("enterprise",), "Предприятие", Enterprise, snapshot.enterprise)
    add(("site",), "Объект", inventory.Site, snapshot.site)
    lists: dict[str, type[models.Model]] = {
        name: model for name, (model, _) in {**SITE_LISTS, **DECISION_LISTS}.items()
    }
    lists |= {"workshops": inventory.Workshop, "materials": inventory.Material}
    lists |= {"substances": OwnSubstance, "groups": OwnGroup}
    for name, model in lists.items():
        kind = {"substances": "вещество", "groups": "группа суммации"}.get(name, model._meta.verbose_name)
        for record in getattr(snapshot, name) or []:
            source, unit = getattr(record, "source", ""), getattr(record, "equipment", None)
            field = next((field for field in IDENTIFIERS if getattr(record, field, "")), "")
            own = getattr(record, field, "")
            title = f"{capital(str(kind))} {f'«{own}»' if field == 'name' else own}".strip()
            parts = [title, source and f"источник {source}", unit and f"оборудование {unit}"]
            add((name, source, unit, own), ", ".join(filter(None, parts)), model, record)
    for source in snapshot.sources:
        add(("sources", source.number), f"Источник {source.number}", inventory.Source, source)
        for unit in source.equipment:
            key = ("equipment", source.number, unit.number)
            place = f"Источник {source.number}, оборудование {unit.number}"
            add(key, place, inventory.Equipment, unit)
            for cleaning in unit.cleaning:
                title = f"{place}, очистка от {cleaning.code}"
                add((*key, cleaning.code), title, inventory.Cleaning, cleaning)
    return things


def _input_rows(old: Things, new: Things) -> Iterator[Row]:
    for key, (place, model, _) in {**old, **new}.items():
        before, after = (things[key].values if key in things else None for things in (old, new))
        if before is None or after is None:
            yield [place, "запись целиком", *("нет" if side is None else "есть" for side in (before, after))]
        if before == after:
            continue
        if before and after:
            yield from ([place, *change] for change in _link_changes(model, before, after))
        for found in differences(model._meta.label_lower, before, after):
            yield [place, found.label, _in_full(found.before) or "—", _in_full(found.after) or "—"]


def _in_full(text: str) -> str:
    """A small typed number as its author would write it, with no exponent."""
    return EXPONENT.sub(lambda found: f"{Decimal(found[0].replace(',', '.')):f}".replace(".", ","), text)


def _link_changes(
    model: type[models.Model], before: Mapping[str, Any], after: Mapping[str, Any]
) -> Iterator[list[Value]]:
    """A record names its workshop, group or hood's source, while `differences` looks for their ids."""
    for field in model._meta.concrete_fields:
        old, new = before.get(field.name), after.get(field.name)
        if field.is_relation and old != new:
            yield [capital(str(field.verbose_name)), old or "—", new or "—"]


def _emissions(run: Run) -> dict[Key, tuple[float, float]]:
    totals = run.totals
    rows = [(WHOLE_SITE, total) for total in totals.substances]
    rows += [(source.number, total) for source in totals.sources for total in source.emissions]
    return {(place, total.code): (total.g_s, total.t_year) for place, total in rows}


def _norms(norms: Norms) -> dict[Key, NormValues]:
    rows: list[tuple[str, Norm]] = [(WHOLE_SITE, norm) for norm in norms.substances]
    rows += [(norm.source, norm) for norm in norms.sources]
    found: dict[Key, NormValues] = {}
    for place, norm in rows:
        if not norm.normed:
            continue
        for year, stage in zip(norms.years, norm.years, strict=True):
            if stage.exists:
                found[place, norm.code, year] = NormValues(stage.g_s, stage.t_year, stage.temporary)
        if final := norm.permissible:
            found[place, norm.code, FINAL_YEAR] = NormValues(final.g_s, final.t_year, False)
    return found


def _norm_cells(norms: Norms, values: NormValues | None) -> tuple[Value, ...] | None:
    if values is None:
        return None
    return values.g_s, values.t_year, norms.temporary_term if values.temporary else norms.permanent_term


def _changed(old: Mapping[Key, Any], new: Mapping[Key, Any]) -> Iterator[tuple[Key, tuple[Any, Any]]]:
    """Each key whose values differ, with both of them. The site's own rows go first."""
    for key in sorted({**old, **new}):
        if old.get(key) != new.get(key):
            yield key, (old.get(key), new.get(key))


def _side_by_side(old: Sequence[Value] | None, new: Sequence[Value] | None) -> list[Value]:
    absent = ["—"] * len(old or new or ())
    return [value for pair in zip(old or absent, new or absent, strict=True) for value in pair]
