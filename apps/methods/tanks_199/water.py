"""Section 5.5: gases dissolved in water, by Henry's law."""

from typing import Any

from apps.methods.core import Inputs, Sheet, Term, choice, code, const, hours, method, number, rows
from apps.methods.tanks_199 import DOCUMENT, filling
from apps.methods.tanks_199.appendices import interpolated, outside_table, table
from apps.methods.tanks_199.substances import PROPERTIES, property_of
from apps.methods.tanks_199.tanks import TankGroup, group_factors

HENRY = "app04_henry"
GASES = {key: table(PROPERTIES)[key]["name"] for key in table(HENRY)["0"] if key in table(PROPERTIES)}
SCALE = "В заголовке таблицы напечатан множитель 10⁻⁹; справочным константам Генри отвечает 10⁻³."
ATMOSPHERE_MM_HG = 760
_OTHER = {"gas": "other"}


def _henry(which: str, index: str) -> Any:
    label = f"Константа Генри при {which} температуре"
    symbol = f"K_{{г}}^{{{index}}}"
    return number(label, symbol, "мм рт. ст.", gt=0, le=2e8, mark="user", quarter="state", when=_OTHER)


class Dissolved(Inputs):
    gas: str = choice("Газ", {**GASES, "other": "Другой газ"})
    content_mg_kg: Term = number(
        "Содержание в воде",
        "c",
        "мг/кг",
        ge=0,
        le=1e6,
        quarter="state",
        help="На килограмм воды. Для пресной воды численно равно содержанию в мг/л.",
    )
    code: str | None = code(when=_OTHER)
    molar_mass: Term | None = number("Молярная масса", "m", "г/моль", ge=2, le=500, mark="user", when=_OTHER)
    max_henry_mm_hg: Term | None = _henry("наибольшей", "max")
    min_henry_mm_hg: Term | None = _henry("наименьшей", "min")


class Solution(Inputs):
    gases: list[Dissolved] = rows("Растворённые газы", group="Раствор")


class Pumping(filling.Temperatures):
    hours_year: Term = hours(
        "Время закачки за год",
        help="Произведение τ1 (сут/год) на τ2 (ч/сут). Формула считает, что всё это время насос работает.",
    )


class Water(TankGroup, Pumping, Solution):
    pass


@method(
    "tank-water",
    title="Резервуары с водой, содержащей растворённые газы",
    document=DOCUMENT,
    summary="Раздел 5.5: сероводород, метан, аммиак и другие газы из пластовой воды и водных растворов.",
    keywords="резервуар ёмкость емкость пластовая подтоварная сточная вода раствор "
    "сероводород аммиак метан Генри",
    example={
        "gases": [{"gas": "hydrogen_sulphide", "content_mg_kg": 12}, {"gas": "methane", "content_mg_kg": 8}],
        "max_temperature_c": 25,
        "min_temperature_c": 10,
        "hours_year": 2900,
        "tanks": [{"construction": "vertical", "volume_m3": 400, "count": 2}],
        "temperature_group": "b",
        "pump_m3_h": 15,
    },
)
def water(given: Water, s: Sheet) -> None:
    hot, cold = filling.temperatures(s, given)
    s.section("Коэффициенты")
    kr_peak, kr_mean = group_factors(s, given)
    pressure = 0.0
    for row in _within_table(s, given.gases, hot, cold):
        name = GASES.get(row.gas, f"Вещество {row.code}")
        s.section(name)
        substance, molar_mass, high, low = _constants(s, row, hot, cold)
        x = s.step("X", row.content_mg_kg / const(10) ** 6, "кг/кг", "Массовая доля газа в воде", "п. 5.1.4")
        title = "Давление газа над раствором при наибольшей температуре"
        pressure += s.step("P_{t}", high * x * 18 / molar_mass, "мм рт. ст.", title, "формула (5.1.3)").value
        rate = 0.08 * high * x * kr_peak * given.pump_m3_h / (273 + hot)
        mass = 0.289 * (high + low) * x * kr_mean * given.pump_m3_h * given.hours_year
        s.emit(
            substance, rate, mass / (1000 * (546 + hot + cold)), "формулы (5.5.1), (5.5.2)", name=name.lower()
        )
    if pressure > ATMOSPHERE_MM_HG:
        s.warn(
            f"Давление газов над раствором по формуле (5.1.3), {const(round(pressure))} мм рт. ст., выше "
            "атмосферного: вода пересыщена, и раздел 5.5 не описывает выход газа. Проверьте содержание газов."
        )
    filling.set_vent(s, given, hot)


def _within_table(s: Sheet, gases: list[Dissolved], hot: Term, cold: Term) -> list[Dissolved]:
    """The columns of appendix 4 end at different temperatures, so one gas may be left out and not another."""
    within, causes = [], {}
    for row in gases:
        cause = ""
        if row.gas != "other":
            column, name = (HENRY, row.gas), GASES[row.gas]
            cause = outside_table(column, hot, name) or outside_table(column, cold, name)
        if cause:
            causes[table(PROPERTIES)[row.gas]["code"]] = cause
        else:
            within.append(row)
    # With no gas left, the first look-up refuses the sheet beside the temperature.
    if not within:
        return gases
    for substance, cause in causes.items():
        s.omit(substance, f"{cause}; задайте константы Генри сами, как для газа не из списка")
    return within


def _constants(s: Sheet, row: Dissolved, hot: Term, cold: Term) -> tuple[str, Term, Term, Term]:
    """The code, the molar mass, and Henry's constant at both temperatures."""
    if row.gas == "other":
        assert row.code and row.molar_mass is not None
        assert row.max_henry_mm_hg is not None and row.min_henry_mm_hg is not None
        return row.code, row.molar_mass, row.max_henry_mm_hg, row.min_henry_mm_hg

    def henry(t: Term, index: str, which: str) -> Term:
        title = f"Константа Генри при {which} температуре"
        entry = interpolated(
            s, f"k^{{{index}}}", "", f"{title}, число в таблице", (HENRY, row.gas), t, GASES[row.gas]
        )
        symbol = f"K_{{г}}^{{{index}}}"
        return s.step(symbol, entry * 1000, "мм рт. ст.", title, "прил. 4", note=SCALE, mark="corrected")

    molar_mass = property_of(s, row.gas, "molar_mass")
    return (
        table(PROPERTIES)[row.gas]["code"],
        molar_mass,
        henry(hot, "max", "наибольшей"),
        henry(cold, "min", "наименьшей"),
    )
