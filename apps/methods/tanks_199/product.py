"""Section 5.6: oil products other than petrol, heated tanks included."""

from apps.methods.core import Inputs, Sheet, Term, const, material, method, number
from apps.methods.shared.materials import Liquid
from apps.methods.tanks_199 import DOCUMENT, filling
from apps.methods.tanks_199.tanks import group_factors
from apps.methods.tanks_199.vapour import HEAVY_VAPOURS, OWN, emit_named, totals, vapour_choice


class HeavyLiquid(Inputs):
    liquid: Liquid = material("Свойства жидкости", group="Нефтепродукт", help="Нужна плотность.")
    saturated_g_m3: Term = number(
        "Концентрация насыщенных паров при 20 °C",
        "C_{20}",
        "г/м³",
        gt=0,
        le=2000,
        mark="user",
        help="По анализу при соотношении газ–жидкость 4:1 (п. 5.1.2): таблицы в методике нет. В её примерах "
        "для керосина принято 11,2, для мазута 5,4 г/м³. При двух сортах здесь задаётся летний.",
    )
    winter_saturated_g_m3: Term | None = number(
        "То же для зимнего сорта",
        "C_{20}^{зим}",
        "г/м³",
        gt=0,
        le=2000,
        optional=True,
        mark="user",
        help="Только если зимой закачивается зимнее дизельное топливо.",
    )


class Product(filling.Filling, HeavyLiquid):
    many_groups: bool = filling.many_groups_flag()
    vapour: str = vapour_choice(
        {**HEAVY_VAPOURS, **OWN}, "Измеренный состав предпочтительнее ориентировочных из прил. 14."
    )


@method(
    "tank-product",
    title="Резервуары с керосином, дизельным топливом, мазутом или маслом",
    document=DOCUMENT,
    summary="Раздел 5.6: заводы и промыслы, а также любые резервуары с нижним и боковым подогревом.",
    keywords="резервуар РВС РГС ёмкость емкость "
    "керосин дизельное топливо ДТ мазут масло подогрев нефтепродукт",
    example={
        "liquid": {"density_t_m3": 1.015},
        "saturated_g_m3": 5.4,
        "max_temperature_c": 60,
        "min_temperature_c": 60,
        "throughput_t": 10000,
        "tanks": [{"construction": "vertical", "volume_m3": 1000, "count": 3}],
        "temperature_group": "c",
        "pump_m3_h": 85,
        "vapour": "fuel_oil",
    },
)
def product(given: Product, s: Sheet) -> None:
    s.section("Коэффициенты")
    density = filling.needed(s, given.liquid.density_t_m3, "liquid.density_t_m3", "плотность")
    kt_max, kt_min = filling.temperature_factors(s, given, "heavy")
    kr_peak, kr_mean = group_factors(s, given, mean_for_peak=given.many_groups)
    turnover = filling.turnover_factor(s, given, density)

    s.section("Выброс паров")
    summer, winter = given.saturated_g_m3, given.winter_saturated_g_m3
    if winter is None:
        seasons, clause, note = summer * (kt_max + kt_min), "5.6.2", ""
    else:
        seasons, clause = summer * kt_max + winter * kt_min, "5.6.3"
        note = "В зимнем слагаемом напечатано «Kр min»; принято Kt min, как в формуле (5.6.2)."
    rate = summer * kt_max * kr_peak * given.pump_m3_h / 3600
    mass = seasons * kr_mean * turnover * given.throughput_t / (2 * const(10) ** 6 * density)
    emit_named(s, given.vapour, given.liquid, *totals(s, rate, mass, ("5.6.1", clause), note))
    filling.set_vent(s, given, given.max_temperature_c)
