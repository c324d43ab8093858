"""An elevated or horizontal flare of associated gas: its emissions and its equivalent source."""

from apps.methods.core import Sheet, Term, largest, method
from apps.methods.core.greenhouse import FinishedSheet, FlaredGas, GasBasis
from apps.methods.flares_199 import DOCUMENT, flame
from apps.methods.flares_199.air import air_demand, humid_air, product_volume
from apps.methods.flares_199.discharge import Discharge, discharge
from apps.methods.flares_199.gas import as_methane, describe
from apps.methods.flares_199.inputs import Flare
from apps.methods.flares_199.products import Specific, harmless, pollutants
from apps.methods.shared.conditions import AVERAGING_S
from apps.methods.shared.nox import emit_total_nox

CLAUSE = "(7.1), (7.2)"
CODES = {
    "CO": "0337",
    "soot": "0328",
    "BaP": "0703",
    "CH4": "0410",
    "SO2": "0330",
    "H2S": "0333",
    "RSH": "1716",
}
METHANE_NOTE = "В примере прил. Д для метана пропущен множитель 0,278: напечатанные 11,2 означают кг/ч."


def _gas_flared(sheet: FinishedSheet) -> list[GasBasis]:
    if sheet.has("flow_m3_s"):
        flow, at_c = sheet.number("flow_m3_s"), sheet.choice("volume_at_c")
    else:
        # The method takes a flow that it finds from the speed as being at 0 °C.
        flow, at_c = sheet.step("W_{v}"), "0"
    volume = sheet.optional("gas_thousand_m3_year")
    if volume is None:
        volume = 3.6 * flow * sheet.number("hours_year")
    sooty = CODES["soot"] in sheet.codes
    return [FlaredGas(volume, at_c, sheet.analysis(), sooty, sheet.optional("unburnt_share"))]


@method(
    "flare",
    title="Факел попутного нефтяного газа, высотный или горизонтальный",
    document=DOCUMENT,
    summary="Выбросы по составу газа, проверка на сажу, температура и длина факела, параметры источника.",
    keywords="факел факельная установка ПНГ попутный нефтяной газ сжигание амбар высотный горизонтальный "
    "ГФУ УПН ДНС сажа бессажевое горение",
    greenhouse=_gas_flared,
    example={
        "nozzle_diameter_m": 0.1,
        "stack_height_m": 30,
        "flow_m3_s": 0.8,
        "volume_at_c": "20",
        "hours_year": 8400,
        "gas": {
            "methane_percent": 82.4,
            "ethane_percent": 6.1,
            "propane_percent": 5.2,
            "butanes_percent": 2.6,
            "pentanes_percent": 0.8,
            "hydrogen_sulphide_percent": 0.1,
            "carbon_dioxide_percent": 0.9,
            "nitrogen_percent": 1.9,
        },
        "gas_temperature_c": 20,
        "air_temperature_c": 20,
        "humidity_percent": 60,
    },
)
def flare(given: Flare, s: Sheet) -> None:
    gas = describe(s, given.gas)
    methane = as_methane(s, gas) if given.as_methane_percent is None else given.as_methane_percent
    burnt = discharge(s, given, gas)

    s.section("Удельные выбросы")
    highest = mean = pollutants(s, gas, burnt.smokeless, methane, given.unburnt_share)
    if burnt.sooty_mean_kg_h is not None:
        s.section("Удельные выбросы при среднем расходе")
        mean = pollutants(s, gas, False, methane, given.unburnt_share, ".ср")
    _emit(s, given, burnt, highest, mean)

    air = humid_air(s, given.air_temperature_c, given.humidity_percent, given.air_pressure_mm_hg)
    s.section("Продукты сгорания")
    demand = air_demand(s, gas.molecule, air)
    if demand <= 0:
        s.refuse("в газе больше кислорода, чем нужно для его сгорания (прил. В)", "gas")
    volume = product_volume(s, gas.molecule, air, demand)
    products = harmless(s, gas.molecule, air, given.excess_air * demand, highest)
    s.section("Температура горения")
    kelvin = flame.temperature(s, gas, products)
    if kelvin is None:
        return
    s.section("Параметры источника выброса")
    length = flame.length(s, given, gas, air, demand, kelvin)
    flame.set_source(s, given, burnt.flow, volume, kelvin, length)


def _emit(s: Sheet, given: Flare, burnt: Discharge, highest: Specific, mean: Specific) -> None:
    s.section("Выбросы")
    averaging = _averaging(s, given)

    def amounts(key: str) -> tuple[Term, Term]:
        rates = [0.278 * highest[key] * burnt.kg_h] if key in highest else []
        if burnt.sooty_mean_kg_h is not None:
            rates.append(0.278 * mean[key] * burnt.sooty_mean_kg_h)
        rate = largest(*rates)
        return rate if averaging is None else rate * averaging, mean[key] * burnt.tonnes

    emit_total_nox(s, *amounts("NOx"), CLAUSE)
    for key, code in CODES.items():
        if key in mean:
            s.emit(code, *amounts(key), CLAUSE, note=METHANE_NOTE if key == "CH4" else "")


def _averaging(s: Sheet, given: Flare) -> Term | None:
    if given.duration_s is None:
        return None
    title = "Число сбросов за период"
    s.set_salvo(
        s.step("N", 3600 * given.hours_year / given.duration_s, "", title, "п. 7.2"), given.duration_s
    )
    if given.duration_s >= AVERAGING_S:
        return None
    title = "Доля 20-минутного интервала, занятая сбросом"
    return s.step("k_{оср}", given.duration_s / AVERAGING_S, "", title, "осреднение за 20 минут")
