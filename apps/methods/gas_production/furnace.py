"""Tube furnaces on gas, liquid fuel or both: 3.5, formulas 23–28."""

from typing import NamedTuple

from apps.methods.core import Inputs, Sheet, Term, choice, const, material, method, number, sqrt, total
from apps.methods.gas_production import tables
from apps.methods.gas_production.flue import (
    approximate_volume,
    firing_hours,
    flue_temperature,
    liquid_equivalent,
    set_stack,
)
from apps.methods.gas_production.furnace_fuels import fuels_burnt
from apps.methods.gas_production.guide import (
    GUIDE,
    SAMPLE_GAS,
    UNITS,
    formula,
    hydrogen_sulphide,
    mean_hourly,
)
from apps.methods.shared.conditions import ZERO_C, annual_tonnes, volume_basis
from apps.methods.shared.gas import density, flue_gas, molar_mass
from apps.methods.shared.materials import GasAnalysis

_GAS = {"fuel": ("gas", "mixed")}
_LIQUID = {"fuel": ("liquid", "mixed")}
_UNKNOWN = {"gas_data": "density"}


class Furnace(Inputs):
    burner: str = choice(
        "Горелки", {"flame": "факельные", "flameless": "беспламенного горения"}, group="Печь"
    )
    burners: Term = number("Число работающих горелок", "n", ge=1, le=1000, whole=True)
    burner_output_mj_h: Term = number(
        "Паспортная теплопроизводительность одной горелки", "Q_{р}", "МДж/ч", ge=1, le=2e5
    )
    excess_air: Term = number("Коэффициент избытка воздуха", "α", ge=1, le=4, quarter="state")
    flue_temperature_c: Term | None = flue_temperature()
    hours_year: Term = firing_hours()
    fuel: str = choice(
        "Топливо", {"gas": "газ", "liquid": "жидкое", "mixed": "газ и жидкое вместе"}, default="gas"
    )

    gas_kind: str = choice("Вид газа", tables.FUELS, default="natural", when=_GAS, group="Газовое топливо")
    gas_data: str = choice(
        "Что известно о газе",
        {"analysis": "компонентный состав", "density": "только плотность и содержание сероводорода"},
        default="analysis",
        when=_GAS,
    )
    gas: GasAnalysis | None = material("Состав газа", when={"gas_data": "analysis"})
    volume_at_c: str = volume_basis(when=_GAS)
    gas_density_kg_m3: Term = number(
        "Плотность газа",
        "ρ",
        "кг/м³",
        ge=0.08,
        le=5,
        when=_UNKNOWN,
        quarter="state",
        help="При той же температуре, что объём.",
    )
    hydrogen_sulphide_mass_percent: Term = number(
        "Сероводород в газе", "[H2S]", "% масс.", ge=0, le=100, when=_UNKNOWN, quarter="state"
    )
    highest_gas_m3_h: Term = number("Наибольший расход газа", "V_{макс}", "м³/ч", gt=0, le=1e5, when=_GAS)
    gas_thousand_m3_year: Term = number(
        "Расход газа за год", "V_{год}", "тыс. м³", ge=0, le=1e6, when=_GAS, quarter="sum"
    )

    highest_liquid_kg_h: Term = number(
        "Наибольший расход жидкого топлива",
        "L_{макс}",
        "кг/ч",
        gt=0,
        le=1e5,
        when=_LIQUID,
        group="Жидкое топливо",
    )
    liquid_t_year: Term = number(
        "Расход жидкого топлива за год", "L_{год}", "т", ge=0, le=1e6, when=_LIQUID, quarter="sum"
    )
    liquid_heat_mj_kg: Term = number(
        "Низшая теплота сгорания жидкого топлива",
        "Q_{н}",
        "МДж/кг",
        ge=15,
        le=50,
        when=_LIQUID,
        quarter="state",
    )
    sulphur_percent: Term = number(
        "Сера в жидком топливе", "S^{r}", "% масс.", ge=0, le=10, when=_LIQUID, quarter="state"
    )
    dry_to_wet: Term = number(
        "Отношение объёмов сухих и влажных продуктов сгорания",
        "k_{сг}",
        ge=0.6,
        le=1,
        when=_LIQUID,
        mark="user",
        help="Из теплового расчёта печи: руководство даёт его только для газов (0,76–0,92).",
    )


class Fuel(NamedTuple):
    """One of the two fuels. Its properties are per kilogram."""

    highest_kg_h: Term
    mean_kg_h: Term
    equivalent: Term
    wet_m3_kg: Term


class Load(NamedTuple):
    """g/s of each substance, and the wet flue gas in m³/s at 0 °C."""

    so2: Term | None
    co: Term
    methane: Term
    nox: Term | None  # None where the share of dry gas is not known
    flue: Term


@method(
    "tube-furnace",
    title="Трубчатая печь",
    document=GUIDE,
    summary="Печи регенерации и подогреватели с факельными или беспламенными горелками.",
    keywords="печь трубчатая подогреватель огневой регенератор ДЭГ ТЭГ метанол сероочистка горелка труба",
    greenhouse=fuels_burnt,
    example={
        "burner": "flame",
        "burners": 4,
        "burner_output_mj_h": 2500,
        "excess_air": 1.3,
        "flue_temperature_c": 320,
        "hours_year": 8000,
        "gas": SAMPLE_GAS,
        "volume_at_c": "20",
        "highest_gas_m3_h": 260,
        "gas_thousand_m3_year": 1700,
    },
)
def tube_furnace(given: Furnace, s: Sheet) -> None:
    s.section("Топливо")
    gas = liquid = sulphide = own_ratio = None
    if given.fuel != "liquid":
        gas, sulphide, own_ratio = _gas(s, given)
    if given.fuel != "gas":
        liquid = _liquid(s, given)
    ratio = given.dry_to_wet if liquid else _gas_ratio(s, given, own_ratio)
    highest = _load(s, given, gas, liquid, sulphide, ratio, mean=False)
    mean = _load(s, given, gas, liquid, sulphide, ratio, mean=True)

    s.section("Выбросы")
    if highest.so2 is not None and mean.so2 is not None:
        s.emit("0330", highest.so2, annual_tonnes(mean.so2, given.hours_year), formula(23))
    note = "Напечатано 10⁻⁷; принято 10⁻³, иначе оксида углерода было бы в 1000 раз меньше, чем метана."
    s.emit(
        "0337", highest.co, annual_tonnes(mean.co, given.hours_year), formula(24), note=note, mark="corrected"
    )
    s.emit("0410", highest.methane, annual_tonnes(mean.methane, given.hours_year), formula(25))
    if highest.nox is None or mean.nox is None:
        s.omit_nox(f"{tables.FUEL_TABLE} охватывает α от 1 до 2, а при большем нужен состав газа")
    else:
        mass = annual_tonnes(mean.nox, given.hours_year)
        s.emit_nox(highest.nox, s.step("G_{NOx}", mass, "т", "Оксиды азота за период", UNITS))
    set_stack(s, highest.flue, given.flue_temperature_c)


def _gas(s: Sheet, given: Furnace) -> tuple[Fuel, Term | None, Term | None]:
    """The fuel, its H2S, and the dry-to-wet ratio that its analysis gives."""
    basis, highest = given.volume_at_c, given.highest_gas_m3_h
    equivalent = tables.calorific_equivalent(s, given.gas_kind)
    if given.gas is None:
        rho, ratio = given.gas_density_kg_m3, None
        sulphide = given.hydrogen_sulphide_mass_percent if given.hydrogen_sulphide_mass_percent > 0 else None
        wet = approximate_volume(s, "v_{г}", given.excess_air, equivalent)
    else:
        mu = molar_mass(s, given.gas)
        rho, sulphide = density(s, given.gas, basis, mu), hydrogen_sulphide(s, given.gas, mu)
        flue = flue_gas(s, given.gas, given.excess_air)
        ratio = flue.dry / flue.wet
        per_kg = flue.wet / rho if basis == "0" else flue.wet * ZERO_C / (rho * (ZERO_C + int(basis)))
        wet = s.step("v_{г}", per_kg, "м³/кг", "Объём дымовых газов при 0 °C на 1 кг газа", UNITS)
    mean = mean_hourly(s, "V_{ср}", given.gas_thousand_m3_year, given.hours_year, highest, "м³/ч")
    fuel = Fuel(
        s.step("B_{г}", highest * rho, "кг/ч", "Наибольший массовый расход газа", UNITS),
        s.step("B_{г,ср}", mean * rho, "кг/ч", "Средний массовый расход газа", UNITS),
        equivalent,
        wet,
    )
    return fuel, sulphide, ratio


def _liquid(s: Sheet, given: Furnace) -> Fuel:
    highest = given.highest_liquid_kg_h
    equivalent = liquid_equivalent(s, given.liquid_heat_mj_kg)
    wet = approximate_volume(s, "v_{ж}", given.excess_air, equivalent)
    mean = mean_hourly(s, "L_{ср}", given.liquid_t_year, given.hours_year, highest, "кг/ч")
    return Fuel(highest, mean, equivalent, wet)


def _gas_ratio(s: Sheet, given: Furnace, own_ratio: Term | None) -> Term | None:
    found = tables.dry_to_wet(s, given.gas_kind, given.excess_air)
    if found is not None:
        return found
    if own_ratio is None:
        return None
    s.warn(f"{tables.FUEL_TABLE} охватывает α от 1 до 2; доля сухих газов рассчитана по составу газа.")
    return s.step(
        "k_{сг}", own_ratio, "", "Отношение объёмов сухих и влажных продуктов сгорания", formula(18)
    )


def _load(
    s: Sheet,
    given: Furnace,
    gas: Fuel | None,
    liquid: Fuel | None,
    sulphide: Term | None,
    ratio: Term | None,
    *,
    mean: bool,
) -> Load:
    """The concentration of NOx grows with the load, so the period's mass is taken at the mean load."""
    s.section("Средняя нагрузка" if mean else "Наибольшая нагрузка")
    tag = ",ср" if mean else ""
    flows = [(fuel, fuel.mean_kg_h if mean else fuel.highest_kg_h) for fuel in (gas, liquid) if fuel]
    kg_h = total(flow for _, flow in flows)
    rate = s.step(f"B_{{т{tag}}}", kg_h / 3.6, "г/с", "Расход топлива", UNITS)
    share = flows[-1][1] / kg_h if gas and liquid and kg_h > 0 else const(0 if gas else 1)
    b = s.step("b_{ср}" if mean else "b", share, "", "Массовая доля жидкого топлива", formula(23))
    volume = total(fuel.wet_m3_kg * flow for fuel, flow in flows) / 3600
    flue = s.step(f"V_{{дг{tag}}}", volume, "м³/с", "Объём продуктов сгорания при 0 °C", formula(26))
    output = s.step(
        f"Q_{{ф{tag}}}",
        29.4 * total(fuel.equivalent * flow for fuel, flow in flows) / given.burners,
        "МДж/ч",
        "Фактическая теплопроизводительность одной горелки",
        f"{GUIDE}, п. 3.5.2",
        note="Читается только «29.1128/R»; принято 29,4·Э·B/n с расходом топлива в кг/ч.",
        mark="corrected",
    )
    if not mean and output > 1.2 * given.burner_output_mj_h.value:
        s.warn(
            f"Нагрузка горелки {output} МДж/ч намного выше паспортной ({given.burner_output_mj_h} МДж/ч): "
            f"проверьте число горелок и единицы ({GUIDE}, п. 3.5.2)."
        )
    nox = None
    if ratio is not None:
        concentration = _nox_concentration(s, given, b, output, ratio, tag)
        nox = s.step(f"M_{{NOx{tag}}}", flue * concentration, "г/с", "Оксиды азота", formula(26))
    sulphur = [2 * given.sulphur_percent * b] if liquid else []
    if sulphide is not None:
        sulphur.append(1.88 * sulphide * (1 - b))
    so2 = rate * total(sulphur) * 0.01 if sulphur else None
    return Load(so2, 1.5 * rate * 1e-3, 1.5 * rate * 1e-4, nox, flue)


def _nox_concentration(s: Sheet, given: Furnace, b: Term, output: Term, ratio: Term, tag: str) -> Term:
    flame = given.burner == "flame"
    base = (1.073 if flame else 0.8) * (180 + 60 * b) * (output / given.burner_output_mj_h)
    return s.step(
        f"C_{{NOx{tag}}}",
        base * sqrt(given.excess_air) * ratio * 1e-3,
        "г/м³",
        "Концентрация оксидов азота",
        formula(27 if flame else 28),
        note="Напечатано 4,073; принято 1,073." if flame else "",
        mark="corrected" if flame else "",
    )
