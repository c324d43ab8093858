"""Emptying a line or a vessel through a vent."""

from apps.methods.core import PI, Inputs, Sheet, Term, choice, method, number
from apps.methods.gas_distribution import DOCUMENT
from apps.methods.gas_distribution.released import (
    ReleasedGas,
    averaging_time,
    check_exit_speed,
    gas_vented,
    split_gas,
    vent_diameter,
)
from apps.methods.shared.conditions import ZERO_C, gauge_mpa, pressure_kind

CLAUSE = "опорожнение оборудования"
KGF_MPA = 0.0980665
STANDARD_KGF = 1.033
LEAST_Z = 0.5
LINE = {"shape": "line"}


class EmptiedSpace(Inputs):
    shape: str = choice(
        "Что опорожняется",
        {"line": "линия, участок газопровода", "vessel": "аппарат известного объёма"},
        default="line",
        group="Оборудование",
    )
    length_m: Term = number("Длина линии", "L", "м", gt=0, le=200_000, when=LINE)
    diameter_m: Term = number("Внутренний диаметр линии", "D", "м", gt=0, le=2, when=LINE)
    volume_m3: Term = number("Геометрический объём", "V", "м³", gt=0, le=500_000, when={"shape": "vessel"})
    pressure_mpa: Term = number("Давление перед опорожнением", "P", "МПа", gt=0, le=32, quarter="state")
    pressure_is: str = pressure_kind()
    temperature_c: Term = number("Температура газа", "t", "°C", ge=-60, le=150, quarter="state")
    z_from: str = choice(
        "Коэффициент сжимаемости",
        {
            "mean": "рассчитать при среднем давлении за время сброса",
            "working": "рассчитать при рабочем давлении",
            "given": "задать",
        },
        default="mean",
        help="Выше 1,2 МПа выбирайте рабочее давление: при среднем объём газа получается заниженным.",
    )
    z: Term = number(
        "Значение коэффициента сжимаемости", "Z", ge=0.3, le=1.2, when={"z_from": "given"}, mark="user"
    )

    lines: Term = number(
        "Число одинаковых линий или аппаратов, опорожняемых по очереди",
        "N",
        ge=1,
        le=10_000,
        whole=True,
        default=1,
        group="Сброс",
        help="Увеличивает только валовый выброс. Опорожняемые одновременно задайте количеством оборудования.",
    )
    times_year: Term = number("Число опорожнений каждой линии за год", "n", ge=0, le=100_000, quarter="sum")
    duration_s: Term = number("Продолжительность одного сброса", "τ", "с", ge=0.1, le=604_800)
    averaging_s: str = choice(
        "Период осреднения",
        {"1200": "1200 с (20 минут)", "1800": "1800 с (30 минут, как в прежних проектах)"},
        default="1200",
        help="Более короткий сброс делится на этот период, более долгий на свою продолжительность.",
    )
    vent_diameter_m: Term | None = vent_diameter()


class Blowdown(ReleasedGas, EmptiedSpace):
    """The form shows the fields of the last base first."""


@method(
    "blowdown",
    title="Опорожнение линии или аппарата через свечу",
    document=DOCUMENT,
    summary="Залповый выброс газа и одоранта при ремонте или освидетельствовании, с учётом сжимаемости.",
    keywords="свеча стравливание сброс продувка ремонт газопровод линия редуцирования сосуд "
    "пылеуловитель ГРС ГРП ГРПШ ПГБ залповый метан одорант",
    release="salvo",
    greenhouse=gas_vented,
    example={
        "length_m": 5,
        "diameter_m": 0.1,
        "pressure_mpa": 0.3,
        "pressure_is": "gauge",
        "temperature_c": 10,
        "lines": 2,
        "times_year": 1,
        "duration_s": 2,
        "vent_diameter_m": 0.05,
        "density_kg_m3": 0.689,
        "density_at_c": "20",
        "methane_mass_percent": 100,
        "odorant_g_m3": 0.022,
    },
)
def blowdown(given: Blowdown, s: Sheet) -> None:
    s.section("Объём газа")
    released = _released_volume(given, s)
    note = "В прежних проектах принято 1800 с; здесь 20 минут." if given.averaging_s == "1200" else ""
    period = averaging_time(s, given.duration_s, CLAUSE, int(given.averaging_s), note=note)
    flow = s.step("v", released / period, "м³/с", "Осреднённый расход газа", CLAUSE)
    times = given.lines * given.times_year
    annual = s.step("V_{год}", released * times, "м³", "Объём газа за все сбросы", CLAUSE)

    s.section("Выбросы")
    for code, (rate, mass) in split_gas(s, given).amounts(flow, annual).items():
        s.emit(code, rate, mass, CLAUSE)
    s.set_salvo(times, given.duration_s, int(given.averaging_s))
    _vent(given, s, released)


def _released_volume(given: Blowdown, s: Sheet) -> Term:
    """The gas that leaves is proportional to the gauge pressure: the rest stays in the line."""
    volume = given.volume_m3
    if given.shape == "line":
        expression = PI * given.diameter_m**2 * given.length_m / 4
        volume = s.step("V", expression, "м³", "Геометрический объём линии", CLAUSE)
    gauge = gauge_mpa(s, given.pressure_mpa, given.pressure_is)
    pressure = s.step("P_{р}", gauge / KGF_MPA, "кгс/см²", "Рабочее давление, избыточное", "пересчёт единиц")
    kelvin = s.step("T", given.temperature_c + ZERO_C, "К", "Температура газа", "пересчёт единиц")
    z = given.z if given.z_from == "given" else _compressibility(s, pressure, kelvin, given.z_from)
    if given.z_from == "mean" and gauge > 1.2:
        s.warn(
            "Коэффициент сжимаемости взят при среднем давлении. Выше 1,2 МПа это занижает объём газа: "
            "выберите расчёт при рабочем давлении."
        )
    expression = volume * pressure * 293.15 / (STANDARD_KGF * kelvin * z)
    note = "Давление избыточное: газ при атмосферном давлении остаётся в оборудовании."
    return s.step("V_{г}", expression, "м³", "Объём газа за один сброс при 20 °C", CLAUSE, note=note)


def _compressibility(s: Sheet, pressure: Term, kelvin: Term, at: str) -> Term:
    if at == "mean":
        pressure = s.step("P_{ср}", (pressure + STANDARD_KGF) / 2, "кгс/см²", "Среднее давление", CLAUSE)
    p = s.step("P_{пр}", pressure / 47.32, "", "Приведённое давление", CLAUSE)
    t = s.step("T_{пр}", kelvin / 190.66, "", "Приведённая температура", CLAUSE)
    tau = s.step("τ_{Z}", 1 - 1.68 * t + 0.78 * t**2 + 0.0107 * t**3, "", "Температурная функция", CLAUSE)
    z = s.step("Z", 1 - 0.0241 * p / tau, "", "Коэффициент сжимаемости", CLAUSE)
    # The formula is linear in pressure, while the real Z passes a minimum near 15 MPa and rises again.
    if z < LEAST_Z:
        s.refuse(f"при таких давлении и температуре формула даёт Z = {z}; задайте коэффициент сами", "z_from")
    if z < 0.75:
        s.warn(f"Формула дала Z = {z}; при высоком давлении она неточна. Лучше задать коэффициент самим.")
    return z


def _vent(given: Blowdown, s: Sheet, released: Term) -> None:
    s.section("Параметры выхода газа")
    flow = s.step("V_{1}", released / given.duration_s, "м³/с", "Фактический расход газа при сбросе", CLAUSE)
    if given.vent_diameter_m is None:
        s.set_outlet(flow_m3_s=flow, temperature_c=given.temperature_c)
        return
    check_exit_speed(s, flow, given.vent_diameter_m, CLAUSE)
    s.set_outlet(flow_m3_s=flow, temperature_c=given.temperature_c, diameter_m=given.vent_diameter_m)
