"""What changed between two runs: inputs, emissions and norms, as tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import models

from apps.accounts.models import Enterprise
from apps.common.text import capital
from apps.common.validation import Record
from apps.documents.model import Column, Row, Table
from apps.inventory import models as inventory
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS
from apps.inventory.records import Snapshot
from apps.norming.result import Norm, Norms
from apps.reference.models import OwnGroup, OwnSubstance
from apps.runs.models import Run
from apps.web.differences import differences

SITE = "Объект в целом"
# Each thing that was typed, by the name that a reader knows it by: its model, and its values.
Things = dict[str, tuple[type[models.Model], dict[str, Any]]]


def compare(before: Run, after: Run, titles: tuple[str, str]) -> dict[str, Table]:
    """Only rows that differ."""
    old, new = (Snapshot.model_validate(run.stored()["snapshot"]) for run in (before, after))
    names = {code: f"{code} {one.name}" for code, one in {**old.substance, **new.substance}.items()}
    heads = [Column("Где", 3), Column("Что", 3), *(Column(title, 2) for title in titles)]
    rates = [Column(("г/с", title), format="g_s") for title in titles]
    rates += [Column(("т/год", title), format="t_year") for title in titles]
    first = [Column("Источник"), Column("Вещество", 3)]
    marks = [Column(("Вид", title)) for title in titles]
    return {
        "inputs": Table("Изменения исходных данных", heads, list(_input_rows(_things(old), _things(new)))),
        "emissions": Table(
            "Изменения выбросов", first + rates, _changed(_emissions(before, names), _emissions(after, names))
        ),
        "norms": Table(
            "Изменения нормативов",
            [*first, Column("Год"), *rates, *marks],
            _changed(_norms(before.norms, names), _norms(after.norms, names)),
        ),
    }


def _things(snapshot: Snapshot) -> Things:
    things: Things = {}

    def add(name: str, model: type[models.Model], record: Record) -> None:
        key, copy = name, 1
        while key in things:
            copy += 1
            key = f"{name} ({copy})"
        things[key] = (model, record.model_dump(mode="json"))

    add("Предприятие", Enterprise, snapshot.enterprise)
    add("Объект", inventory.Site, snapshot.site)
    lists: dict[str, type[models.Model]] = {
        name: model for name, (model, _) in {**SITE_LISTS, **DECISION_LISTS}.items()
    }
    lists |= {"workshops": inventory.Workshop, "materials": inventory.Material}
    lists |= {"substances": OwnSubstance, "groups": OwnGroup}
    for name, model in lists.items():
        kind = {"substances": "Вещество", "groups": "Группа суммации"}.get(
            name, str(model._meta.verbose_name)
        )
        for record in getattr(snapshot, name) or []:
            source, code = getattr(record, "source", ""), getattr(record, "code", "")
            words = [capital(kind), code or getattr(record, "number", "")]
            title = getattr(record, "name", "")
            if title and not words[1]:
                words.append(f"«{title}»")
            add(" ".join(filter(None, words)) + (source and f", источник {source}"), model, record)
    for source in snapshot.sources:
        add(f"Источник {source.number}", inventory.Source, source)
        for unit in source.equipment:
            place = f"Источник {source.number}, оборудование {unit.number}"
            add(place, inventory.Equipment, unit)
            for cleaning in unit.cleaning:
                add(f"{place}, очистка от {cleaning.code}", inventory.Cleaning, cleaning)
    return things


def _input_rows(old: Things, new: Things) -> Iterator[Row]:
    for place, (model, _) in {**old, **new}.items():
        before, after = (things[place][1] if place in things else None for things in (old, new))
        if before is None or after is None:
            yield [place, "запись целиком", *("нет" if side is None else "есть" for side in (before, after))]
        if before == after:
            continue
        if before and after and before.get("workshop") != after.get("workshop"):
            yield [place, "Цех", before["workshop"] or "—", after["workshop"] or "—"]
        for found in differences(model._meta.label_lower, before, after):
            yield [place, found.label, found.before or "—", found.after or "—"]


def _emissions(run: Run, names: Mapping[str, str]) -> dict[tuple[str, ...], tuple[Any, ...]]:
    totals = run.totals
    rows = [(SITE, total) for total in totals.substances]
    rows += [(source.number, total) for source in totals.sources for total in source.emissions]
    return {(place, names[total.code]): (total.g_s, total.t_year) for place, total in rows}


def _norms(norms: Norms, names: Mapping[str, str]) -> dict[tuple[str, ...], tuple[Any, ...]]:
    rows: list[tuple[str, Norm]] = [(SITE, norm) for norm in norms.substances]
    rows += [(norm.source, norm) for norm in norms.sources]
    found: dict[tuple[str, ...], tuple[Any, ...]] = {}
    for place, norm in rows:
        if not norm.normed:
            continue
        for year, stage in zip(norms.years, norm.years, strict=True):
            found[place, names[norm.code], str(year)] = (stage.g_s, stage.t_year, norms.mark(stage))
        if final := norm.permissible:
            found[place, names[norm.code], "итог"] = (final.g_s, final.t_year, norms.permanent_term)
    return found


def _changed(
    old: Mapping[tuple[str, ...], tuple[Any, ...]], new: Mapping[tuple[str, ...], tuple[Any, ...]]
) -> list[Row]:
    """Each value of the old beside that of the new. The site's own rows go first."""
    rows: list[Row] = []
    for key in sorted({**old, **new}, key=lambda key: (key[0] != SITE, key)):
        if old.get(key) != new.get(key):
            absent = ("—",) * len(old.get(key) or new[key])
            pairs = zip(old.get(key, absent), new.get(key, absent), strict=True)
            rows.append([*key, *(value for pair in pairs for value in pair)])
    return rows
