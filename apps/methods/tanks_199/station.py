"""Section 7: filling stations."""

from typing import NamedTuple

from apps.methods.core import Inputs, Sheet, Term, choice, const, method, number
from apps.methods.tanks_199 import DOCUMENT
from apps.methods.tanks_199.appendices import cell
from apps.methods.tanks_199.depot import climate_zone
from apps.methods.tanks_199.filling import storage_hours
from apps.methods.tanks_199.vapour import ProductVapour, emit_product, mass_unit, totals

TABLE = "app15_stations"
CONSTRUCTIONS = {"ground": "наземный", "buried": "заглублённый"}


class Fuel(NamedTuple):
    name: str
    drain_s: int
    rate_formula: str
    spill_g_m3: float
    spill_formula: str
    vapour: str


FUELS = {
    "petrol": Fuel("Бензин автомобильный", 1200, "7.2.1", 125, "7.2.5", ""),
    "diesel": Fuel("Дизельное топливо", 1200, "7.2.1", 50, "7.2.6", "diesel"),
    "mineral_oil": Fuel("Масла", 3600, "7.2.2", 12.5, "7.2.7", "mineral_oil"),
}


class StationFuel(Inputs):
    product: str = choice("Нефтепродукт", {key: fuel.name for key, fuel in FUELS.items()}, group="Заправка")
    climate_zone: str = climate_zone()
    construction: str = choice("Конструкция резервуара", CONSTRUCTIONS)
    drained_m3: Term = number("Объём одного слива из автоцистерны", "V_{сл}", "м³", gt=0, le=100)
    autumn_winter_m3: Term = number(
        "Принято за осенне-зимний период", "Q_{оз}", "м³", ge=0, le=1e6, quarter="sum"
    )
    spring_summer_m3: Term = number(
        "Принято за весенне-летний период", "Q_{вл}", "м³", ge=0, le=1e6, quarter="sum"
    )
    hours_year: Term | None = storage_hours()


class Station(ProductVapour, StationFuel):
    pass


@method(
    "tank-station",
    title="Автозаправочная станция",
    document=DOCUMENT,
    summary="Раздел 7: слив в резервуары, заправка баков автомобилей и проливы.",
    keywords="АЗС заправка ТРК колонка резервуар автоцистерна слив пролив бензин дизельное топливо ДТ масло",
    example={
        "product": "petrol",
        "climate_zone": "2",
        "construction": "buried",
        "drained_m3": 4,
        "autumn_winter_m3": 310,
        "spring_summer_m3": 380,
        "vapour": "petrol_93",
    },
)
def station(given: Station, s: Sheet) -> None:
    fuel = FUELS[given.product]

    def concentration(symbol: str, season: str, when: str, column: str) -> Term:
        where = (TABLE, f"{given.product}_{given.climate_zone}_{season}", column)
        title = (
            f"Концентрация паров при заполнении {'баков' if column == 'vehicle' else 'резервуара'}, {when}"
        )
        row = f"зона {given.climate_zone}, {fuel.name}, {CONSTRUCTIONS.get(column, 'бак автомобиля')}, {when}"
        return cell(s, symbol, "г/м³", title, where, row)

    s.section("Концентрации паров")
    peak = concentration("C_{р}^{max}", "max", "наибольшая", given.construction)
    tank_cold = concentration("C_{р}^{оз}", "cold", "осень и зима", given.construction)
    tank_warm = concentration("C_{р}^{вл}", "warm", "весна и лето", given.construction)
    car_cold = concentration("C_{б}^{оз}", "cold", "осень и зима", "vehicle")
    car_warm = concentration("C_{б}^{вл}", "warm", "весна и лето", "vehicle")

    s.section("Выброс паров")
    cold, warm, million = given.autumn_winter_m3, given.spring_summer_m3, const(10) ** 6
    filled = s.step(
        "G_{зак}",
        ((tank_cold + car_cold) * cold + (tank_warm + car_warm) * warm) / million,
        mass_unit(s),
        "Выброс при закачке в резервуары и баки",
        "формула (7.2.4)",
    )
    spill = fuel.spill_g_m3 * (cold + warm) / million
    spilt = s.step("G_{пр}", spill, mass_unit(s), "Выброс при проливах", f"формула ({fuel.spill_formula})")
    emission = totals(s, peak * given.drained_m3 / fuel.drain_s, filled + spilt, (fuel.rate_formula, "7.2.3"))
    emit_product(s, given, fuel.vapour, emission)
