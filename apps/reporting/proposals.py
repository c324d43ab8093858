"""Turns a proposed fee rate into the enterprise's own."""

from collections.abc import Iterable

from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import Enterprise, User
from apps.inventory.mirror import record_of
from apps.reporting.models import FeeRate
from apps.reporting.rates import RateProposal, open_proposals
from apps.reporting.records import RateRecord


def proposals_for(enterprise: Enterprise) -> dict[str, RateProposal]:
    return open_proposals(record_of(RateRecord, row) for row in enterprise.fee_rates.all())


@transaction.atomic
def accept_proposals(user: User, enterprise: Enterprise, codes: Iterable[str]) -> list[str]:
    """Returns the codes that got rates. A rate that the enterprise has set itself is never replaced."""
    require_write(user, FeeRate(enterprise=enterprise))
    offered = proposals_for(enterprise)
    accepted = [offered[code] for code in sorted(offered.keys() & set(codes))]
    rows = [
        FeeRate(
            enterprise=enterprise,
            code=proposal.code,
            year=rate.year,
            rub_per_tonne=rate.rub_per_tonne,
            act=f"По позиции {proposal.position} перечня № 2909-р, отнесено предприятием. {rate.act}",
        )
        for proposal in accepted
        for rate in proposal.rates
    ]
    writes.create_many(user, rows, note="принята предложенная ставка")
    return [proposal.code for proposal in accepted]
