"""What a reader knows of the site that a table is meant for."""

from collections.abc import Collection
from dataclasses import dataclass

from apps.geodesy.axes import PLAIN_AXES, Axes
from apps.geodesy.systems import CoordinateSystem


@dataclass(frozen=True)
class Destination:
    """The default is for a table that is read with no site."""

    axes: Axes = PLAIN_AXES
    system: CoordinateSystem | None = None
    heated: Collection[str] = ()  # the sources that have a temperature already, or a method that may give one


NO_SITE = Destination()
