"""The exhaust of a gas-compressor unit from its concentrations: 3.7, formula 46."""

from apps.methods.core import Inputs, Sheet, Term, choice, hours, method, number
from apps.methods.core.greenhouse import without_basis
from apps.methods.gas_production.guide import GUIDE, UNITS, formula
from apps.methods.shared.conditions import ZERO_C, annual_tonnes

_NO_DATA = "По паспорту агрегата или замерам: данных по типам агрегатов в руководстве не сохранилось."


class Compressor(Inputs):
    nox_mg_m3: Term = number(
        "Оксиды азота в выхлопных газах, в пересчёте на NO2",
        "m_{NOx}",
        "мг/м³",
        ge=0,
        le=20_000,
        quarter="state",
        mark="user",
        help=f"{_NO_DATA} Фактическая концентрация, без приведения к 15 % кислорода.",
    )
    co_mg_m3: Term = number(
        "Оксид углерода в выхлопных газах", "m_{CO}", "мг/м³", ge=0, le=50_000, quarter="state", mark="user"
    )
    exhaust_m3_s: Term = number(
        "Объём выхлопных газов", "V", "м³/с", gt=0, le=1000, quarter="state", mark="user"
    )
    conditions: str = choice(
        "Условия, к которым отнесены и объём, и концентрации",
        {"0": "нормальные (0 °C)", "20": "стандартные (20 °C)", "actual": "фактические (в выхлопной трубе)"},
    )
    temperature_c: Term = number("Температура выхлопных газов", "t", "°C", ge=30, le=900, quarter="state")
    hours_year: Term = hours()


@method(
    "compressor-exhaust",
    title="Газоперекачивающий агрегат по концентрациям в выхлопе",
    document=GUIDE,
    summary="Оксиды азота и углерода для агрегата любого типа, по паспорту или замерам.",
    keywords="ГПА ДКС компрессор газомотокомпрессор газоперекачивающий агрегат выхлоп поршневой",
    burns_fuel=True,
    greenhouse=without_basis("расход топлива в этой методике не задаётся"),
    example={
        "nox_mg_m3": 150,
        "co_mg_m3": 100,
        "exhaust_m3_s": 22,
        "conditions": "0",
        "temperature_c": 430,
        "hours_year": 6000,
    },
)
def compressor_exhaust(given: Compressor, s: Sheet) -> None:
    flow, time = given.exhaust_m3_s, given.hours_year
    nox = s.step("M_{NOx}", given.nox_mg_m3 * flow * 1e-3, "г/с", "Оксиды азота", formula(46))
    s.emit_nox(nox, s.step("G_{NOx}", annual_tonnes(nox, time), "т", "Оксиды азота за период", UNITS))
    co = given.co_mg_m3 * flow * 1e-3
    s.emit("0337", co, annual_tonnes(co, time), formula(46))
    if given.conditions != "actual":
        hot = flow * (ZERO_C + given.temperature_c) / (ZERO_C + int(given.conditions))
        flow = s.step("V_{1}", hot, "м³/с", "Расход выхлопных газов в устье", UNITS)
    s.set_outlet(flow_m3_s=flow, temperature_c=given.temperature_c)
