"""Records a permit from the run behind its volume."""

import datetime

from django.utils import timezone

from apps.accounts import writes
from apps.accounts.models import User
from apps.reporting.limits import permit_norms
from apps.reporting.models import Permit
from apps.runs.models import Run


def record_permit(
    user: User,
    run: Run,
    number: str,
    start: datetime.date,
    end: datetime.date,
    *,
    authority: str = "",
    volume: str = "",
) -> Permit:
    """Copies the run's norms, control schedule and plan. From its start it replaces any earlier permit."""
    permit = Permit(
        site=run.site,
        number=number,
        start=start,
        end=end,
        authority=authority,
        volume=volume or f"Том по расчёту от {timezone.localtime(run.created_at):%d.%m.%Y}",
        run=run,
        run_checksum=run.checksum,
        norms=permit_norms(run.norms, run.totals).model_dump(mode="json"),
    )
    return writes.save(user, permit)
