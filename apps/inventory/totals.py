"""The emissions of a whole snapshot: sheets, then totals by source and by substance.

A rate is that of the worst mode, since equipment of different modes never runs together; a mass is the sum.
Accidents are kept apart from both.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from apps.common.errors import InputError, Problem
from apps.common.notices import Notice
from apps.common.validation import Record
from apps.inventory.emissions import EquipmentResult, Masses, UnitEmission, equipment_result
from apps.inventory.hoods import Feed, feeds_by_exit, feeds_of
from apps.inventory.mouths import Mouth, mouth_of
from apps.inventory.records import EquipmentGroupRecord, EquipmentRecord, Snapshot, SourceRecord
from apps.methods.core import Context, get_method


class Rate(Record):
    code: str
    g_s: float
    t_year: float
    settling: float = 1


class Variant(Record):
    """A source in the modes in which the same equipment runs."""

    modes: list[str]  # empty: in all
    equipment: list[int]
    mouth: Mouth
    emissions: list[Rate]  # t_year is shared among the variants so that it sums to the source's
    uses: dict[str, int] = {}  # the places that it takes in each of `Totals.equipment_groups`
    choice: str = ""  # of the variants with the same non-empty choice, at most one runs
    substitute: Mouth | None = None  # the widened or virtual mouth; the source's `jet` says which

    @property
    def computed_mouth(self) -> Mouth:
        """The mouth that dispersion takes."""
        return self.substitute or self.mouth


class Total(Record):
    code: str
    g_s: float
    t_year: float
    masses: Masses
    steady_g_s: float = 0  # without salvo releases


class SourceResult(Record):
    number: str
    equipment: list[EquipmentResult]
    emissions: list[Total]  # regular and salvo
    variants: list[Variant]
    accidents: list[Variant]  # the same for accident releases
    first_year: int | None = None  # set only for a source of the future


class YearTotals(Record):
    """The site in the years in which it differs from the present in one and the same way."""

    years: list[int]
    sources: list[SourceResult]  # with no `equipment`: the sheets are kept once, in `Totals.sources`
    substances: list[Total]

    @cached_property
    def source(self) -> dict[str, SourceResult]:
        return {source.number: source for source in self.sources}


class Totals(Record):
    sources: list[SourceResult]  # the active ones
    substances: list[Total]
    modes: list[str]
    warnings: list[str]
    notices: list[Notice] = []
    equipment_groups: list[EquipmentGroupRecord] = []  # every group that a variant's `uses` can name
    years: list[YearTotals] = []

    def feeds(self, number: str) -> list[Feed]:
        """What leaves by a source at present: its own equipment, then the hoods of other sources."""
        return self._feeds.get(number, [])

    @cached_property
    def _feeds(self) -> dict[str, list[Feed]]:
        working = {source.number for source in self.sources if source.first_year is None}
        return feeds_by_exit(
            feed
            for source in self.sources
            for unit in source.equipment
            if unit.first_year is None
            for feed in feeds_of(source.number, unit, working)
        )

    @cached_property
    def source(self) -> dict[str, SourceResult]:
        return {source.number: source for source in self.sources}


def compute_totals(snapshot: Snapshot, progress: Callable[[float], None] | None = None) -> Totals:
    """Raises InputError naming every piece of equipment that cannot be computed."""
    context, problems = snapshot.context(), list[Problem]()
    active = [source for source in snapshot.sources if source.active]
    everything = [unit for source in active for unit in source.equipment]
    modes = sorted({mode for unit in everything if unit.release != "accident" for mode in unit.modes})
    accident_modes = sorted({mode for unit in everything for mode in unit.modes})
    sources, warnings = [], list[str]()
    for index, source in enumerate(active):
        units = []
        for unit in source.equipment:
            try:
                units.append(_checked_result(snapshot, unit, context))
            except InputError as error:
                problems += error.within(f"Источник {source.number}, «{unit.name}»").problems
        if not problems:
            sources.append(_source_result(snapshot, source, units, modes, accident_modes, warnings))
        if progress:
            progress((index + 1) / len(active))
    if problems:
        raise InputError(problems)
    # With no winter air to compute, all sources share one season.
    seasons = {s.number: s.season if snapshot.site.winter_temperature_c is not None else "" for s in active}
    running = [
        (unit, seasons[s.number]) for s in sources for unit in s.equipment if unit.release != "accident"
    ]
    return Totals(
        sources=sources,
        substances=_totals(running, modes),
        modes=modes,
        equipment_groups=snapshot.equipment_groups,
        warnings=list(dict.fromkeys(warnings)),
    )


def _checked_result(snapshot: Snapshot, unit: EquipmentRecord, context: Context) -> EquipmentResult:
    method = get_method(unit.method)
    try:
        result = equipment_result(unit, context)
    except InputError as error:
        raise method.explain(error) from None
    for emission in result.emissions:
        if emission.code not in snapshot.substance:
            raise InputError(f"вещества {emission.code} нет в справочнике")
        if emission.t_year is None and unit.release != "accident":
            raise InputError(
                f"нет валового выброса вещества {emission.code}: задайте его или время работы; "
                "без него можно считать только аварийный выброс"
            )
    return result


def _source_result(
    snapshot: Snapshot,
    source: SourceRecord,
    units: list[EquipmentResult],
    modes: list[str],
    accident_modes: list[str],
    warnings: list[str],
) -> SourceResult:
    normal = [unit for unit in units if unit.release != "accident"]
    accidents = [unit for unit in units if unit.release == "accident"]
    return SourceResult(
        number=source.number,
        equipment=units,
        emissions=_totals([(unit, "") for unit in normal], modes),
        variants=_variants(snapshot, source, normal, modes, warnings),
        accidents=_variants(snapshot, source, accidents, accident_modes, warnings),
    )


def _runs_in(unit: EquipmentResult, mode: str) -> bool:
    return not unit.modes or mode in unit.modes


def _totals(units: Sequence[tuple[EquipmentResult, str]], modes: list[str]) -> list[Total]:
    by_code = defaultdict(list)
    for unit, season in units:
        for emission in unit.emissions:
            by_code[emission.code].append((unit, season, emission))

    def worst(parts: Sequence[tuple[EquipmentResult, str, UnitEmission]]) -> float:
        return max(
            sum(e.g_s for unit, own, e in parts if _runs_in(unit, mode) and own in ("", season))
            for mode in modes or [""]
            for season in ("summer", "winter")
        )

    return [
        Total(
            code=code,
            g_s=worst(parts),
            steady_g_s=worst([part for part in parts if part[0].release == "regular"]),
            t_year=sum(e.t_year or 0 for _, _, e in parts),
            masses=sum((e.masses for _, _, e in parts), Masses()),
        )
        for code, parts in sorted(by_code.items())
    ]


def _variants(
    snapshot: Snapshot,
    source: SourceRecord,
    units: list[EquipmentResult],
    modes: list[str],
    warnings: list[str],
) -> list[Variant]:
    by_number = {unit.number: unit for unit in units}
    modes_of: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for mode in modes or [""]:
        if running := tuple(unit.number for unit in units if _runs_in(unit, mode)):
            modes_of[running].append(mode)
    appearances = {number: sum(number in running for running in modes_of) for number in by_number}
    variants = []
    for running, names in modes_of.items():
        together = [by_number[number] for number in running]
        mouth, remarks = mouth_of(source, together, snapshot.site.summer_temperature_c)
        warnings += [f"Источник {source.number}: {remark}." for remark in remarks]
        variants.append(
            Variant(
                modes=[] if len(names) == len(modes or [""]) else names,
                equipment=list(running),
                mouth=mouth,
                emissions=_rates(snapshot, source, together, appearances),
            )
        )
    return variants


def _rates(
    snapshot: Snapshot, source: SourceRecord, units: Iterable[EquipmentResult], appearances: dict[int, int]
) -> list[Rate]:
    typed_settling = {unit.number: unit.settling for unit in source.equipment}
    rates: dict[str, Rate] = {}
    for unit in units:
        for emission in unit.emissions:
            rate = rates.setdefault(emission.code, Rate(code=emission.code, g_s=0, t_year=0))
            rate.g_s += emission.g_s
            rate.t_year += (emission.t_year or 0) / appearances[unit.number]
            if snapshot.substance[emission.code].state == "solid":
                own = typed_settling[unit.number] or dust_settling(emission.cleaning_percent)
                rate.settling = max(rate.settling, own)
    return [rates[code] for code in sorted(rates)]


def dust_settling(cleaning_percent: float) -> float:
    """The coefficient F of МРР-2017, appendix 2."""
    return 2 if cleaning_percent >= 90 else 2.5 if cleaning_percent >= 75 else 3
