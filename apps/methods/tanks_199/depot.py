"""Section 6: depots, power and boiler houses, fuel stores."""

from typing import Any

from apps.methods.core import Inputs, Sheet, Term, choice, const, method, number, total
from apps.methods.tanks_199 import DOCUMENT
from apps.methods.tanks_199.appendices import along, cell, curve, names, table
from apps.methods.tanks_199.filling import storage_hours
from apps.methods.tanks_199.tanks import (
    ABATEMENTS,
    CONSTRUCTIONS,
    Tank,
    TankGroup,
    indexed,
    tank_factors,
    weighted,
    worst,
)
from apps.methods.tanks_199.vapour import ProductVapour, emit_product, totals

PRODUCTS, STORAGE = "app12_products", "app13_storage"


def climate_zone() -> Any:
    return choice(
        "Климатическая зона",
        {"1": "1-я (холодная)", "2": "2-я (средняя)", "3": "3-я (тёплая)"},
        help="Границы зон методика не приводит. Все её примеры рассчитаны для 2-й зоны; "
        "в 1-й выбросы примерно на 20 % меньше, в 3-й на 20 % больше.",
    )


class DepotProduct(Inputs):
    product: str = choice(
        "Нефтепродукт",
        names(PRODUCTS),
        group="Нефтепродукт",
        help="Резервуары с нижним и боковым подогревом считают по разделу 5.6: выберите методику "
        "«Резервуары с керосином, дизельным топливом, мазутом или маслом».",
    )
    climate_zone: str = climate_zone()
    autumn_winter_t: Term = number(
        "Закачано за осенне-зимний период", "B_{оз}", "т", ge=0, le=1e8, quarter="sum"
    )
    spring_summer_t: Term = number(
        "Закачано за весенне-летний период", "B_{вл}", "т", ge=0, le=1e8, quarter="sum"
    )
    hours_year: Term | None = storage_hours()


class Depot(ProductVapour, TankGroup, DepotProduct):
    pass


@method(
    "tank-depot",
    title="Резервуары нефтебаз, котельных и складов ГСМ",
    document=DOCUMENT,
    summary="Раздел 6: закачка и хранение без подогрева, по виду продукта и его количеству за сезон.",
    keywords="резервуар ёмкость емкость нефтебаза склад ГСМ ТЭЦ котельная "
    "бензин дизельное топливо ДТ мазут масло",
    example={
        "product": "diesel",
        "climate_zone": "2",
        "autumn_winter_t": 420,
        "spring_summer_t": 260,
        "tanks": [{"construction": "horizontal", "volume_m3": 50, "count": 4}],
        "temperature_group": "a",
        "pump_m3_h": 25,
    },
)
def depot(given: Depot, s: Sheet) -> None:
    s.section("Коэффициенты")
    key, zone = given.product, given.climate_zone
    product = table(PRODUCTS)[key]
    row = f"{product['name']}, зона {zone}"
    c1 = cell(s, "C_{1}", "г/м³", "Концентрация паров в резервуаре", (PRODUCTS, key, f"c1_{zone}"), row)
    cold = cell(s, "У_{2}", "г/т", "Удельный выброс осенью и зимой", (PRODUCTS, key, f"y2_{zone}"), row)
    warm = cell(s, "У_{3}", "г/т", "Удельный выброс весной и летом", (PRODUCTS, key, f"y3_{zone}"), row)
    knp = cell(s, "K_{нп}", "", "Летучесть относительно бензина", (PRODUCTS, key, "knp"), product["name"])
    factors = tank_factors(s, given, "max")
    kr_peak, kr_year = worst(s, factors), weighted(s, given, factors, "K_{р}^{max, взв}")
    storage = total(
        _storage_loss(s, tank, zone, index) * knp * indexed(tank.count, index)
        for index, tank in given.numbered()
    )
    if (share := s.year_share()) is not None:
        storage = storage * share

    s.section("Выброс паров")
    rate = c1 * kr_peak * given.pump_m3_h / 3600
    mass = (cold * given.autumn_winter_t + warm * given.spring_summer_t) * kr_year / const(10) ** 6 + storage
    emit_product(s, given, product["vapour"], totals(s, rate, mass, ("6.2.1", "6.2.2")))
    s.set_outlet(flow_m3_s=given.pump_m3_h.value / 3600)


def _storage_loss(s: Sheet, tank: Tank, zone: str, index: str) -> Term:
    kind, row, note = tank.construction, CONSTRUCTIONS[tank.construction], ""
    if kind == "vertical":
        kind = tank.abatement
        row += "" if kind == "none" else f", {ABATEMENTS[kind]}"
    elif tank.abatement == "manifold":
        note = "Газовая обвязка учтена в таблице только для наземных вертикальных резервуаров. "
    if kind == "horizontal" and tank.volume_m3 > curve(STORAGE, f"{kind}_{zone}")[-1][0]:
        kind = "none"
        note += "Для горизонтальных резервуаров больше 400 м³ значений нет: принята равная им графа наземных."
    nodes = curve(STORAGE, f"{kind}_{zone}")
    volume, size = tank.volume_m3, f"{tank.volume_m3} м³"
    if volume < nodes[0][0]:
        volume, size = const(nodes[0][0]), "100 м³ и менее"
    elif volume > nodes[-1][0]:
        volume, size = const(nodes[-1][0]), "15000 м³ и более"
    value, footnote = along(STORAGE, f"{kind}_{zone}", volume)
    assert value is not None
    return s.lookup(
        f"G_{{хр{index}}}",
        value,
        "т/год",
        "Выброс при хранении бензина в одном резервуаре" + (f", строка {index}" if index else ""),
        "прил. 13",
        f"зона {zone}, {row}, {size}",
        by=[tank.volume_m3],
        note=f"{note} {footnote['note']}".strip(),
        mark=footnote.get("mark", ""),
    )
