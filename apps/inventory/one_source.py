"""What one source emits by today's data, without computing the rest of its site."""

from django.db.models import Q

from apps.inventory.models import Equipment, Source
from apps.inventory.records import Snapshot
from apps.inventory.roster import Posting
from apps.inventory.snapshots import source_snapshot
from apps.inventory.totals import Totals, YearTotals, compute_totals


def totals_around(source: Source) -> tuple[Snapshot, Totals]:
    """The source's result is the same as in a run. The results of the other sources are partial."""
    snapshot = source_snapshot(source)
    totals = compute_totals(snapshot, elsewhere=_other_postings(source))
    hoods = {(other.number, unit.number) for other in snapshot.sources for unit in other.equipment}
    totals.notices = [
        notice
        for notice in totals.notices
        if notice.source in (None, source.number) or (notice.source, notice.equipment) in hoods
    ]
    totals.warnings = [notice.text for notice in totals.notices]
    return snapshot, totals


def totals_of_source(source: Source) -> Totals:
    """The totals of a site that would have this source alone."""
    _, totals = totals_around(source)
    states: list[Totals | YearTotals] = [totals, *totals.years]
    for state in states:
        state.sources = state.sources[:1]
        state.substances = state.sources[0].emissions
    return totals


def _other_postings(source: Source) -> list[Posting]:
    """Of the equipment that the source's snapshot lacks."""
    return postings_in(source.site_id, apart_from=Q(source=source) | Q(hood_source=source))


def postings_in(site: int, apart_from: Q | None = None) -> list[Posting]:
    """Of a site's equipment that has modes or a group. The rest does not affect any other equipment."""
    rows = (
        Equipment.objects.filter(source__site=site, source__active=True)
        .exclude((apart_from or Q()) | Q(modes=[], group=None))
        .values_list(
            "modes",
            "group__name",
            "hood_source__number",
            "release",
            "first_year",
            "source__first_year",
            "source__season",
        )
    )
    return [Posting(*row) for row in rows]
