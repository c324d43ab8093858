"""Isolines, and the site plan as one SVG for the page and the volume. No Django."""

from apps.dispersion.plan.drawing import Plan, draw_plan, site_window
from apps.dispersion.plan.isolines import Surface
from apps.dispersion.plan.layers import Marker
from apps.dispersion.plan.of_study import field_csv, isolines_geojson, plan_of
from apps.dispersion.plan.underlay import LineUnderlay, RasterUnderlay

__all__ = [
    "LineUnderlay",
    "Marker",
    "Plan",
    "RasterUnderlay",
    "Surface",
    "draw_plan",
    "field_csv",
    "isolines_geojson",
    "plan_of",
    "site_window",
]
