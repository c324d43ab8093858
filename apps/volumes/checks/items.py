"""An item of the readiness list."""

from collections.abc import Iterable
from itertools import islice
from typing import Literal, NamedTuple

from django.urls import reverse

from apps.inventory.models import Site

Level = Literal["blocking", "defect", "notice"]
LEVELS: dict[Level, str] = {
    "blocking": "Без этого том не напечатать",
    "defect": "За это том могут вернуть",
    "notice": "Стоит проверить",
}
MOST_OF_A_KIND = 10


class Item(NamedTuple):
    level: Level
    kind: str  # a stable name for programs
    text: str
    url: str  # where it is fixed
    for_administrator: bool = False  # only an administrator may open that page


def gravest_first(items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda item: list(LEVELS).index(item.level))


def first_few(site: Site, items: Iterable[Item]) -> list[Item]:
    """The first few items of one kind, and a pointer to the rest."""
    found = list(islice(items, MOST_OF_A_KIND + 1))
    if len(found) > MOST_OF_A_KIND:
        text = "То же замечание относится и к другим источникам."
        found[-1] = found[-1]._replace(text=text, url=reverse("source-list", args=[site.pk]))
    return found


def about_source(
    level: Level, kind: str, pk: int, number: str, cause: str, route: str = "source-edit"
) -> Item:
    return Item(level, kind, f"Источник {number}: {cause}.", reverse(route, args=[pk]))
