"""A site's year in brief. It is stored, so that a page of many sites need not read any of their periods."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from django.http import Http404

from apps.accounts.gate import role_in, visible
from apps.accounts.models import Enterprise, User
from apps.accounts.models.owned import STAFF
from apps.common.naming import natural_key
from apps.common.validation import Record
from apps.inventory.models import Site
from apps.inventory.real_sites import real_sites
from apps.reporting.comparison import Standing, standings
from apps.reporting.derived import SiteStore, current_figures
from apps.reporting.fee import year_fee
from apps.reporting.ledger import Ledger
from apps.reporting.models import Period
from apps.reporting.stored import ledger_of


class YearSummary(Record):
    standings: list[Standing]  # of their sources, each keeps only the culprits
    emitted: Decimal | None  # None: nothing is known of the year
    complete: bool
    has_permit: bool
    fee: Decimal | None  # as `Fee.total`
    unrated: list[str]
    lacking: dict[int, int] = {}  # by quarter: how many pieces of equipment have no data in it

    @property
    def exceeded(self) -> list[Standing]:
        return [standing for standing in self.standings if standing.exceeded]


def summarise(ledger: Ledger, year: int) -> YearSummary:
    actual, fee = ledger.actual(year), year_fee(ledger, year)
    return YearSummary(
        standings=[replace(standing, sources=standing.culprits) for standing in standings(ledger, year)],
        emitted=sum(actual.by_code.values(), Decimal(0)) if actual.by_code else None,
        complete=actual.complete,
        has_permit=bool(ledger.limits(year).permits),
        fee=fee.total,
        unrated=fee.unrated,
        lacking={period.span.quarter: len(period.unknown) for period in actual.periods},
    )


def summary_of(user: User, site: Site, year: int) -> YearSummary:
    return _stored_summary(user, site, year, periods_seen_by(user, site))


def periods_seen_by(user: User, row: Site | Enterprise) -> str:
    """For the name of stored figures: a regulator's have closed periods only, and are stored apart."""
    if (role := role_in(user, row)) is None:
        raise Http404
    return "all periods" if role in STAFF else "closed periods"


def site_summaries(user: User, enterprise: Enterprise, year: int) -> list[tuple[Site, YearSummary]]:
    rows = real_sites(user).filter(enterprise=enterprise).select_related("enterprise").defer("stamps")
    sites = sorted(rows, key=lambda site: natural_key(site.name))
    summaries = summaries_of(user, sites, year)
    return [(site, summaries[site.pk]) for site in sites]


def summaries_of(
    user: User, sites: Sequence[Site], year: int, most_computed: int | None = None
) -> dict[int, YearSummary]:
    """Of one enterprise's sites, by their ids. Those that are stored take five queries in all.

    A site whose data has changed since is computed again. Any beyond `most_computed` of them is left out.
    """
    if not sites:
        return {}
    seen = periods_seen_by(user, sites[0])
    found = current_figures(sites, _name(year, seen), YearSummary)
    for site in [site for site in sites if site.pk not in found][:most_computed]:
        found[site.pk] = _stored_summary(user, site, year, seen)
    return found


def reported_years(user: User, enterprise: Enterprise) -> list[int]:
    """Those in which some site has an actual period that the user may see."""
    periods = visible(user, Period).filter(site__enterprise=enterprise, kind="actual")
    return sorted(set(periods.values_list("year", flat=True)))


def _stored_summary(user: User, site: Site, year: int, seen: str) -> YearSummary:
    return SiteStore(site).get(
        _name(year, seen), YearSummary, lambda _: summarise(ledger_of(user, site), year)
    )


def _name(year: int, seen: str) -> str:
    return f"summary {year} of {seen}"
