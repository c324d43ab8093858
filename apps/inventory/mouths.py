"""The mouth of a source as dispersion sees it: what was typed, completed by what the methods computed."""

import math
from collections.abc import Sequence

from apps.common.validation import Record
from apps.inventory.emissions import EquipmentResult
from apps.inventory.records import SourceRecord
from apps.methods.core.records import Outlet


class Mouth(Record):
    height_m: float | None = None
    diameter_m: float | None = None
    mouth_length_m: float | None = None
    mouth_width_m: float | None = None
    speed_m_s: float | None = None  # with the flow, or neither; they always agree with the area
    flow_m3_s: float | None = None
    temperature_c: float | None = None  # None: that of the air
    computed: list[str] = []  # the fields that came from a sheet
    equivalent: bool = False  # a flare's equivalent source


def mouth_area(mouth: Mouth | SourceRecord) -> float | None:
    if mouth.mouth_length_m and mouth.mouth_width_m:
        return mouth.mouth_length_m * mouth.mouth_width_m
    return math.pi * mouth.diameter_m**2 / 4 if mouth.diameter_m else None


def mouth_of(source: SourceRecord, units: Sequence[EquipmentResult], air_c: float) -> tuple[Mouth, list[str]]:
    """For equipment that runs together. Also returns what the user should be warned of."""
    outlets = [(unit.sheet.outlet, unit.working_units) for unit in units if unit.sheet.outlet]
    typed = {name: getattr(source, name) for name in Mouth.model_fields if name in SourceRecord.model_fields}
    flames = [outlet for outlet, _ in outlets if outlet.equivalent]
    warnings = []
    if flames:
        # Of several flames the lowest is taken: it errs towards higher ground concentrations.
        found = min(flames, key=lambda outlet: outlet.height_m or 0).model_dump(exclude={"equivalent"})
        typed = {name: typed[name] for name in ("height_m",) if found[name] is None}
        if len(units) > 1:
            warnings.append("в одном режиме с факелом есть другое оборудование; весь выброс отнесён к факелу")
    else:
        found = _joined(outlets, air_c)
        cold = {outlet.temperature_c is None for outlet, _ in outlets if outlet.flow_m3_s}
        if len(cold) > 1 and source.temperature_c is None:
            warnings.append("для части газа не задана температура; принята летняя температура воздуха")
        if source.speed_m_s is not None or source.flow_m3_s is not None:
            del found["flow_m3_s"], found["speed_m_s"]
        if source.mouth_length_m is not None:
            del found["diameter_m"]
    computed = {name: value for name, value in found.items() if value is not None and typed.get(name) is None}
    mouth = Mouth(**{**typed, **computed}, computed=list(computed), equivalent=bool(flames))
    return mouth, warnings + _settle_flow(mouth)


def _joined(outlets: Sequence[tuple[Outlet, int]], air_c: float) -> dict[str, float | None]:
    """Flows add up, and mix to their mean temperature. A flow that has none is as warm as the air."""
    flowing = [(one.flow_m3_s * count, one.temperature_c) for one, count in outlets if one.flow_m3_s]
    joined = {
        name: next((value for outlet, _ in outlets if (value := getattr(outlet, name)) is not None), None)
        for name in ("height_m", "diameter_m", "speed_m_s", "temperature_c")
    }
    joined["flow_m3_s"] = total = sum(flow for flow, _ in flowing) or None
    if len(temperatures := {celsius for _, celsius in flowing}) == 1:
        joined["temperature_c"] = temperatures.pop()
    elif total:
        amount = sum(flow / ((air_c if celsius is None else celsius) + 273.15) for flow, celsius in flowing)
        joined["temperature_c"] = total / amount - 273.15
    return joined


def _settle_flow(mouth: Mouth) -> list[str]:
    area, speed, flow = mouth_area(mouth), mouth.speed_m_s, mouth.flow_m3_s
    if area is None:
        lost = (speed or flow) and not {"speed_m_s", "flow_m3_s"} & set(mouth.computed)
        mouth.speed_m_s = mouth.flow_m3_s = None
        return (
            ["заданы скорость или расход, но нет размера устья; источник считается без подъёма струи"]
            if lost
            else []
        )
    if flow is not None:
        mouth.speed_m_s = flow / area
        if speed is not None and "speed_m_s" not in mouth.computed and flow_contradicts(speed, flow, area):
            return ["расход не соответствует скорости и размеру устья; в расчёт принят расход"]
    elif speed is not None:
        mouth.flow_m3_s = speed * area
    return []


def flow_contradicts(speed: float, flow: float, area: float) -> bool:
    """By more than the rounding of ordinary tables explains."""
    return not math.isclose(speed * area, flow, rel_tol=0.05)
