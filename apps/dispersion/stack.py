"""One source's peak: Cm, Xm and Um. Formula numbers are those of МРР-2017."""

import math
from typing import NamedTuple

from apps.dispersion.mouth import area, effective_diameter, resolve_flow
from apps.dispersion.scenario import Climate, Season, Source

LOWEST_HEIGHT_M = 2.0  # МРР-2017 §4.4
HOT_FROM_K = 0.5


class Mouth(NamedTuple):
    """A round mouth, or the round equivalent of a rectangular one."""

    diameter_m: float
    speed_m_s: float

    @property
    def flow_m3_s(self) -> float:
        return (area(self.diameter_m) or 0.0) * self.speed_m_s


class Stack(NamedTuple):
    """The peak of 1 g/s of a gas (F = 1) on flat ground, with the parameters that lead to it."""

    height_m: float
    overheat_k: float
    hot: bool
    f: float | None  # None for a gas no warmer than the air
    vm: float
    vm_cold: float  # v′m
    d: float
    cm_mg_m3: float
    um_m_s: float

    def xm_m(self, settling: float) -> float:
        return (5 - settling) / 4 * self.d * self.height_m  # (15)


def mouth_area_m2(source: Source) -> float:
    return area(source.diameter_m, source.mouth_length_m, source.mouth_width_m) or 0.0


def mouth_of(source: Source) -> Mouth:
    """A rectangular mouth keeps its real speed, so its flow becomes the effective one of (33)."""
    speed, _ = resolve_flow(mouth_area_m2(source), source.speed_m_s, source.flow_m3_s)
    diameter = effective_diameter(source.diameter_m, source.mouth_length_m, source.mouth_width_m)
    return Mouth(diameter or 0.0, speed or 0.0)


def overheat_k(source: Source, climate: Climate, season: Season) -> float:
    if source.temperature_c is None:
        return 0.0
    winter = climate.winter_air_temperature_c
    air = winter if season == "winter" and winter is not None else climate.air_temperature_c
    # 16.4 − 15.9 must be 0.5, not a hair less: Cm jumps there.
    return round(source.temperature_c - air, 9)


def terrain_of(source: Source, climate: Climate) -> float:
    return source.terrain or climate.terrain


def terrain_shortening(terrain: float) -> float:
    """The factor on Xm over rough ground, ОНД-86 §4.3."""
    return 1.1 / math.sqrt(terrain + 0.2) if terrain > 1 else 1.0


def terrain_reach(terrain: float) -> float:
    """The distance, in flat-ground Xm, beyond which the terrain has no effect: ОНД-86 (4.2)."""
    return 6.2 * math.sqrt(terrain - 1)


def stack_of(source: Source, climate: Climate, season: Season = "summer") -> Stack:
    return stack(climate.a, source.height_m, mouth_of(source), overheat_k(source, climate, season))


def stack(a: float, height_m: float, mouth: Mouth, overheat: float) -> Stack:
    height = max(height_m, LOWEST_HEIGHT_M)
    overheat = max(overheat, 0.0)
    diameter, speed, flow = mouth.diameter_m, mouth.speed_m_s, mouth.flow_m3_s
    f = 1000 * speed**2 * diameter / (height**2 * overheat) if overheat else None  # (7)
    vm = 0.65 * math.cbrt(flow * overheat / height)  # (5)
    vm_cold = 1.3 * speed * diameter / height  # (6)
    # With no flow nothing carries heat, whatever the temperature.
    if f is not None and f < 100 and overheat >= HOT_FROM_K and flow > 0:
        fe = 800 * vm_cold**3  # (8)
        m = 1 / (0.67 + 0.1 * math.sqrt(min(f, fe)) + 0.34 * math.cbrt(min(f, fe)))  # (9а)
        if vm >= 0.5:
            cm = a * m * _n(vm) / (height**2 * math.cbrt(flow * overheat))  # (3)
        else:
            cm = a * 2.86 * m / height ** (7 / 3)  # (13), (14а)
        return Stack(height, overheat, True, f, vm, vm_cold, _hot_d(f, fe, vm), cm, _hot_um(f, vm))
    if vm_cold >= 0.5:
        cm = a * _n(vm_cold) * diameter / (8 * flow * height ** (4 / 3))  # (11), (12)
    else:
        cm = a * 0.9 / height ** (7 / 3)  # (13), (14б)
    return Stack(height, overheat, False, f, vm, vm_cold, _cold_d(vm_cold), cm, _cold_um(vm_cold))


def _n(v: float) -> float:
    return 0.532 * v**2 - 2.13 * v + 3.13 if v < 2 else 1.0  # (10)


def _hot_d(f: float, fe: float, vm: float) -> float:
    if vm <= 0.5:  # (16)
        return 2.48 * (1 + 0.28 * math.cbrt(fe))
    return (4.95 * vm if vm <= 2 else 7 * math.sqrt(vm)) * (1 + 0.28 * math.cbrt(f))


def _cold_d(vm: float) -> float:
    return 11.4 * max(vm, 0.5) if vm <= 2 else 16 * math.sqrt(vm)  # (17)


def _hot_um(f: float, vm: float) -> float:
    return max(vm, 0.5) if vm <= 2 else vm * (1 + 0.12 * math.sqrt(f))  # (18)


def _cold_um(vm: float) -> float:
    return max(vm, 0.5) if vm <= 2 else 2.2 * vm  # (19)
