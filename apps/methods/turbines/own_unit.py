"""One gas turbine of a type that the enterprise has described. It needs no graph, only hours and a load."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from apps.common.errors import InputError
from apps.methods.core import (
    Inputs,
    Sheet,
    Term,
    choice,
    const,
    flag,
    hours,
    largest,
    material,
    method,
    number,
)
from apps.methods.core.greenhouse import BurntGas, FinishedSheet, GasBasis, NoGasBasis
from apps.methods.core.inputs import Warn
from apps.methods.shared.conditions import annual_tonnes
from apps.methods.shared.materials import GasAnalysis
from apps.methods.turbines.own_type import GASES, LoadPoint, TurbineType, load_percent

CLAUSE = "характеристика типа агрегата"
FUEL_BURNT = "Q_{тг}"
CODES = {"co": "0337", "methane": "0410"}
# A fuel flow this far from the type's whole range is a wrong unit or wrong hours, and not a mode.
POSSIBLE_FUEL = (0.2, 1.25)
Curve = Sequence[tuple[Term, Term]]
EXAMPLE_TYPE = {
    "document": "Паспорт агрегата (вымышленный пример)",
    "points_g_s": [
        {"load_percent": load, "nox": nox, "co": co, "fuel_m3_h": fuel}
        | {"exhaust_m3_s": exhaust, "exhaust_temperature_c": temperature}
        for load, nox, co, fuel, exhaust, temperature in (
            (50, 2.0, 6.0, 3000, 105, 410),
            (75, 3.2, 5.0, 3900, 130, 445),
            (100, 4.6, 4.2, 4800, 155, 480),
        )
    ],
}


class OwnTurbine(Inputs):
    turbine_type: TurbineType = material("Тип агрегата")
    hours_year: Term = hours("Наработка за год", "T")
    mode_by: str = choice(
        "Средний режим известен",
        {"fuel": "по расходу топлива", "load": "по нагрузке"},
        default="fuel",
        help="Это число и наработку спросит отчёт за квартал.",
    )
    fuel_million_m3: Term | None = number(
        "Расход топливного газа за год, при 20 °C",
        "Q",
        "млн м³",
        ge=0,
        le=900,
        when={"mode_by": "fuel"},
        quarter="sum",
    )
    mean_load_percent: Term | None = load_percent(
        "Средняя нагрузка за год", "N_{ср}", when={"mode_by": "load"}, quarter="state", fresh=True
    )
    least_load_percent: Term | None = load_percent(
        "Наименьшая рабочая нагрузка",
        "N_{мин}",
        optional=True,
        group="Максимальный выброс",
        help="Г/с каждого вещества — наибольшие в этих пределах. Пусто — вся таблица типа.",
    )
    most_load_percent: Term | None = load_percent("Наибольшая рабочая нагрузка", "N_{макс}", optional=True)
    nearest_outside: bool = flag(
        "Если средний режим вне таблицы типа, брать её крайнюю строку",
        help="Расчёт предупредит об этом. Без отметки такой режим не считается.",
    )
    gas: GasAnalysis | None = material(
        "Топливный газ", optional=True, help="Нужен только для оценки парниковых газов."
    )

    def heading(self, typed: Mapping[str, Any]) -> dict[str, str]:
        heading = {"document": self.turbine_type.document}
        if isinstance(typed["turbine_type"], str):
            heading["title"] = f"Газотурбинный агрегат типа «{typed['turbine_type']}»"
        return heading

    def review(self, warn: Warn) -> None:
        points = self.turbine_type.points
        if self.mode_by == "fuel" and points[0].fuel_m3_h is None:
            raise InputError("у этого типа не задан расход топлива по режимам: выберите нагрузку", "mode_by")
        first, last = points[0].load_percent, points[-1].load_percent
        for name in ("least_load_percent", "most_load_percent"):
            load = getattr(self, name)
            if load is not None and not first <= load <= last:
                raise InputError(f"в таблице типа есть только нагрузки от {first} до {last} %", name)
        least, most = self.working_loads()
        if least > most:
            raise InputError("наименьшая нагрузка больше наибольшей", "least_load_percent")

    def working_loads(self) -> tuple[Term, Term]:
        points, least, most = self.turbine_type.points, self.least_load_percent, self.most_load_percent
        return (
            points[0].load_percent if least is None else least,
            points[-1].load_percent if most is None else most,
        )


def _gas_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    if sheet.has_step(FUEL_BURNT):
        return [BurntGas(sheet.step(FUEL_BURNT) * 1000, "20", sheet.analysis())]
    if sheet.record.hours_year == 0:
        return [BurntGas(const(0), "20", sheet.analysis())]
    raise NoGasBasis("режим задан нагрузкой, а у типа агрегата нет расхода топлива по режимам")


@method(
    "own-turbine",
    title="Газотурбинный агрегат своего типа",
    document="Паспорт или испытания агрегата",
    summary="Современные ГПА и электростанции: выброс по нагрузке из паспорта или испытаний, без графиков.",
    keywords="ГПА ГТУ ГТЭС ПАЭС турбина газоперекачивающий компрессорная станция КС ДКС выхлоп Урал Ладога",
    burns_fuel=True,
    greenhouse=_gas_burnt,
    example={"turbine_type": EXAMPLE_TYPE, "hours_year": 5000, "fuel_million_m3": 21},
)
def own_turbine(given: OwnTurbine, s: Sheet) -> None:
    points = given.turbine_type.points
    s.section("Режим работы")
    load = _mean_load(s, given)
    least, most = given.working_loads()
    if load is not None and not least <= load <= most:
        s.warn(f"Средняя нагрузка {load} % вне рабочих пределов, поэтому г/с найдены с её учётом.")
        least, most = min(least, load, key=float), max(most, load, key=float)
    for gas, name in GASES.items():
        if getattr(points[0], gas) is not None:
            s.section(f"Выброс {name}")
            _emit(s, given, gas, load, (least, most))
    _describe_exhaust(s, points, most)


def _mean_load(s: Sheet, given: OwnTurbine) -> Term | None:
    """A load within the type's table, or None for a period without work."""
    points, fuel = given.turbine_type.points, given.fuel_million_m3
    if given.hours_year == 0:
        if fuel is not None and fuel > 0:
            s.refuse("топливо израсходовано, а наработка равна нулю", given.hours_year)
        return None
    if fuel is None:
        assert given.mean_load_percent is not None
        loads = [point.load_percent for point in points]
        load = _within(s, given, given.mean_load_percent, loads, "средняя нагрузка", "%")
        if points[0].fuel_m3_h is not None:
            flow = _read(_curve(points, "fuel_m3_h"), load)
            _fuel_burnt(
                s, s.step("q_{ср}", flow, "м³/ч", "Средний расход топлива", CLAUSE) * given.hours_year * 1e-6
            )
        return load

    flow = _fuel_burnt(s, fuel) * 1e6 / given.hours_year
    flow = s.step("q_{ср}", flow, "м³/ч", "Средний расход топлива", "данные оборудования")
    by_fuel = [(point_flow, load) for load, point_flow in _curve(points, "fuel_m3_h")]
    flows = [point_flow for point_flow, _ in by_fuel]
    if not POSSIBLE_FUEL[0] * flows[0] <= flow <= POSSIBLE_FUEL[1] * flows[-1]:
        cause = f"получается {flow} м³/ч, а в таблице типа от {flows[0]} до {flows[-1]} м³/ч"
        s.refuse(f"{cause}: проверьте наработку и единицы; данные нужны на один агрегат", fuel)
    flow = _within(s, given, flow, flows, "средний расход топлива", "м³/ч")
    return s.step("N_{ср}", _read(by_fuel, flow), "%", "Средняя нагрузка", CLAUSE)


def _fuel_burnt(s: Sheet, volume: Term) -> Term:
    return s.step(FUEL_BURNT, volume, "млн м³", "Сожжено топливного газа, при 20 °C", "данные оборудования")


def _within(s: Sheet, given: OwnTurbine, value: Term, tabulated: list[Term], what: str, unit: str) -> Term:
    """The table is never extrapolated: outside it the user may only allow its nearest row."""
    first, last = tabulated[0], tabulated[-1]
    edge = first if value < first else last
    if first <= value <= last:
        return value
    if abs(value.value - edge.value) <= 1e-9 * edge.value:
        return edge
    cause = f"{what} {value} {unit} выходит за пределы таблицы типа (от {first} до {last} {unit})"
    if not given.nearest_outside:
        advice = "дополните таблицу или разрешите в оборудовании брать её крайнюю строку"
        s.refuse(f"{cause}: {advice}", "mean_load_percent" if given.mode_by == "load" else "fuel_million_m3")
    s.warn(f"Выброс взят по крайней строке таблицы и может быть занижен: {cause}.")
    return edge


def _emit(s: Sheet, given: OwnTurbine, gas: str, load: Term | None, limits: tuple[Term, Term]) -> None:
    name, (least, most) = GASES[gas], limits
    curve = []
    for index, point in enumerate(given.turbine_type.points, 1):
        rate, title = point.g_s(getattr(point, gas)), f"Выброс {name} при нагрузке {point.load_percent} %"
        if rate.op:  # a rate that was typed in г/с needs no step of its own
            rate = s.step(f"M_{{{name},{index}}}", rate, "г/с", title, CLAUSE)
        curve.append((point.load_percent, rate))
    # Between two rows the rate is linear, so it peaks at a row or at a limit.
    loads = dict.fromkeys([least, *(one for one, _ in curve if least < one < most), most])
    title = f"Наибольший выброс {name} при нагрузке от {least} до {most} %"
    peak = s.step(
        f"M^{{макс}}_{{{name}}}", largest(*(_read(curve, one) for one in loads)), "г/с", title, CLAUSE
    )
    mass = const(0)
    if load is not None:
        title = f"Выброс {name} на среднем режиме"
        mass = annual_tonnes(
            s.step(f"M^{{ср}}_{{{name}}}", _read(curve, load), "г/с", title, CLAUSE), given.hours_year
        )
    if gas == "nox":
        s.emit_nox(peak, s.step("G_{NOx}", mass, s.mass_unit, "Валовый выброс NOx", CLAUSE))
    else:
        s.emit(CODES[gas], peak, mass, CLAUSE)


def _describe_exhaust(s: Sheet, points: list[LoadPoint], load: Term) -> None:
    if points[0].exhaust_m3_s is None:
        return
    s.section("Газ в устье трубы")
    flow, temperature = (
        _read(_curve(points, name), load) for name in ("exhaust_m3_s", "exhaust_temperature_c")
    )
    note = f"При наибольшей рабочей нагрузке, {load} %."
    s.set_outlet(
        flow_m3_s=s.step("V_{1}", flow, "м³/с", "Расход выхлопных газов", CLAUSE, note=note),
        temperature_c=s.step("T_{г}", temperature, "°C", "Температура выхлопных газов", CLAUSE),
    )


def _curve(points: list[LoadPoint], column: str) -> Curve:
    return [(point.load_percent, getattr(point, column)) for point in points]


def _read(curve: Curve, x: Term) -> Term:
    """The value at `x`, which lies within the curve. Unlike `interpolate`, it keeps the rows' references."""
    rows = [_numbered(number, *row) for number, row in enumerate(curve, 1)]
    for index, (x2, y2) in enumerate(rows):
        if math.isclose(x.value, x2.value, rel_tol=1e-12):
            return y2
        if x < x2:
            x1, y1 = rows[index - 1]
            return y1 + (y2 - y1) * (x - x1) / (x2 - x1)
    raise AssertionError("The caller keeps x within the curve")


def _numbered(row: int, *terms: Term) -> list[Term]:
    """Typed cells of two rows share their symbols, so a formula tells them apart by the row's number."""
    return [
        Term(term.value, f"{term.symbol}^{{({row})}}", ref=term.ref)
        if term.ref.startswith("input:")
        else term
        for term in terms
    ]
