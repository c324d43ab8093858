"""The geometry of a source's mouth and the gas that leaves it, on plain numbers.

Forms, imports, totals, exports and the dispersion model all ask here, so that they cannot disagree. A size,
a speed or a flow of zero is a blank: tables print 0 where nothing was measured.
"""

import math
from typing import Literal

Shape = Literal["point", "line", "area"]

SOUND_M_S = 330
ZERO_C_K = 273.15


def area(
    diameter_m: float | None, length_m: float | None = None, width_m: float | None = None
) -> float | None:
    """In m², of a rectangular mouth if both sides are given, or else of a round one. None with no size."""
    if length_m and width_m:
        return length_m * width_m
    if diameter_m:
        return math.pi * diameter_m**2 / 4
    return None


def effective_diameter(
    diameter_m: float | None, length_m: float | None = None, width_m: float | None = None
) -> float | None:
    """The diameter that the formulas take: for a rectangular mouth, that of МРР-2017 (32)."""
    if length_m and width_m:
        return 2 * length_m * width_m / (length_m + width_m)
    return diameter_m or None


def resolve_flow(
    area_m2: float | None, speed_m_s: float | None, flow_m3_s: float | None
) -> tuple[float, float] | tuple[None, None]:
    """The speed and the flow to compute with, which agree with the area.

    The flow wins over the speed, which tables print with two decimals only. Both are None when the mouth has
    no size or neither was given.
    """
    if not area_m2 or (speed_m_s is None and flow_m3_s is None):
        return None, None
    if flow_m3_s:
        return flow_m3_s / area_m2, flow_m3_s
    if speed_m_s:
        return speed_m_s, speed_m_s * area_m2
    return 0.0, 0.0


def flow_contradicts(speed_m_s: float | None, flow_m3_s: float | None, area_m2: float | None) -> bool:
    """Whether the two differ by more than rounding: 5 %, or the last printed digit of the speed."""
    if not (speed_m_s and flow_m3_s and area_m2):
        return False
    return not math.isclose(speed_m_s, flow_m3_s / area_m2, rel_tol=0.05, abs_tol=0.005)


def normal_mg_m3(g_s: float, flow_m3_s: float | None, temperature_c: float) -> float | None:
    """The concentration in the gas, reduced to 0 °C. `flow_m3_s` is at the gas's own temperature."""
    if not flow_m3_s:
        return None
    return 1000 * g_s / flow_m3_s * (ZERO_C_K + temperature_c) / ZERO_C_K


def shape_of(x2_m: float | None, width_m: float | None) -> Shape:
    """What a source is on the plan, from its second end and its width."""
    if width_m:
        return "area"
    return "point" if x2_m is None else "line"


def widened(speed_m_s: float | None, flow_m3_s: float | None) -> tuple[float, float] | None:
    """The diameter and speed of a round mouth that carries a supersonic jet's flow at the speed of sound.

    None for a jet that is not supersonic. This is our approximation, not the virtual source of МРР-2017.
    """
    if not speed_m_s or not flow_m3_s or speed_m_s <= SOUND_M_S:
        return None
    return math.sqrt(4 * flow_m3_s / (math.pi * SOUND_M_S)), float(SOUND_M_S)
