"""The volume of gas that one operation lets out, in m³ at 20 °C and 0.101325 MPa."""

from typing import NamedTuple

from apps.methods.core import PI, Sheet, Term, const, sqrt, total
from apps.methods.gas_transport.operations import VentOperation
from apps.methods.shared.conditions import (
    AIR_KG_M3,
    ATMOSPHERE_MPA,
    CHOKED_MPA,
    ZERO_C,
    absolute_mpa,
    require_above_atmosphere,
)
from apps.methods.shared.gas import MOLAR_VOLUME

STANDARD_K = 293.15
PURGED_VOLUMES = 3  # a space is purged with three times its own volume
EMPTYING, OUTFLOW, SAMPLING = "опорожнение и продувка", "истечение через отверстие", "отбор проб"
PROPERTIES = "свойства газа"


class GasProperties(NamedTuple):
    density: Term  # kg/m³ at 20 °C
    nitrogen_percent: Term | None  # by volume; a passport does not give it


class GasState(NamedTuple):
    mpa: Term  # absolute
    kelvin: Term


def released_volume(s: Sheet, operation: VentOperation, gas: GasProperties, index: int) -> Term:
    """`index` is the operation's row, counted from 0."""
    path = f"operations.{index}"
    if operation.kind in ("volume", "actuator"):
        expression, clause = operation.gas_m3, "по паспорту или замеру"
    elif operation.kind == "flow":
        expression, clause = operation.flow_m3_h * operation.duration_s / 3600, "расход за время сброса"
    elif operation.kind == "start":
        expression, clause = _start(operation), "пуск агрегата"
    elif operation.kind == "sample":
        expression, clause = _sample(s, operation, gas), SAMPLING
    elif operation.kind in ("purge", "relief_valve"):
        expression, clause = _outflow(s, operation, gas, path), OUTFLOW
    else:
        expression, clause = _emptying(s, operation, gas, path), EMPTYING
    return s.step(f"Q_{{{index + 1}}}", expression, "м³", "Объём газа за одну операцию при 20 °C", clause)


def _start(operation: VentOperation) -> Term:
    parts = [operation.starter_m3, operation.cranking_m3, operation.valves_m3]
    if not operation.stayed_full:
        parts.append(PURGED_VOLUMES * operation.circuit_m3)
    return total(parts)


def _emptying(s: Sheet, operation: VentOperation, gas: GasProperties, path: str) -> Term:
    state = _state(s, operation)
    z = _compressibility(s, operation, gas, state, path)
    expression = operation.space_m3 * state.mpa * STANDARD_K / (ATMOSPHERE_MPA * state.kelvin * z)
    content = s.step("E", expression, "м³", "Газ в опорожняемом объёме при 20 °C", EMPTYING)
    if operation.kind == "stop":
        return content + operation.valves_m3
    if operation.kind == "orifice":
        return content + PURGED_VOLUMES * operation.space_m3
    return content


def _outflow(s: Sheet, operation: VentOperation, gas: GasProperties, path: str) -> Term:
    state = _state(s, operation)
    if state.mpa < CHOKED_MPA:
        s.warn(
            f"Формула описывает критическое истечение; при абсолютном давлении {state.mpa} МПа объём завышен."
        )
    area = _opening(s, operation)
    z = _compressibility(s, operation, gas, state, path)
    k = _adiabatic_index(s, operation, gas, state, path)
    root = sqrt(2 * k * STANDARD_K / ((k + 1) * gas.density * state.kelvin * z * ATMOSPHERE_MPA))
    expression = 1000 * area * state.mpa * (2 / (k + 1)) ** (1 / (k - 1)) * root
    flow = s.step("q_{кр}", expression, "м³/с", "Критический расход через отверстие при 20 °C", OUTFLOW)
    if operation.kind == "purge":
        flow = operation.line_factor * flow
    return flow * operation.duration_s


def _sample(s: Sheet, operation: VentOperation, gas: GasProperties) -> Term:
    state, area = _state(s, operation), _opening(s, operation)
    molar_mass = gas.density * MOLAR_VOLUME["20"]
    factor = s.step("A", 19783 / molar_mass**0.545, "", "Коэффициент по молярной массе газа", SAMPLING)
    line = s.step(
        "V_{л}",
        10.2 * factor * area * state.mpa * operation.duration_s / sqrt(state.kelvin),
        "м³",
        "Газ на продувку пробоотборной линии",
        SAMPLING,
        note="В программе-источнике здесь стоит температура воздуха; принята температура газа.",
        mark="corrected",
    )
    expression = 2894 * (operation.sampler_l / 1000) * state.mpa / state.kelvin
    return 1.3 * (line + s.step("V_{пр}", expression, "м³", "Газ в пробе", SAMPLING))


def _opening(s: Sheet, operation: VentOperation) -> Term:
    bore, lift = operation.bore_mm, operation.lift_mm
    square_mm = PI * bore**2 / 4
    if operation.kind == "relief_valve" and lift < bore / 4:
        square_mm = 2.22 * bore * lift
    return s.step("F", square_mm * 1e-6, "м²", "Площадь проходного сечения", OUTFLOW)


def _state(s: Sheet, operation: VentOperation) -> GasState:
    """Where the operation has an inlet and an outlet, the mean between them."""
    pressure = absolute_mpa(s, operation.pressure_mpa, operation.pressure_is)
    require_above_atmosphere(s, pressure, operation.pressure_mpa)
    celsius = operation.temperature_c
    if operation.outlet_pressure_mpa is not None:
        outlet = absolute_mpa(s, operation.outlet_pressure_mpa, operation.pressure_is, "P_{2.абс}")
        require_above_atmosphere(s, outlet, operation.outlet_pressure_mpa)
        if operation.kind == "orifice":
            mean = 2 * (pressure + outlet**2 / (pressure + outlet)) / 3
        else:
            mean = (pressure + outlet) / 2
        pressure = s.step("P_{ср}", mean, "МПа", "Среднее абсолютное давление", EMPTYING)
        celsius = (celsius + operation.outlet_temperature_c) / 2
    return GasState(pressure, s.step("T", celsius + ZERO_C, "К", "Температура газа", "пересчёт единиц"))


def _compressibility(
    s: Sheet, operation: VentOperation, gas: GasProperties, state: GasState, path: str
) -> Term:
    if operation.z is not None:
        return operation.z
    if state.mpa >= 8.45 or not 273 <= state.kelvin <= 350:
        s.refuse(
            "формула для коэффициента сжимаемости действует до 8,45 МПа (абс.) и от 0 до 76 °C; "
            "вне этих пределов задайте его сами",
            f"{path}.z",
        )
    relative = s.step("Δ", gas.density / AIR_KG_M3, "", "Относительная плотность газа по воздуху", PROPERTIES)
    by_pressure = (10.2 * state.mpa - 6) * (0.00345 * relative - 0.000446) + 0.015
    expression = 1 - by_pressure * (1.3 - 0.0144 * (state.kelvin - 283.2))
    if expression < 0.5:
        s.refuse("для такого тяжёлого газа формула непригодна: задайте коэффициент сами", f"{path}.z")
    return s.step("Z", expression, "", "Коэффициент сжимаемости", PROPERTIES)


def _adiabatic_index(
    s: Sheet, operation: VentOperation, gas: GasProperties, state: GasState, path: str
) -> Term:
    if operation.adiabatic_index is not None:
        return operation.adiabatic_index
    if gas.nitrogen_percent is None:
        share, note = const(0), "Состав газа не задан, поэтому принят нуль."
    else:
        share, note = gas.nitrogen_percent / 100, ""
    x = s.step("x_{а}", share, "", "Мольная доля азота", PROPERTIES, note=note)
    ratio = state.mpa / state.kelvin
    expression = 1.556 * (1 + 0.074 * x) - 0.00039 * state.kelvin * (1 - 0.68 * x) - 0.208 * gas.density
    expression += ratio**1.43 * (384 * (1 - x) * ratio**0.8 + 26.4 * x)
    if not 1.05 <= expression <= 2:
        s.refuse(
            f"при таких давлении и плотности формула даёт показатель адиабаты {expression}; задайте его сами",
            f"{path}.adiabatic_index",
        )
    return s.step("k", expression, "", "Показатель адиабаты", PROPERTIES)
