"""The mouth of a source as dispersion sees it: what was typed, completed by what the methods computed."""

from collections.abc import Sequence

from apps.common.validation import Record
from apps.dispersion import mouth as geometry
from apps.dispersion.flags import HOTTEST_C
from apps.inventory.emissions import EquipmentResult
from apps.inventory.records import SourceRecord
from apps.methods.core.records import Outlet

REMARKS = {
    "flare_shared": "в одном режиме с факелом есть другое оборудование; весь выброс отнесён к факелу",
    "partial_temperature": "для части газа не задана температура; принята летняя температура воздуха",
    "flow_mismatch": "расход не соответствует скорости и размеру устья; в расчёт принят расход",
    "no_mouth": "не задан размер устья, поэтому источник считается без подъёма струи",
    "no_exhaust_data": "оборудование сжигает топливо, но расход или температура уходящих газов не заданы "
    "и из методики не следуют; выброс считается холодным, и концентрации завышены",
    "no_speed": "не заданы ни скорость, ни расход газа, поэтому источник считается без подъёма струи",
}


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
    return geometry.area(mouth.diameter_m, mouth.mouth_length_m, mouth.mouth_width_m)


def mouth_of(
    source: SourceRecord, units: Sequence[EquipmentResult], air_c: float | None
) -> tuple[Mouth, list[str]]:
    """For equipment that runs together. Also returns what the user should be warned of."""
    mouth, kinds = joint_mouth(source, units, air_c)
    return mouth, [REMARKS[kind] for kind in kinds]


def joint_mouth(
    source: SourceRecord, units: Sequence[EquipmentResult], air_c: float | None
) -> tuple[Mouth, list[str]]:
    """The mouth for equipment that runs together, and the keys of the REMARKS that apply to it."""
    outlets = [(unit.sheet.outlet, unit.working_units) for unit in units if unit.sheet.outlet]
    flames = [outlet for outlet, _ in outlets if outlet.equivalent]
    remarks = []
    if flames:
        # Of several flames the lowest is taken: it errs towards higher ground concentrations.
        found = min(flames, key=lambda outlet: outlet.height_m or 0).model_dump(exclude={"equivalent"})
        mouth = Mouth(height_m=source.height_m if found["height_m"] is None else None, equivalent=True)
        if len(units) > 1:
            remarks.append("flare_shared")
    else:
        found, mouth = _joined(outlets, air_c), _typed_mouth(source)
        cold = {outlet.temperature_c is None for outlet, _ in outlets if outlet.flow_m3_s}
        if len(cold) > 1 and source.temperature_c is None:
            remarks.append("partial_temperature")
        if source.speed_m_s is not None or source.flow_m3_s is not None:
            del found["flow_m3_s"], found["speed_m_s"]
        if source.mouth_length_m is not None:
            del found["diameter_m"]
    for name, value in found.items():
        if value is not None and getattr(mouth, name) is None:
            setattr(mouth, name, value)
            mouth.computed.append(name)
    remarks += _settle_flow(mouth)
    if source.jet != "virtual":
        remarks += _lacks(source, units, mouth)
    return mouth, list(dict.fromkeys(remarks))


def _typed_mouth(source: SourceRecord) -> Mouth:
    return Mouth(
        height_m=source.height_m,
        diameter_m=source.diameter_m,
        mouth_length_m=source.mouth_length_m,
        mouth_width_m=source.mouth_width_m,
        speed_m_s=source.speed_m_s,
        flow_m3_s=source.flow_m3_s,
        temperature_c=source.temperature_c,
    )


def _joined(outlets: Sequence[tuple[Outlet, int]], air_c: float | None) -> dict[str, float | None]:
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
        amounts = [
            flow / (known + 273.15)
            for flow, celsius in flowing
            if (known := air_c if celsius is None else celsius) is not None
        ]
        # On a site with no climate, the mixture's temperature may be unknown.
        joined["temperature_c"] = total / sum(amounts) - 273.15 if len(amounts) == len(flowing) else None
    return joined


def _settle_flow(mouth: Mouth) -> list[str]:
    area, speed, flow = mouth_area(mouth), mouth.speed_m_s, mouth.flow_m3_s
    mouth.speed_m_s, mouth.flow_m3_s = geometry.resolve_flow(area, speed, flow)
    if area is None and (speed or flow):
        return ["no_mouth"]
    if "speed_m_s" not in mouth.computed and geometry.flow_contradicts(speed, flow, area):
        return ["flow_mismatch"]
    return []


def _lacks(source: SourceRecord, units: Sequence[EquipmentResult], mouth: Mouth) -> list[str]:
    """What a stack needs for its plume to rise. A fugitive source has no plume, and needs nothing."""
    if not source.organised or mouth.equivalent:
        return []
    lacks = [] if mouth_area(mouth) else ["no_mouth"]
    has_flow = bool(mouth.flow_m3_s or source.speed_m_s or source.flow_m3_s) or "flow_m3_s" in mouth.computed
    if any(unit.burns_fuel for unit in units) and (not has_flow or mouth.temperature_c is None):
        lacks.append("no_exhaust_data")
    elif not lacks and mouth.speed_m_s is None:
        lacks.append("no_speed")
    return lacks


def flow_contradicts(speed: float, flow: float, area: float) -> bool:
    """Release 1.0.0 offered this name here; the rule itself is in `apps.dispersion.mouth`."""
    return geometry.flow_contradicts(speed, flow, area)


def substitutes(source: SourceRecord, mouths: Sequence[Mouth]) -> list[Mouth | None]:
    """For each of a source's mouths, the one that dispersion takes in its place, if any.

    A virtual source stands for the jets that are outside the formulas, and not for a slow leak through the
    same vent in another mode. Where no jet is known to be outside them, it stands for all.
    """
    if source.jet == "widened":
        return [_widened(mouth) for mouth in mouths]
    if source.jet == "virtual":
        every = not any(map(_outside_formulas, mouths))
        return [_virtual(source, mouth) if every or _outside_formulas(mouth) else None for mouth in mouths]
    return [None for _ in mouths]


def _outside_formulas(mouth: Mouth) -> bool:
    return (mouth.speed_m_s or 0) > geometry.SOUND_M_S or (mouth.temperature_c or 0) > HOTTEST_C


def _widened(mouth: Mouth) -> Mouth | None:
    size = geometry.widened(mouth.speed_m_s, mouth.flow_m3_s)
    if size is None:
        return None
    return Mouth(
        height_m=mouth.height_m,
        diameter_m=size[0],
        speed_m_s=size[1],
        flow_m3_s=mouth.flow_m3_s,
        temperature_c=mouth.temperature_c,
        equivalent=mouth.equivalent,
    )


def _virtual(source: SourceRecord, mouth: Mouth) -> Mouth:
    speed, flow = geometry.resolve_flow(
        geometry.area(source.virtual_diameter_m), source.virtual_speed_m_s, None
    )
    typed_c = source.virtual_temperature_c
    return Mouth(
        height_m=source.virtual_height_m,
        diameter_m=source.virtual_diameter_m,
        speed_m_s=speed,
        flow_m3_s=flow,
        temperature_c=mouth.temperature_c if typed_c is None else typed_c,
    )
