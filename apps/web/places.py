"""What forms and lists need to show and take a row's coordinates in its site's own way."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.accounts.models import Owned
from apps.geodesy.axes import PLAIN_AXES, Axes
from apps.geodesy.degrees import parse_place
from apps.geodesy.systems import CoordinateSystem


def axes_for(row: Owned) -> Axes:
    """The axes of the site that the row is, or belongs to. A row above any site has the default ones."""
    axes: Axes = getattr(_site_of(row), "axes", PLAIN_AXES)
    return axes


def system_for(row: Owned) -> CoordinateSystem | None:
    system: CoordinateSystem | None = getattr(_site_of(row), "coordinate_system", None)
    return system


def _site_of(row: Owned) -> Owned | None:
    # This layer lies below the inventory, so it knows a site by its having axes.
    return next((owner for owner in row.lineage() if hasattr(type(owner), "axes")), None)


class DegreesField(forms.CharField):
    """A latitude and a longitude in one box, as a receiver or a web map copies them."""

    def __init__(self) -> None:
        super().__init__(
            label="Или широта и долгота",
            help_text="Заменят X и Y. Например: 51,7682; 55,0970 или 51°46′05″ 55°05′49″.",
            required=False,
            max_length=150,
        )

    def clean(self, value: Any) -> tuple[float, float] | None:
        text = super().clean(value)
        try:
            return parse_place(text) if text else None
        except ValueError as error:
            raise ValidationError(str(error)) from None
