"""Gives the places of a row's problems the names that its user knows them by."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import models

from apps.common.errors import InputError, NamedPlace, Problem


def place_label(row: models.Model, place: str) -> str:
    """Empty if it is no field of the row. A model with `label_in_<field>(path)` names that field's parts."""
    name, _, path = place.partition(".")
    field = next((one for one in row._meta.concrete_fields if one.name == name), None)
    if field is None:
        return ""
    if path and (inside := getattr(row, f"label_in_{name}", None)) and (label := inside(path)):
        return str(label)
    # A link with no name of its own goes by the name of what it links to.
    is_unnamed = field.verbose_name == name.replace("_", " ")
    if is_unnamed and isinstance(field.related_model, type):
        return str(field.related_model._meta.verbose_name)
    return "" if is_unnamed else str(field.verbose_name)


def labelled(error: InputError, row: models.Model) -> InputError:
    """The places still equal their paths, so forms and the API find their fields by them."""

    def named(place: str) -> str:
        label = "" if isinstance(place, NamedPlace) else place_label(row, place)
        return NamedPlace(place, label) if label else place

    error.problems = [Problem(named(place), cause) for place, cause in error.problems]
    return error


@contextmanager
def labelling(row: models.Model) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        labelled(error, row)
        raise
