"""Purging a vessel through its valve: 3.2, formulas 7–14."""

from apps.methods.core import Sheet, Term, const, method, number, sqrt
from apps.methods.gas_production import tables
from apps.methods.gas_production.disposal import Disposal, describe_gas, dispose, gas_disposed
from apps.methods.gas_production.guide import GUIDE, SAMPLE_GAS, UNITS, formula
from apps.methods.shared.conditions import (
    AIR_KG_M3,
    AVERAGING_S,
    CHOKED_MPA,
    ZERO_C,
    absolute_mpa,
    pressure_kind,
    require_above_atmosphere,
)


class Purge(Disposal):
    pressure_mpa: Term = number(
        "Давление в аппарате", "P", "МПа", gt=0, le=40, quarter="state", group="Аппарат и продувка"
    )
    pressure_kind: str = pressure_kind()
    temperature_c: Term = number("Температура газа в аппарате", "t", "°C", ge=-70, le=250, quarter="state")
    compressibility: Term | None = number(
        "Коэффициент сжимаемости газа",
        "Z",
        ge=0.3,
        le=1.5,
        optional=True,
        quarter="state",
        help="Можно не задавать при абсолютном давлении 1,2–7,5 МПа и температуре от −20 до 75 °C: "
        "поправка берётся из таблицы для газа с относительной плотностью 0,6.",
    )
    valve_diameter_mm: Term = number("Диаметр продувочной задвижки", "d", "мм", ge=1, le=500)
    duration_s: Term = number("Длительность одной продувки", "τ", "с", ge=0.1, le=86400, quarter="state")
    purges_in_20_min: Term = number(
        "Наибольшее число продувок за 20 минут", "n_{20}", ge=1, le=100, whole=True, default=1
    )
    purges_year: Term = number("Число продувок за год", "n", ge=0, le=1e5, quarter="sum")


@method(
    "vessel-purge",
    title="Продувка аппарата",
    document=GUIDE,
    summary="Газ, выходящий через продувочную задвижку сепаратора или пылеуловителя на свечу или факел.",
    keywords="продувка аппарат сепаратор пылеуловитель фильтр абсорбер свеча задвижка факел УКПГ",
    release="salvo",
    greenhouse=gas_disposed,
    example={
        "gas": SAMPLE_GAS,
        "disposal": "vent",
        "pressure_mpa": 5.2,
        "pressure_kind": "gauge",
        "temperature_c": 12,
        "valve_diameter_mm": 25,
        "duration_s": 15,
        "purges_year": 365,
    },
)
def vessel_purge(given: Purge, s: Sheet) -> None:
    gas = describe_gas(s, given.gas, "20")
    gamma = s.step("γ", gas.density / AIR_KG_M3, "", "Относительная плотность газа по воздуху", UNITS)
    s.section("Объём газа")
    one = _one_purge(s, given, gamma)
    clause = "число продувок на объём одной; формула (6) руководства утрачена"
    volume = s.step("V_{Σ}", one * given.purges_year, "м³", "Объём газа за период", clause)
    flow = s.step("V", one / given.duration_s, "м³/с", "Расход газа во время продувки", UNITS)
    s.set_salvo(given.purges_year, given.duration_s, AVERAGING_S / given.purges_in_20_min.value)
    dispose(s, given, gas, flow, volume, given.duration_s * given.purges_in_20_min)


def _one_purge(s: Sheet, given: Purge, gamma: Term) -> Term:
    pressure = absolute_mpa(s, given.pressure_mpa, given.pressure_kind)
    require_above_atmosphere(s, pressure, given.pressure_mpa)
    if pressure < CHOKED_MPA:
        s.warn(f"{formula(14)} описывает критическое истечение; при давлении {pressure} МПа объём завышен.")
    # (14) is taken at the reference state: at the actual one, (7) would correct it a second time.
    base = s.step(
        "H_{исх}",
        const(2) * 5.5 * const(50) ** 2 * 10 / (86.4 * sqrt(const(0.6) * 293 * 0.887)),
        "м³",
        "Исходная норма: 5,5 МПа, 50 мм, 10 с, γ = 0,6, 293 К, Z = 0,887",
        formula(14),
        note="Напечатан делитель 864, который подходит для давления в кгс/см²; для МПа принят 86,4.",
        mark="corrected",
    )
    kp = s.step("K_{p}", pressure / 5.5, "", "Поправка на давление", formula(8))
    kt = s.step(
        "K_{T}", sqrt(293 / (ZERO_C + given.temperature_c)), "", "Поправка на температуру", formula(9)
    )
    note = "Формула не читается; восстановлена по табл. 1 прил. 1."
    kg = s.step(
        "K_{γ}", sqrt(0.6 / gamma), "", "Поправка на плотность", formula(10), note=note, mark="corrected"
    )
    kz = _compressibility(s, given, pressure, gamma)
    note = "В табл. 1 прил. 1 для 150 мм напечатано 16,000." if given.valve_diameter_mm == 150 else ""
    kd = s.step(
        "K_{d}",
        given.valve_diameter_mm**2 / 2500,
        "",
        "Поправка на диаметр задвижки",
        formula(12),
        note=note,
        mark="corrected" if note else "",
    )
    note = "Напечатано τ/40; принято τ/10, как в табл. 1 прил. 1."
    ktau = s.step(
        "K_{τ}", given.duration_s / 10, "", "Поправка на время", formula(13), note=note, mark="corrected"
    )
    volume = base * kp * kt * kg * kz * kd * ktau
    return s.step("H_{пр}", volume, "м³", "Объём газа за одну продувку, при 20 °C", formula(7))


def _compressibility(s: Sheet, given: Purge, pressure: Term, gamma: Term) -> Term:
    if given.compressibility is not None:
        return s.step(
            "K_{z}", sqrt(0.887 / given.compressibility), "", "Поправка на сжимаемость", formula(11)
        )
    found = tables.kz(s, pressure, given.temperature_c)
    if found is None:
        cause = f"{tables.KZ_TABLE} охватывает 1,2–7,5 МПа (абс.) и от −20 до 75 °C; вне её задайте Z"
        s.refuse(cause, "compressibility")
    if abs(gamma.value - 0.6) > 0.05:
        s.warn(
            f"{tables.KZ_TABLE} составлена для относительной плотности 0,6, а у этого газа {gamma}. "
            "Точнее задать коэффициент сжимаемости."
        )
    return found
