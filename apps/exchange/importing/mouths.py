"""Keeps a source's real mouth when a table brings back the one that we computed and exported."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from apps.common.errors import InputError
from apps.dispersion.mouth import SOUND_M_S
from apps.exchange.exporting import integral_sources
from apps.exchange.tables.shapes import FLOW, MOUTH
from apps.inventory.models import Site, Source
from apps.inventory.snapshots import take_snapshot

MOUTH_FIELDS = ("height_m", *MOUTH, *FLOW, "temperature_c")
_COMPARED = ("height_m", "diameter_m", "speed_m_s", "temperature_c")
Values = Mapping[str, Any]


def exported_mouths(site: Site) -> dict[str, Values]:
    """What an export would say of each source now. It is empty if the site cannot be computed."""
    with suppress(InputError):
        return {source["number"]: source for source in integral_sources(take_snapshot(site))}
    return {}


def is_computed_mouth(source: Source, values: Values, exported: Values | None) -> bool:
    """Whether the table's mouth is ours rather than the one that was typed.

    That is the widened or the virtual mouth, a flare's equivalent source, or a flow that a method gave.
    """
    if "jet" in values:  # our own table of sources, whose columns hold the real mouth
        return False
    if exported and _same(values, exported):
        return bool(exported["derived"])
    # The site may have changed since the export, or the table may have been through another program.
    if source.jet == "widened":
        return values.get("speed_m_s") == SOUND_M_S and source.speed_m_s != SOUND_M_S
    virtual = {name: getattr(source, f"virtual_{name}") for name in _COMPARED[:3]}
    return source.jet == "virtual" and _same(values, virtual)


def _same(values: Values, mouth: Values) -> bool:
    return all(
        math.isclose(values.get(name) or 0, mouth[name] or 0, rel_tol=1e-6)
        for name in _COMPARED
        if name in mouth
    )
