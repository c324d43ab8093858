"""The flue gas of furnaces and boilers where the fuel's composition is unknown, and their outlet."""

from typing import Any

from apps.methods.core import Sheet, Term, hours, number
from apps.methods.gas_production.guide import UNITS, formula
from apps.methods.shared.conditions import ZERO_C

STANDARD_FUEL_MJ_KG = 29.3


def firing_hours() -> Any:
    return hours(help="Без простоев: по нему находится средняя нагрузка, от которой зависят оксиды азота.")


def flue_temperature() -> Any:
    return number(
        "Температура уходящих газов",
        "t_{ух}",
        "°C",
        ge=30,
        le=1200,
        optional=True,
        help="Если задана, расход и температура дымовых газов передаются источнику выброса.",
    )


def liquid_equivalent(s: Sheet, heat_mj_kg: Term) -> Term:
    """Table 6 lists gases only, so a liquid's equivalent comes from its definition."""
    title = "Калорийный эквивалент жидкого топлива"
    return s.step("Э_{ж}", heat_mj_kg / STANDARD_FUEL_MJ_KG, "", title, "условное топливо, 7000 ккал/кг")


def approximate_volume(s: Sheet, symbol: str, excess_air: Term, equivalent: Term) -> Term:
    """Wet flue gas per kilogram of fuel."""
    return s.step(
        symbol,
        7.84 * excess_air * equivalent,
        "м³/кг",
        "Объём дымовых газов, приближённо",
        formula(20),
        note="В пояснении к формуле расход топлива дан в м³/ч; принят в кг/ч, так как Э отнесён к 1 кг.",
        mark="corrected",
    )


def set_stack(s: Sheet, wet_m3_s: Term, temperature_c: Term | None) -> None:
    """`wet_m3_s` is at 0 °C."""
    if temperature_c is not None:
        s.section("Источник выброса")
        hot = wet_m3_s * (ZERO_C + temperature_c) / ZERO_C
        flow = s.step("V_{1}", hot, "м³/с", "Расход дымовых газов в устье", UNITS)
        s.set_outlet(flow_m3_s=flow, temperature_c=temperature_c)
