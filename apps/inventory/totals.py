"""The emissions of a whole snapshot: sheets, then totals by source and by substance, now and in each year.

A rate is that of the worst moment that modes, seasons and groups allow; a mass is the sum. Accidents are kept
apart from both.
"""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property

from apps.common.errors import InputError, Problem
from apps.common.notices import Notice
from apps.common.validation import Record
from apps.inventory.emissions import EquipmentResult, equipment_result
from apps.inventory.growth import grown, idle_plan
from apps.inventory.hoods import Feed, feeds_by_exit, feeds_of
from apps.inventory.mouths import REMARKS, substitutes
from apps.inventory.records import (
    EquipmentGroupRecord,
    EquipmentRecord,
    PlannedRateRecord,
    Snapshot,
    SourceRecord,
    commissioned_by,
)
from apps.inventory.remarks import equipment_notices, hood_notices, source_notices
from apps.inventory.roster import Posting, Roster, hood_group, postings_of

# Release 1.0.0 defined Total, Rate, Variant and dust_settling here, so they stay importable from this module.
from apps.inventory.sums import Total as Total
from apps.inventory.sums import sum_feeds
from apps.inventory.variants import Rate as Rate
from apps.inventory.variants import Variant as Variant
from apps.inventory.variants import VariantMaker
from apps.methods.core import Context, get_method
from apps.norming.choices import YEARS
from apps.norming.settling import dust_settling as dust_settling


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
    modes: list[str] = []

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


def compute_totals(
    snapshot: Snapshot,
    progress: Callable[[float], None] | None = None,
    elsewhere: Sequence[Posting] = (),
) -> Totals:
    """Raises InputError naming every piece of equipment that cannot be computed.

    For a snapshot that holds a part of a site, `elsewhere` tells when the rest of its equipment runs.
    """
    units = _equipment_results(snapshot, progress)
    states = SiteStates(snapshot, units, [*postings_of(snapshot), *elsewhere])
    present = states.in_year(snapshot.site.inventory_year, [])
    years = states.later_than(present)
    for result in present.sources:
        source = snapshot.source[result.number]
        result.equipment = units[result.number]
        result.first_year = None if source.works_in(snapshot.site.inventory_year) else source.first_year
    notices = [*states.notices, *equipment_notices(units), *source_notices(snapshot)]
    notices = list({notice.text: notice for notice in notices}.values())
    return Totals(
        sources=present.sources,
        substances=present.substances,
        modes=present.modes,
        warnings=[notice.text for notice in notices],
        notices=notices,
        equipment_groups=[EquipmentGroupRecord(name=name, at_most=n) for name, n in states.at_most.items()],
        years=years,
    )


def _equipment_results(
    snapshot: Snapshot, progress: Callable[[float], None] | None
) -> dict[str, list[EquipmentResult]]:
    """For every active source, by its number."""
    context, problems = snapshot.context(), list[Problem]()
    active = [source for source in snapshot.sources if source.active]
    results: dict[str, list[EquipmentResult]] = {source.number: [] for source in active}
    for index, source in enumerate(active):
        for unit in source.equipment:
            try:
                result = checked_result(snapshot, unit, context)
            except InputError as error:
                problems += error.within(f"Источник {source.number}, «{unit.name}»").problems
                continue
            if not unit.exists_in(source, snapshot.site.inventory_year):
                result.first_year = unit.start_year(source)
            results[source.number].append(result)
        if progress:
            progress((index + 1) / len(active))
    if problems:
        raise InputError(problems)
    return results


def checked_result(snapshot: Snapshot, unit: EquipmentRecord, context: Context) -> EquipmentResult:
    method = get_method(unit.method)
    try:
        result = equipment_result(unit, context)
    except InputError as error:
        raise method.explain(error, unit.inputs, context.materials) from None
    has_mass = {emission.code: emission.t_year is not None for emission in result.emissions}
    if fault := emission_fault(has_mass, unit.release, snapshot.substance):
        raise InputError(fault)
    return result


def emission_fault(has_mass: Mapping[str, bool], release: str, known: Container[str]) -> str:
    """Why a sheet that its method accepts cannot go into the totals, if so. `has_mass` is by substance."""
    for code, is_given in has_mass.items():
        if code not in known:
            return f"вещества {code} нет в справочнике"
        if not is_given and release != "accident":
            return (
                f"нет валового выброса вещества {code}: задайте его или время работы; "
                "без него можно считать только аварийный выброс"
            )
    return ""


class SiteStates:
    """Adds up the same sheets for one year after another. `notices` gathers what each year has to tell."""

    def __init__(
        self, snapshot: Snapshot, units: Mapping[str, list[EquipmentResult]], postings: list[Posting]
    ) -> None:
        self.snapshot, self.units, self.postings = snapshot, units, postings
        self.notices: list[Notice] = []
        self.at_most = {group.name: group.at_most for group in snapshot.equipment_groups}
        for posting in postings:
            if posting.group is not None and posting.hood_source:
                self.at_most[hood_group(posting.group)] = self.at_most[posting.group]

    def later_than(self, present: YearTotals) -> list[YearTotals]:
        """Each distinct state of the seven years that differs from the present one."""
        site, plans = self.snapshot.site, self.snapshot.planned_rates
        years = range(site.first_year, site.first_year + YEARS)
        for plan in plans:
            if not any(plan.holds_in(year) for year in years):
                self.notices.append(
                    idle_plan(plan, f"нормативы устанавливаются на {years[0]}–{years[-1]} годы")
                )
        starts = {source.first_year for source in self.snapshot.sources}
        starts |= {unit.first_year for source in self.snapshot.sources for unit in source.equipment}

        def setting(year: int, holding: list[PlannedRateRecord]) -> object:
            return {start for start in starts if commissioned_by(year, start)}, holding

        # A year with the same equipment and the same plans as an earlier one is not added up again.
        known = [(setting(site.inventory_year, []), present)]
        distinct = [present]
        for year in years:
            holding = [plan for plan in plans if plan.holds_in(year)]
            state = next((state for key, state in known if key == setting(year, holding)), None)
            if state is None:
                fresh = self.in_year(year, holding)
                state = next((state for state in distinct if state.sources == fresh.sources), fresh)
                known.append((setting(year, holding), state))
                if state is fresh:
                    distinct.append(fresh)
            state.years.append(year)
        return distinct[1:]

    def in_year(self, year: int, plans: list[PlannedRateRecord]) -> YearTotals:
        """With `years` left empty for the caller to fill."""
        snapshot, working = self.snapshot, self.snapshot.working_sources(year)
        usual = Roster(self.postings, self.at_most, year, accidents=False)
        with_accidents = Roster(self.postings, self.at_most, year, accidents=True)
        feeds = [
            feed
            for number, results in self.units.items()
            for unit, result in zip(snapshot.source[number].equipment, results, strict=True)
            if unit.exists_in(snapshot.source[number], year)
            for feed in feeds_of(number, result, working)
        ]
        feeds, idle = grown(snapshot, feeds, plans, usual)
        self.notices += [*idle, *hood_notices(snapshot, feeds)]
        by_exit = feeds_by_exit(feeds)
        sources = [
            self._source_result(snapshot.source[number], by_exit.get(number, []), usual, with_accidents)
            for number in self.units
        ]
        substances = sum_feeds(snapshot, feeds, usual)
        return YearTotals(years=[], sources=sources, substances=substances, modes=usual.modes)

    def _source_result(
        self, source: SourceRecord, feeds: list[Feed], usual: Roster, with_accidents: Roster
    ) -> SourceResult:
        snapshot, number = self.snapshot, source.number
        normal = VariantMaker(snapshot, source, [f for f in feeds if f.unit.release != "accident"], usual)
        rare = VariantMaker(
            snapshot, source, [f for f in feeds if f.unit.release == "accident"], with_accidents
        )
        variants, accidents = normal.variants(number), rare.variants(f"{number} accident")
        both = variants + accidents
        for variant, mouth in zip(both, substitutes(source, [one.mouth for one in both]), strict=True):
            variant.substitute = mouth
        self.notices += [
            Notice(kind=kind, text=f"Источник {number}: {REMARKS[kind]}.", source=number)
            for kind in normal.remarks | rare.remarks
        ]
        return SourceResult(
            number=number,
            equipment=[],
            emissions=sum_feeds(snapshot, feeds, usual),
            variants=variants,
            accidents=accidents,
        )
