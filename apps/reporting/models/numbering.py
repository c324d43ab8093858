"""Permits and closed periods know a source by its number, so it keeps that number and is not deleted."""

from collections.abc import Iterator
from typing import Any

from django.db.models.signals import pre_save
from django.dispatch import receiver

from apps.common.errors import InputError
from apps.inventory.models import Equipment, Site
from apps.inventory.models.sources import Source, deleting_source, numbers_in_use, renumbering
from apps.reporting.models.periods import HELD_PART, PeriodPart, key_of


@receiver(renumbering)
def keep_number(source: Source, **_: Any) -> None:
    if holder := _holder_of(source):
        raise InputError(
            f"номер {source.number} нельзя изменить: под ним источник учтён в записи «{holder}». "
            "Снимите у источника отметку «Действует» и создайте его копию с новым номером",
            "number",
        )


@receiver(deleting_source)
def keep_source(source: Source, **_: Any) -> None:
    if holder := _holder_of(source):
        raise InputError(
            f"удалить нельзя: источник {source.number} учтён в записи «{holder}». "
            "Если он ликвидирован, снимите у него отметку «Действует»"
        )


@receiver(pre_save, sender=Equipment)
def keep_held_number(instance: Equipment, raw: bool, **_: Any) -> None:
    """A reopened period holds an outcome by its equipment's number, and would count it twice."""
    if raw or instance._state.adding:
        return
    for part in PeriodPart.objects.filter(name=HELD_PART, period__site=instance.source.site_id):
        stored = Equipment.objects.get(pk=instance.pk)
        held = {outcome.key for outcome in part.as_kept().outcomes}
        if stored.number != instance.number and held & {key_of(stored), key_of(instance)}:
            raise InputError(
                f"под этим номером сохранён расчёт в открытом заново периоде «{part.period}»: "
                "сначала закройте его",
                "number",
            )


@receiver(numbers_in_use)
def reported_numbers(site: Site, **_: Any) -> set[str]:
    """A new source under such a number would inherit the limit, or the emissions, of the old one."""
    return {number for _, numbers in _holders(site) for number in numbers}


def _holder_of(source: Source) -> str | None:
    return next((name for name, numbers in _holders(source.site) if source.number in numbers), None)


def _holders(site: Site) -> Iterator[tuple[str, set[str]]]:
    """The name of each permit and closed period, with the source numbers that it knows."""
    for permit in site.permits.all():
        yield str(permit), {line.source for line in permit.parsed_norms().lines}
    for period in site.periods.filter(closed=True):
        yield str(period), {number for outcome in period.kept().outcomes for number in outcome.sources}
    for part in PeriodPart.objects.filter(name=HELD_PART, period__site=site):
        yield str(part.period), {number for outcome in part.as_kept().outcomes for number in outcome.sources}
