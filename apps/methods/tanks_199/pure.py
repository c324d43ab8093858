"""Section 5.3: one pure liquid."""

from apps.methods.core import Sheet, const, method
from apps.methods.tanks_199 import DOCUMENT, filling
from apps.methods.tanks_199.substances import Substance, volatile
from apps.methods.tanks_199.tanks import group_factors


class Pure(filling.Filling, Substance):
    pass


@method(
    "tank-substance",
    title="Резервуары с метанолом, гликолем или другим чистым веществом",
    document=DOCUMENT,
    summary="Раздел 5.3: по давлению насыщенных паров вещества при температуре закачки.",
    keywords="резервуар ёмкость емкость склад метанол гликоль ДЭГ ТЭГ "
    "этиленгликоль спирт бензол толуол реагент",
    example={
        "substance": "methanol",
        "max_temperature_c": 25,
        "min_temperature_c": 8,
        "throughput_t": 900,
        "tanks": [{"construction": "horizontal", "volume_m3": 50, "count": 2}],
        "temperature_group": "a",
        "pump_m3_h": 12,
    },
)
def pure(given: Pure, s: Sheet) -> None:
    hot, cold = filling.temperatures(s, given)
    s.section("Свойства вещества")
    liquid = volatile(s, given, hot, cold)
    high, low, m = liquid.max_pressure, liquid.min_pressure, liquid.molar_mass

    s.section("Коэффициенты")
    kv = filling.pressure_factor(s, high, hot if given.max_pressure_mm_hg is None else high)
    kr_peak, kr_mean = group_factors(s, given)
    turnover = filling.turnover_factor(s, given, liquid.density)

    s.section("Выброс")
    rate = 0.445 * high * m * kr_peak * kv * given.pump_m3_h / (100 * (273 + hot))
    mass = 0.160 * (high * kv + low) * m * kr_mean * turnover * given.throughput_t
    mass /= const(10) ** 4 * liquid.density * (546 + hot + cold)
    s.emit(liquid.code, rate, mass, "формулы (5.3.1), (5.3.2)", name=liquid.name)
    filling.set_vent(s, given, hot)
