"""Reads all that the calendar needs. It takes the same few queries for one site as for hundreds."""

import datetime
import gzip
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from django.db.models import Min, QuerySet
from django.utils import timezone

from apps.accounts.gate import memberships
from apps.accounts.models import Change, User
from apps.accounts.models.owned import STAFF
from apps.agenda.models import Deadline, DeadlineMark, rules_with
from apps.agenda.rules import DeadlineRule
from apps.inventory.models import Site
from apps.inventory.real_sites import real_sites
from apps.norming.choices import YEARS
from apps.reporting.models import Measurement, Period, Permit
from apps.reporting.records import MeasurementRecord, PermitNorms, PermitRecord
from apps.review.models import Issue, Outcome
from apps.runs.models import RunPart


@dataclass
class SiteDates:
    site: Site
    rules: dict[str, DeadlineRule]
    added_at: datetime.datetime | None = None  # when the site came into this installation
    periods: dict[tuple[int, int], Period] = field(default_factory=dict)  # actual ones, by year and quarter
    marks: dict[tuple[str, int, int], DeadlineMark] = field(default_factory=dict)
    permits: list[PermitRecord] = field(default_factory=list)  # as `_permits` reads them
    measurements: list[MeasurementRecord] = field(default_factory=list)
    volume: tuple[int, int] | None = None  # its version, and the last year of its norms

    @property
    def added_on(self) -> datetime.date:
        return timezone.localdate(self.added_at)


def workplaces(user: User) -> QuerySet[Site]:
    """The sites that the user works on. A regulator sees sites too, but has no calendar."""
    enterprises = memberships(user).filter(role__in=STAFF).values("enterprise")
    return real_sites(user).filter(enterprise__in=enterprises)


def site_dates(sites: QuerySet[Site]) -> list[SiteDates]:
    own_rules = defaultdict(list)
    for deadline in Deadline.objects.filter(enterprise__in=sites.values("enterprise")):
        own_rules[deadline.enterprise_id].append(deadline)
    dates = {site.pk: SiteDates(site, rules_with(own_rules[site.enterprise_id])) for site in sites}
    ids = list(dates)
    created = Change.objects.filter(
        enterprise__in={one.site.enterprise_id for one in dates.values()},
        model=Site._meta.label_lower,
        action=Change.Action.CREATED,
        object_id__in=ids,
    )
    for site_id, at in created.order_by().values_list("object_id").annotate(Min("at")):
        dates[site_id].added_at = at
    for period in Period.objects.filter(site__in=ids, kind="actual"):
        dates[period.site_id].periods[period.year, period.quarter] = period
    for mark in DeadlineMark.objects.filter(site__in=ids):
        dates[mark.site_id].marks[mark.deadline, mark.year, mark.quarter] = mark
    for site_id, permit in _permits(ids):
        dates[site_id].permits.append(permit)
    names = [name for name in MeasurementRecord.model_fields if name != "source"]
    logged = Measurement.objects.filter(site__in=ids).order_by("date", "pk")
    for row in logged.values("site", "source__number", *names):
        own = dates[row.pop("site")].measurements
        own.append(MeasurementRecord(source=row.pop("source__number"), **row))
    for site_id, volume in _volumes(ids).items():
        dates[site_id].volume = volume
    return list(dates.values())


def _permits(site_ids: list[int]) -> Iterator[tuple[int, PermitRecord]]:
    """With their control schedules, and one line of norms to tell their years. The rest is slow to read."""
    rows = Permit.objects.filter(site__in=site_ids).values_list(
        "site", "number", "start", "end", "norms__first_year", "norms__lines__0", "norms__control"
    )
    for site_id, number, start, end, first_year, line, control in rows:
        norms = PermitNorms(first_year=first_year, lines=[line] if line else [], control=control or [])
        yield site_id, PermitRecord(number=number, start=start, end=end, norms=norms)


def _volumes(site_ids: Iterable[int]) -> dict[int, tuple[int, int]]:
    """Of each site, the last approved version, or else the last one that was not returned."""
    issues = Issue.objects.filter(site__in=site_ids).exclude(outcome__kind=Outcome.Kind.RETURNED)
    rows = issues.values_list("site", "number", "run", "outcome__kind")
    ranked = sorted(rows, key=lambda row: (row[3] is not None, row[1]))
    chosen = {site_id: (number, run) for site_id, number, run, _ in ranked}
    # The site's own first year may have been changed since, so the year is that of the issued run.
    parts = RunPart.objects.filter(run__in=[run for _, run in chosen.values()], name="snapshot")
    first_years = {
        run: json.loads(gzip.decompress(data))["site"]["first_year"]
        for run, data in parts.values_list("run", "data")
    }
    return {site_id: (number, first_years[run] + YEARS - 1) for site_id, (number, run) in chosen.items()}
