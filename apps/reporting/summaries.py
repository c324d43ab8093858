"""A site's year in brief. It is stored, so that a page of many sites need not read any of their periods."""

from dataclasses import replace
from decimal import Decimal

from django.http import Http404

from apps.accounts.gate import role_in, visible
from apps.accounts.models import Enterprise, User
from apps.accounts.models.owned import STAFF
from apps.common.validation import Record
from apps.inventory.models import Site
from apps.reporting.comparison import Standing, standings
from apps.reporting.derived import SiteStore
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
    )


def summary_of(user: User, site: Site, year: int) -> YearSummary:
    return _stored_summary(user, site, year, periods_seen_by(user, site))


def periods_seen_by(user: User, row: Site | Enterprise) -> str:
    """For the name of stored figures: a regulator's have closed periods only, and are stored apart."""
    if (role := role_in(user, row)) is None:
        raise Http404
    return "all periods" if role in STAFF else "closed periods"


def site_summaries(user: User, enterprise: Enterprise, year: int) -> list[tuple[Site, YearSummary]]:
    sites = visible(user, Site).filter(enterprise=enterprise).select_related("enterprise").order_by("name")
    seen = periods_seen_by(user, enterprise)
    return [(site, _stored_summary(user, site, year, seen)) for site in sites]


def reported_years(user: User, enterprise: Enterprise) -> list[int]:
    """Those in which some site has an actual period that the user may see."""
    periods = visible(user, Period).filter(site__enterprise=enterprise, kind="actual")
    return sorted(set(periods.values_list("year", flat=True)))


def _stored_summary(user: User, site: Site, year: int, seen: str) -> YearSummary:
    return SiteStore(site).get(
        f"{year} of {seen}", YearSummary, lambda _: summarise(ledger_of(user, site), year)
    )
