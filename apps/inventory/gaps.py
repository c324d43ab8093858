"""The one statement of what keeps a source out of the dispersion calculation."""

from collections.abc import Iterator

from apps.common.errors import Problem
from apps.common.notices import Notice
from apps.common.text import capital
from apps.inventory.records import Snapshot, SourceRecord
from apps.inventory.totals import Totals, Variant

CAUSES = {
    "nothing_to_compute": "считать нечего: добавьте источник и его оборудование",
    "no_climate": "не задан климат: нужны коэффициент A, температура самого жаркого месяца и скорость ветра "
    "(вкладка «Объект и климат»)",
    "no_height": "не задана высота",
    "no_position": "не заданы координаты",
}


def site_gaps(snapshot: Snapshot, totals: Totals) -> list[Notice]:
    """All that stops a run. A source of the future is held to the same rules as a present one."""
    if not any(_variants(totals, source.number) for source in totals.sources):
        return [
            Notice(kind="nothing_to_compute", text="Считать нечего: добавьте источник и его оборудование.")
        ]
    gaps = [gap for result in totals.sources for gap in source_gaps(snapshot.source[result.number], totals)]
    site = snapshot.site
    if None in (site.coefficient_a, site.summer_temperature_c, site.max_wind_m_s):
        gaps.insert(0, Notice(kind="no_climate", text=f"{capital(CAUSES['no_climate'])}."))
    return gaps


def source_gaps(source: SourceRecord, totals: Totals) -> Iterator[Notice]:
    """A source that emits nothing needs neither a height nor a position."""
    variants = _variants(totals, source.number)
    if any(variant.computed_mouth.height_m is None for variant in variants):
        yield _gap("no_height", source)
    if variants and source.x_m is None:
        yield _gap("no_position", source)


def gap_problem(gap: Notice) -> Problem:
    """The gap as a part of the InputError that refuses a run."""
    return Problem(f"Источник {gap.source}" if gap.source else "", CAUSES[gap.kind])


def _gap(kind: str, source: SourceRecord) -> Notice:
    return Notice(kind=kind, text=f"Источник {source.number}: {CAUSES[kind]}.", source=source.number)


def _variants(totals: Totals, number: str) -> list[Variant]:
    states = [totals.source, *(year.source for year in totals.years)]
    results = [state[number] for state in states if number in state]
    return [variant for result in results for variant in result.variants + result.accidents]
