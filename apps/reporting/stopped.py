"""Sources that were switched off after a period had begun, and so may have worked in it."""

import datetime

from django.utils import timezone

from apps.accounts import log
from apps.common.text import short_list
from apps.inventory.models import Source
from apps.inventory.records import commissioned_by
from apps.reporting.models import Period


def stopped_sources(period: Period) -> dict[Source, datetime.date]:
    """Each with the day on which it was switched off. Only the change log knows that day."""
    off = {
        source.pk: source
        for source in Source.objects.filter(site=period.site_id, active=False)
        if commissioned_by(period.year, source.first_year)
    }
    if not off or period.kind != "actual":
        return {}
    entries = log.history_of(period.site).filter(
        model=Source._meta.label_lower, object_id__in=off, before__active=True, after__active=False
    )
    if period.closed_at:
        entries = entries.filter(at__lt=period.closed_at)
    last = {
        pk: timezone.localtime(at).date() for pk, at in entries.order_by("pk").values_list("object_id", "at")
    }
    return {off[pk]: day for pk, day in last.items() if day >= period.span.first_day}


def stopped_note(period: Period) -> str:
    """Names those of them whose equipment has no data in the period; "" if there are none."""
    entered = period.activities.values("equipment")
    named = [
        f"{source.number} «{source.name}» (выключен {day:%d.%m.%Y})"
        for source, day in stopped_sources(period).items()
        if source.equipment.exclude(pk__in=entered).exists()
    ]
    if not named:
        return ""
    return (
        f"В выброс за {period.span.name} не вошли источники, выключенные после его начала: "
        f"{short_list(sorted(named), 8)}. Внесите их данные или отметьте, что они не работали."
    )
