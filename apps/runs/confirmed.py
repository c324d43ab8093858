"""Which confirmations the pages of a run show."""

from django.apps import apps

from apps.reference.confirmations import by_key, confirmed_by
from apps.reference.records import ConfirmationRecord
from apps.runs.models import Run


def confirmations_for(run: Run, live: bool) -> dict[str, ConfirmationRecord]:
    """An issued run shows those that its last version froze, since a regulator sees nothing later."""
    if live or not run.issued:
        return confirmed_by(run.site.enterprise)
    # Issued versions belong to a later layer, which cannot be imported here.
    issues = apps.get_model("review", "Issue").objects.filter(run=run).order_by("-number")
    frozen = issues.values_list("extras__confirmations", flat=True).first()
    return by_key(map(ConfirmationRecord.model_validate, frozen or []))
