"""Permits and closed periods know a source by its number, so that number may no longer change."""

from typing import Any

from django.dispatch import receiver

from apps.common.errors import InputError
from apps.inventory.models.sources import Source, renumbering


@receiver(renumbering)
def keep_number(source: Source, **_: Any) -> None:
    holders: list[object] = [
        permit
        for permit in source.site.permits.defer("norms")
        if any(line.source == source.number for line in permit.parsed_norms().lines)
    ]
    holders += source.site.periods.filter(closed=True, activities__equipment__source=source)[:1]
    if holders:
        raise InputError(
            f"номер {source.number} нельзя изменить: под ним источник учтён в записи «{holders[0]}». "
            "Снимите у источника отметку «Действует» и создайте его копию с новым номером",
            "number",
        )
