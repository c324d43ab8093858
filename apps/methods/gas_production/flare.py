"""A flare of a gas field, burning all the time or in separate discharges: 3.4.2."""

from apps.methods.core import Sheet, Term, choice, hours, method, number
from apps.methods.gas_production.disposal import FLARES, Disposal, describe_gas, dispose, gas_disposed
from apps.methods.gas_production.guide import GUIDE, SAMPLE_GAS, UNITS, mean_hourly
from apps.methods.shared.conditions import volume_basis

_STEADY = {"regime": "steady"}
_DISCHARGES = {"regime": "discharges"}


class Flare(Disposal):
    disposal: str = choice("Вид факела", FLARES)
    regime: str = choice(
        "Режим работы",
        {"steady": "постоянное горение", "discharges": "отдельные сбросы"},
        default="steady",
        group="Расход газа",
    )
    volume_at_c: str = volume_basis()
    highest_flow_m3_h: Term = number(
        "Наибольший расход газа на факел", "V_{макс}", "м³/ч", gt=0, le=5e6, when=_STEADY
    )
    gas_thousand_m3_year: Term = number(
        "Сожжено газа за год", "V_{год}", "тыс. м³", ge=0, le=1e7, when=_STEADY, quarter="sum"
    )
    hours_year: Term = hours(when=_STEADY)
    discharge_m3: Term = number(
        "Объём газа за один сброс", "V_{сб}", "м³", gt=0, le=1e8, when=_DISCHARGES, quarter="state"
    )
    discharge_s: Term = number(
        "Длительность сброса", "τ_{сб}", "с", ge=1, le=3e6, when=_DISCHARGES, quarter="state"
    )
    discharges_year: Term = number("Число сбросов за год", "n", ge=0, le=1e5, when=_DISCHARGES, quarter="sum")


@method(
    "gas-flare",
    title="Факел газового промысла",
    document=GUIDE,
    summary="Сжигание природного газа и газов выветривания по удельным выбросам, с сажей или без неё.",
    keywords="факел амбар ГФУ сжигание газ выветривания дежурная горелка аварийный сброс УКПГ",
    greenhouse=gas_disposed,
    example={
        "gas": SAMPLE_GAS,
        "disposal": "smokeless_flare",
        "volume_at_c": "20",
        "highest_flow_m3_h": 120,
        "gas_thousand_m3_year": 700,
        "hours_year": 8760,
    },
)
def gas_flare(given: Flare, s: Sheet) -> None:
    gas = describe_gas(s, given.gas, given.volume_at_c)
    s.section("Расход газа")
    if given.regime == "steady":
        thousands = given.gas_thousand_m3_year
        mean_hourly(s, "V_{ср}", thousands, given.hours_year, given.highest_flow_m3_h, "м³/ч")
        flow = s.step("V", given.highest_flow_m3_h / 3600, "м³/с", "Объёмный расход газа", UNITS)
        volume, burst_s = thousands * 1000, None
    else:
        burst_s = given.discharge_s
        flow = s.step("V", given.discharge_m3 / burst_s, "м³/с", "Расход газа во время сброса", UNITS)
        volume = given.discharge_m3 * given.discharges_year
        s.set_salvo(given.discharges_year, burst_s)
    dispose(s, given, gas, flow, s.step("V_{Σ}", volume, "м³", "Объём газа за период", UNITS), burst_s)
