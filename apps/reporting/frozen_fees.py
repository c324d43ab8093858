"""Freezes the fee of a year when its last period closes, and recalculates it on request."""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from apps.accounts import log
from apps.accounts.gate import require_write
from apps.accounts.models import Change, User
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.reporting.bands import ZERO
from apps.reporting.fee import Fee, current_basis, current_fee, year_fee
from apps.reporting.ledger import Ledger
from apps.reporting.models import Period
from apps.reporting.models.periods import FEE_PART
from apps.reporting.records import Span
from apps.reporting.stored import ledger_of
from apps.reporting.tables.fee import rubles


def closed_years(closed: Iterable[Span]) -> set[int]:
    """The years that these closed periods fill from January to December."""
    shares: dict[int, float] = defaultdict(float)
    for span in closed:
        if span.kind == "actual":
            shares[span.year] += span.share
    return {year for year, share in shares.items() if share == 1}


def lock_site(site: Site) -> None:
    """Those who make, close or reopen a site's periods take turns, since each looks at the whole year."""
    Site.objects.select_for_update(no_key=True).get(pk=site.pk)


def freeze_closed_years(user: User, site: Site) -> None:
    """Freezes each closed year that is not frozen yet. Call it inside a transaction."""
    unfrozen = [
        last for last in _last_periods(site).values() if not last.parts.filter(name=FEE_PART).exists()
    ]
    if not unfrozen:
        return
    ledger = ledger_of(user, site)
    for last in unfrozen:
        total = rubles(current_fee(ledger, last.year).total)
        _freeze(user, last, ledger, f"плата за {last.year} год зафиксирована: {total}")


def release_fee(user: User, period: Period) -> None:
    """Before a period is reopened: its year is no longer closed. The log keeps what the fee was."""
    last = _last_periods(period.site).get(period.year) if period.kind == "actual" else None
    if last is not None:
        total = rubles(year_fee(ledger_of(user, period.site), period.year).total)
        last.parts.filter(name=FEE_PART).delete()
        note_in_history(
            user, last, f"плата за {period.year} год больше не зафиксирована; она составляла {total}"
        )


@transaction.atomic
def recalculate_fee(user: User, site: Site, year: int, reason: str) -> tuple[Fee, Fee]:
    """Freezes a closed year anew, by today's data. Returns the fee as it was and as it now is."""
    require_write(user, Period(site=site))
    lock_site(site)
    if (last := _last_periods(site).get(year)) is None:
        raise InputError(f"{year} год не закрыт, и его плата и так считается по сегодняшним данным", "year")
    if not reason.strip():
        raise InputError("укажите, зачем плата пересчитывается", "reason")
    ledger = ledger_of(user, site)
    before, after = year_fee(ledger, year), current_fee(ledger, year)
    _freeze(
        user,
        last,
        ledger,
        f"плата за {year} год пересчитана: {change_text(before, after)} ({reason.strip()})",
    )
    return before, after


def change_text(before: Fee, after: Fee) -> str:
    difference = (after.total or ZERO) - (before.total or ZERO)
    sign = "+" if difference > 0 else ""
    return f"было {rubles(before.total)}, стало {rubles(after.total)}, разница {sign}{rubles(difference)}"


def _last_periods(site: Site) -> dict[int, Period]:
    """The last period of each closed year."""
    closed = list(site.periods.filter(closed=True))
    years = closed_years(period.span for period in closed)
    return {one.year: one for one in closed if one.span.ends_actual_year and one.year in years}


def _freeze(user: User, last: Period, ledger: Ledger, note: str) -> None:
    basis = current_basis(ledger, last.year)
    basis.frozen_at, basis.frozen_by = timezone.now(), log.author_of(user)
    last.store_fee(basis)
    note_in_history(user, last, note)


def note_in_history(user: User, period: Period, note: str) -> None:
    """Logs a change of what a period keeps. Its row is unchanged, so `writes.save` would log nothing."""
    log.entry(user, period, Change.Action.CHANGED, log.state_of(period), note).save()
