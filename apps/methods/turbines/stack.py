"""The gas at the mouth of one stack. The document does not give it; dispersion needs it."""

from apps.methods.core import PI, Sheet, Term
from apps.methods.shared.conditions import ZERO_C
from apps.methods.turbines.factors import tabulated_concentration, tabulated_factor
from apps.methods.turbines.inputs import Turbines

CLAUSE = "параметры источника"
ESTIMATE = (
    "Оценка, которой нет в РД 51-166-92: объём газов на 1 м³ топлива равен отношению удельного выброса "
    "к концентрации из табл. 1; концентрация отнесена к 0 °C."
)


def describe_stack(s: Sheet, given: Turbines, fuel: Term) -> None:
    """`fuel` is the hourly flow of one unit in the mode that gives the g/s."""
    temperature = given.exhaust_temperature_c
    if temperature is None:
        return
    s.section("Газ в устье трубы")
    flow = given.exhaust_m3_s
    if flow is None:
        per_fuel = 1000 * tabulated_factor(s, given, "nox") / tabulated_concentration(s, given, "nox")
        estimate = per_fuel * fuel / 3600 * (ZERO_C + temperature) / ZERO_C
        title = "Расход выхлопных газов одного агрегата"
        flow = s.step("V_{агр}", estimate, "м³/с", title, CLAUSE, note=ESTIMATE, mark="unchecked")
    # Separate plumes rise each on its own, so their flows must not be added.
    if given.stacks == "common":
        flow = s.step("V_{1}", given.units_running * flow, "м³/с", "Расход газов в общей трубе", CLAUSE)
    outlet = {"flow_m3_s": flow, "temperature_c": temperature}
    if (diameter := given.stack_diameter_m) is not None:
        speed = s.step("w_{0}", 4 * flow / (PI * diameter**2), "м/с", "Скорость газов в устье", CLAUSE)
        outlet |= {"diameter_m": diameter, "speed_m_s": speed}
    s.set_outlet(equivalent=False, **outlet)
