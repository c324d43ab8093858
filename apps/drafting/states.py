"""A row's values in the form in which its three states are compared: then, on the site, in the variant."""

import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from apps.accounts.models import Owned
from apps.inventory.models import Site
from apps.inventory.site_copies import own_values, parts_of_a_site, rows_of

Values = dict[str, Any]
# These say which of the two sites it is, and not what the site is like.
OWN_TO_A_SITE = ("name", "branch", "variant_of_id", "enterprise_id")
# One side's X with the other side's Y would be a place that nobody chose.
POSITION = ("x_m", "y_m", "x2_m", "y2_m")


def compared_models() -> list[type[Owned]]:
    """Each after those that it links to."""
    return [Site, *parts_of_a_site(with_scans=True)]


def stored_rows(site: Site, model: type[Owned]) -> dict[int, Owned]:
    rows = Site.objects.filter(pk=site.pk) if model is Site else rows_of(site, model)
    return {row.pk: row for row in rows}


def values_of(row: Owned) -> Values:
    """As JSON gives them back, since the earliest state is stored as JSON."""
    left_out = ("stamps", *(OWN_TO_A_SITE if isinstance(row, Site) else ()))
    values = {name: value for name, value in own_values(row).items() if name not in left_out}
    return dict(json.loads(json.dumps(values, cls=DjangoJSONEncoder)))


def links_of(model: type[Owned]) -> list[Any]:
    """The foreign keys between the compared rows."""
    return [] if model is Site else [field for field in model._meta.concrete_fields if field.is_relation]


def unique_fields(model: type[Owned]) -> list[str]:
    """The values by which no two rows may be alike, such as a site and a source's number."""
    for constraint in model._meta.constraints:
        if isinstance(constraint, models.UniqueConstraint):
            return [field.attname for field in model._meta.concrete_fields if field.name in constraint.fields]
    return []


def merged(then: Values, on_site: Values, in_variant: Values, variant_wins: bool) -> Values:
    """The site's values with the variant's edits. `variant_wins` decides where both changed one value."""
    # The inputs of different methods have nothing in common, so they are then taken whole.
    by_input = len({state.get("method") for state in (then, on_site, in_variant)}) == 1
    old, theirs, mine = (_parts(state, by_input) for state in (then, on_site, in_variant))
    values: Values = {"inputs": {}} if by_input and "inputs" in on_site else {}
    for key in {**theirs, **mine}:
        is_edited = mine.get(key) != old.get(key)
        side = mine if is_edited and (variant_wins or theirs.get(key) == old.get(key)) else theirs
        if key[0] == "input":
            values["inputs"].update(side.get(key, {}))
        else:
            values.update(side.get(key, {}))
    return values


def _parts(state: Values, by_input: bool) -> dict[tuple[str, str], Values]:
    """The pieces that are taken from one side or from the other."""
    parts: dict[tuple[str, str], Values] = {}
    for name, value in state.items():
        if name == "inputs" and by_input:
            parts |= {("input", key): {key: item} for key, item in value.items()}
        else:
            parts.setdefault(("field", "position" if name in POSITION else name), {})[name] = value
    return parts
