"""The operations that share one vent. Their masses add up; their rates add up only where they coincide."""

from typing import NamedTuple

from apps.methods.core import Inputs, Sheet, Term, largest, method, number, rows, total
from apps.methods.gas_distribution.released import (
    ReleasedGas,
    SplitGas,
    averaging_time,
    check_exit_speed,
    gas_vented,
    split_gas,
    vent_diameter,
)
from apps.methods.gas_transport import DOCUMENT
from apps.methods.gas_transport.operations import VentOperation
from apps.methods.gas_transport.volumes import STANDARD_K, GasProperties, released_volume
from apps.methods.shared.conditions import AVERAGING_S, ZERO_C

CLAUSE = "сброс газа через свечу"


class VentWork(Inputs):
    operations: list[VentOperation] = rows("Операции на этой свече")
    temperature_c: Term = number(
        "Температура газа на выходе из свечи", "t_{вых}", "°C", ge=-60, le=150, group="Свеча"
    )
    vent_diameter_m: Term | None = vent_diameter()


class SharedVent(ReleasedGas, VentWork):
    """The form shows the fields of the last base first."""


class Venting(NamedTuple):
    """One operation with its gas, in m³ at 20 °C."""

    operation: VentOperation
    each: Term
    averaged_flow: Term  # a second, over 20 minutes or more
    in_period: Term


@method(
    "gas-vent",
    title="Свеча КС или ГРС: пуск и останов ГПА, продувки, одоризация",
    document=DOCUMENT,
    summary="Одна или несколько операций на одной свече, в том числе сброс известного объёма или расхода.",
    keywords="пуск ГПА останов агрегата турбодетандер контур нагнетателя свеча стравливание продувка "
    "пылеуловитель сепаратор предохранительный клапан СППК отбор проб пневмопривод кран диафрагма "
    "одоризация одорант одоризатор метанольница заправка компрессорная станция КС ГРС залповый",
    release="salvo",
    greenhouse=gas_vented,
    example={
        "operations": [
            {"kind": "start", "times_year": 12, "duration_s": 180, "starter_m3": 160, "circuit_m3": 30},
            {
                "kind": "stop",
                "times_year": 10,
                "duration_s": 300,
                "space_m3": 30,
                "pressure_mpa": 5.2,
                "outlet_pressure_mpa": 7.3,
                "pressure_is": "gauge",
                "temperature_c": 10,
                "outlet_temperature_c": 38,
            },
        ],
        "temperature_c": 10,
        "density_kg_m3": 0.69,
        "density_at_c": "20",
        "methane_mass_percent": 97,
    },
)
def gas_vent(given: SharedVent, s: Sheet) -> None:
    s.section("Свойства газа")
    gas = split_gas(s, given)
    properties = GasProperties(gas.density, None if given.gas is None else given.gas.nitrogen_percent)
    ventings = [_venting(s, operation, properties, index) for index, operation in enumerate(given.operations)]
    groups = _coinciding(s, ventings)
    _emit(s, gas, ventings, groups)
    s.section("Параметры выхода газа")
    _salvo(s, given.operations)
    worst = max(groups, key=_averaged_flow)
    _outlet(s, given, worst)
    if any(_has_vapour(one) for group in groups if group is not worst for one in group):
        s.warn(
            "Параметры струи взяты по наибольшему сбросу газа, а пары из ёмкости выходят при другой операции "
            "и могут рассеиваться хуже. Точнее вынести заправку в отдельное оборудование со своим режимом."
        )


def _venting(s: Sheet, operation: VentOperation, gas: GasProperties, index: int) -> Venting:
    row = index + 1
    s.section(f"Операция {row}: {operation.title}")
    each = released_volume(s, operation, gas, index)
    series, lasting = each, operation.duration_s
    if operation.in_20_min > 1:
        series, lasting = each * operation.in_20_min, lasting * operation.in_20_min
    expression = series / averaging_time(s, lasting, CLAUSE)
    flow = s.step(f"v_{{{row}}}", expression, "м³/с", "Осреднённый расход газа", CLAUSE)
    in_period = s.step(
        f"V_{{год.{row}}}", each * operation.times_year, "м³", "Объём газа за все операции", CLAUSE
    )
    return Venting(operation, each, flow, in_period)


def _coinciding(s: Sheet, ventings: list[Venting]) -> list[list[Venting]]:
    """The sets of operations that may run at the same moment. One with no group's number is a set alone."""
    alone = [[one] for one in ventings if one.operation.together is None]
    numbered: dict[Term, list[Venting]] = {}
    for one in ventings:
        if one.operation.together is not None:
            numbered.setdefault(one.operation.together, []).append(one)
    for group_number, group in numbered.items():
        if len(group) == 1:
            s.warn(f"В группе одновременных операций {group_number} только одна операция: проверьте номера.")
    return [*alone, *numbered.values()]


def _averaged_flow(group: list[Venting]) -> Term:
    return total(one.averaged_flow for one in group)


def _emit(s: Sheet, gas: SplitGas, ventings: list[Venting], groups: list[list[Venting]]) -> None:
    s.section("Выбросы")
    note = "Складываются только операции одной группы: прочие по времени не совпадают." if groups[1:] else ""
    expression = largest(*map(_averaged_flow, groups))
    flow = s.step("v", expression, "м³/с", "Наибольший осреднённый расход газа", CLAUSE, note=note)
    volume = s.step("V_{год}", total(one.in_period for one in ventings), "м³", "Объём газа за период", CLAUSE)
    amounts = gas.amounts(flow, volume)
    for code in dict.fromkeys(one.operation.liquid for one in ventings if _has_vapour(one)):
        amounts[code] = _with_vapour(code, gas, groups, volume)
    for code, (rate, mass) in amounts.items():
        s.emit(code, rate, mass, CLAUSE)


def _has_vapour(one: Venting) -> bool:
    return one.operation.kind == "pot" and one.operation.vapour_g_m3 > 0


def _with_vapour(code: str, gas: SplitGas, groups: list[list[Venting]], volume: Term) -> tuple[Term, Term]:
    """A pot's liquid, which the gas may hold too. Its worst moment need not be that of the most gas."""
    rates, pots = [], []
    for group in groups:
        own_pots = [one for one in group if _has_vapour(one) and one.operation.liquid == code]
        parts = [one.averaged_flow * one.operation.vapour_g_m3 for one in own_pots]
        in_gas = gas.amounts(_averaged_flow(group), volume).get(code)
        if in_gas is not None:
            parts.append(in_gas[0])
        if parts:
            rates.append(total(parts))
        pots += own_pots
    masses = [one.in_period * one.operation.vapour_g_m3 * 1e-6 for one in pots]
    # The mass in the gas follows from the whole volume, so it is the same for every group.
    if in_gas is not None:
        masses.append(in_gas[1])
    return largest(*rates), total(masses)


def _salvo(s: Sheet, operations: list[VentOperation]) -> None:
    """The table of salvo releases has one row for the vent: all operations, at their mean duration."""
    if len(operations) == 1:
        only = operations[0]
        s.set_salvo(only.times_year, only.duration_s, AVERAGING_S / only.in_20_min.value)
        return
    times = s.step("N", total(one.times_year for one in operations), "", "Число сбросов за период", CLAUSE)
    if times == 0:
        s.set_salvo(0, largest(*(one.duration_s for one in operations)))
        return
    expression = total(one.times_year * one.duration_s for one in operations) / times
    duration = s.step("τ_{ср}", expression, "с", "Средняя продолжительность сброса", CLAUSE)
    apart_s = total(one.times_year * AVERAGING_S / one.in_20_min for one in operations) / times
    s.set_salvo(times, duration, apart_s.value)


def _outlet(s: Sheet, given: SharedVent, worst: list[Venting]) -> None:
    """The jet is that of the operations that give the most gas, since their rate is the one dispersed."""
    standard = total(one.each / one.operation.duration_s for one in worst)
    expression = standard * (ZERO_C + given.temperature_c) / STANDARD_K
    title = "Фактический расход газа при наибольшем сбросе"
    flow = s.step("V_{1}", expression, "м³/с", title, CLAUSE)
    if given.vent_diameter_m is None:
        s.set_outlet(flow_m3_s=flow, temperature_c=given.temperature_c)
        return
    check_exit_speed(s, flow, given.vent_diameter_m, CLAUSE)
    s.set_outlet(flow_m3_s=flow, temperature_c=given.temperature_c, diameter_m=given.vent_diameter_m)
