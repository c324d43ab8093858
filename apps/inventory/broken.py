"""Which sources cannot be computed from today's data, found quickly enough for any page."""

import json
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import Q
from django.urls import reverse

from apps.common.errors import InputError
from apps.inventory.gaps import CAUSES, source_gaps
from apps.inventory.models import Equipment, Site, Source
from apps.inventory.models.calculated import materials_of
from apps.inventory.one_source import totals_around
from apps.inventory.totals import emission_fault
from apps.methods.core import Context, calculate, get_method
from apps.reference.services import substances_of

REMEMBERED_TRIALS = 10_000


class BrokenSource(NamedTuple):
    pk: int
    number: str
    name: str
    causes: list[str]

    @property
    def text(self) -> str:
        return f"Источник {self.number} не считается: {'; '.join(self.causes)}."

    @property
    def url(self) -> str:
        return reverse("source", args=[self.pk])


class MethodTrial(NamedTuple):
    """What a method makes of some inputs, without the sheet."""

    refusals: tuple[str, ...] = ()
    has_mass: tuple[tuple[str, bool], ...] = ()  # by the code of each emitted substance
    gives_height: bool = False
    has_hood: bool = False


class EquipmentChecker:
    """Tries the equipment of one site."""

    def __init__(self, site: Site) -> None:
        self.nox_factor = site.nox_factor
        self.known: Container[str] = substances_of(site.enterprise)
        self.materials = [
            (json.dumps(name), json.dumps([kind, name, inputs]))
            for kind, named in materials_of(site.enterprise).items()
            for name, inputs in named.items()
        ]

    def trial(self, method: str, inputs: Mapping[str, Any]) -> MethodTrial:
        text = json.dumps(inputs)
        # Only the materials that it may name, so that an edit of one leaves the other trials remembered.
        named = tuple(material for name, material in self.materials if name in text)
        return _trial(method, text, named, self.nox_factor)

    def faults(self, trial: MethodTrial, release: str) -> list[str]:
        fault = emission_fault(dict(trial.has_mass), release, self.known)
        return [fault] if fault else list(trial.refusals)


@lru_cache(maxsize=REMEMBERED_TRIALS)
def _trial(method: str, inputs: str, materials: tuple[str, ...], nox_factor: float) -> MethodTrial:
    """The arguments are all that the answer depends on, so a remembered one is never out of date."""
    typed, stored = json.loads(inputs), defaultdict[str, dict[str, Any]](dict)
    for kind, name, values in map(json.loads, materials):
        stored[kind][name] = values
    try:
        known = get_method(method)
    except InputError as error:
        return MethodTrial((error.text,))
    try:
        sheet = calculate(method, typed, Context(nox_factor, 1, dict(stored))).sheet
    except InputError as error:
        return MethodTrial(tuple(problem.text for problem in known.explain(error, typed, stored).problems))
    return MethodTrial(
        has_mass=tuple((code, mass is not None) for code, (_, mass) in sorted(sheet.emissions.items())),
        gives_height=bool(sheet.outlet and sheet.outlet.height_m is not None),
        has_hood=bool(sheet.hood_emissions),
    )


def broken_sources(site: Site, among: Collection[int] | None = None) -> list[BrokenSource]:
    """Every working source that would stop a run, by the rules of `totals` and `gaps`.

    With `among`, only the sources with those ids are tried.
    """
    checker, causes = EquipmentChecker(site), defaultdict[int, list[str]](list)
    heights = defaultdict[int, set[bool | None]](set)  # for each source that something leaves by
    units = Equipment.objects.filter(source__site=site, source__active=True)
    sources = site.sources.all()
    if among is not None:
        units, sources = (
            units.filter(Q(source__in=among) | Q(hood_source__in=among)),
            sources.filter(pk__in=among),
        )
    for source, hood, name, method, inputs, release in units.values_list(
        "source", "hood_source", "name", "method", "inputs", "release"
    ):
        trial = checker.trial(method, inputs)
        causes[source] += [f"«{name}»: {fault}" for fault in checker.faults(trial, release)]
        if not trial.refusals:
            heights[source].add(trial.gives_height)
        if hood and trial.has_hood:
            heights[hood].add(None if trial.gives_height else False)
    faulty = [pk for pk, found in causes.items() if found]
    suspects = sources.filter(Q(pk__in=faulty) | Q(height_m=None) | Q(x_m=None), active=True)
    found = (
        BrokenSource(row.pk, row.number, row.name, causes[row.pk] + _gaps(row, heights[row.pk]))
        for row in suspects.order_by("number")
    )
    return [source for source in found if source.causes]


def _gaps(source: Source, heights: set[bool | None]) -> list[str]:
    """`heights` says whether each piece of equipment that leaves by the source gives a height of its own."""
    kinds = []
    may_lack_height = source.height_m is None and heights - {True}
    if may_lack_height and (heights == {False} or "no_height" in _exact_gaps(source)):
        kinds.append("no_height")
    if source.x_m is None and heights:
        kinds.append("no_position")
    return [CAUSES[kind] for kind in kinds]


def _exact_gaps(source: Source) -> Iterable[str]:
    """Where only some of the equipment gives a height, it matters which of it runs together."""
    try:
        snapshot, totals = totals_around(source)
    except InputError:
        return []  # the equipment that fails is named already
    return [gap.kind for gap in source_gaps(snapshot.source[source.number], totals)]
