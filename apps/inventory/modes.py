"""The names of a site's modes. Two modes never add up, so a second spelling of one would lower the rates."""

from collections import defaultdict
from collections.abc import Iterable

from apps.common.text import spelling_key
from apps.inventory.models.sites import Site

LONGEST_MODE = 60


def modes_in_use(site: Site, without: int | None = None) -> list[str]:
    """In alphabetical order. `without` is the id of a piece of equipment whose own modes do not count."""
    rows = site.sources.order_by().values_list("equipment", "equipment__modes")
    names = {name for unit, modes in rows if unit != without for name in modes or []}
    return sorted(names, key=lambda name: (name.casefold(), name))


def site_spelling(in_use: Iterable[str], typed: Iterable[str]) -> list[str]:
    """The typed modes without repeats, each spelt as the site already spells it."""
    known = list(in_use)
    spellings = {spelling_key(name): name for name in reversed(known)}
    spelt = (name if name in known else spellings.setdefault(spelling_key(name), name) for name in typed)
    return list(dict.fromkeys(spelt))


def double_spellings(in_use: Iterable[str]) -> list[list[str]]:
    """The modes that stored data spells in more than one way."""
    by_key = defaultdict(list)
    for name in in_use:
        by_key[spelling_key(name)].append(name)
    return [names for names in by_key.values() if len(names) > 1]


def spelling_warning(names: Iterable[str]) -> str:
    listed = " и ".join(f"«{name}»" for name in names)
    return f"Режимы {listed} считаются разными, и их выбросы не складываются: г/с может быть занижен."
