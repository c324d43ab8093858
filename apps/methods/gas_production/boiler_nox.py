"""The concentration of nitrogen oxides behind a small boiler: 3.6.4, formulas 34–43 and 45."""

from apps.methods.core import Sheet, Term, exp, largest
from apps.methods.gas_production.boiler_inputs import (
    LAYOUTS,
    MOISTURE,
    RECIRCULATION,
    SECOND_AIR,
    SmallBoiler,
)
from apps.methods.gas_production.guide import GUIDE, formula
from apps.methods.shared.conditions import ZERO_C

CLAUSE = f"{GUIDE}, п. 3.6.4.1"


def outside_formulas(given: SmallBoiler) -> str:
    """Why formulas 40–43 do not apply to this boiler, or nothing when they do."""
    if given.excess_air > 1.29:
        return f"при избытке воздуха выше 1,29 формула {formula(40)} не даёт положительного значения"
    if given.recirculation != "none" and given.recirculation_percent > 20:
        return f"формула {formula(41)} применима при рециркуляции не более 20 %"
    if given.second_air != "none":
        a = given.second_air_factor if given.second_air == "below" else SECOND_AIR[given.second_air][1]
        if a * given.second_air_percent >= 1:
            return f"при такой доле вторичного воздуха формула {formula(42)} не даёт положительного значения"
    if given.moisture != "none" and given.moisture_percent >= 10:
        return f"формула {formula(43)} применима при водотопливном отношении менее 10 %"
    return ""


def from_air(s: Sheet, given: SmallBoiler, rated_mw: Term) -> Term:
    """(34) at the rated load, that is, before the load factor of (44)."""
    if cause := outside_formulas(given):
        s.refuse(cause)
    depth, width = given.furnace_depth_m, given.furnace_width_m
    surface = 2 * (depth + width) * _zone_height(s, given, rated_mw) + 1.5 * depth * width
    flux = s.step(
        "q_{лг}",
        rated_mw / surface,
        "МВт/м²",
        "Тепловая нагрузка лучевоспринимающей поверхности",
        formula(37),
        note="Напечатано 15ab; принято 1,5ab.",
        mark="corrected",
    )
    title = "Концентрация при номинальной нагрузке и α = 1,02"
    if given.fuel == "gas":
        result = s.step("C′", 0.613 * flux**0.88, "г/м³", title, formula(35))
    else:
        result = s.step("C′", 0.632 * flux**0.62, "г/м³", title, formula(36))
    size = 1 - exp(-((1.5 + rated_mw**0.41) / 7.1))
    result *= s.step("K_{м}", size, "", "Поправка на тепловую производительность", formula(38))
    heating = 1 - 0.001 * (620 - (ZERO_C + given.air_temperature_c))
    result *= s.step("K_{в}", heating, "", "Поправка на температуру воздуха", formula(39))
    result *= _excess_air(s, given.excess_air)
    for factor in _suppression(s, given):
        result *= factor
    return s.step("C_{в}", result, "г/м³", "Оксиды из азота воздуха при номинальной нагрузке", formula(34))


def from_fuel(s: Sheet, given: SmallBoiler) -> Term | None:
    if given.fuel == "gas":
        return None
    s.warn(f"{formula(45)} применена как напечатана, хотя даёт необычно малый вклад азота топлива.")
    return s.step(
        "C_{т}",
        largest(0.4 * (given.nitrogen_percent - 0.25) * (given.excess_air - 0.8), 0),
        "г/м³",
        "Оксиды из азота топлива",
        formula(45),
        note="При содержании азота ниже 0,25 % формула отрицательна, и принимается нуль.",
        mark="unchecked",
    )


def _zone_height(s: Sheet, given: SmallBoiler, rated_mw: Term) -> Term:
    # The 50 MW limit is on the boiler's output, which is up to a fifth below the heat of its fuel.
    if rated_mw > 50 / 0.8 if given.layout == "small" else rated_mw < 50:
        cause = f"теплота топлива при номинальной нагрузке {rated_mw} МВт не отвечает выбранной мощности"
        s.refuse(f"{cause} ({CLAUSE})", "layout")
    title = "Высота зоны горения"
    if given.layout == "floor":
        return given.burning_zone_m
    if given.layout == "tiers":
        return s.step("Zh", given.tiers * given.tier_spacing_m, "м", title, formula(37))
    return s.lookup("Zh", 0 if given.layout == "small" else 3, "м", title, CLAUSE, LAYOUTS[given.layout])


def _excess_air(s: Sheet, alpha: Term) -> Term:
    factor = 1.35 - 43 * (alpha - 1.09) ** 2 + 2 * (alpha - 1.09)
    if alpha > 1.2:
        s.warn(
            f"При избытке воздуха выше 1,2 {formula(40)} быстро падает к нулю: выброс NOx может быть занижен."
        )
    return s.step("K_{α}", factor, "", "Поправка на избыток воздуха", formula(40))


def _suppression(s: Sheet, given: SmallBoiler) -> list[Term]:
    def coefficient(symbol: str, place: tuple[str, float]) -> Term:
        return s.lookup(symbol, place[1], "", "Коэффициент места ввода", CLAUSE, place[0])

    factors = []
    if given.recirculation != "none":
        share = given.recirculation_percent
        a = coefficient("a_{рец}", RECIRCULATION[given.recirculation])
        factors.append(s.step("K_{r}", 1 - a * share, "", "Поправка на рециркуляцию", formula(41)))
    if given.second_air != "none":
        share, lost = given.second_air_percent, given.second_air == "below"
        a = given.second_air_factor if lost else coefficient("a_{ст}", SECOND_AIR[given.second_air])
        title = "Поправка на ступенчатое сжигание"
        factors.append(s.step("K_{ст}", 1 - a * share, "", title, formula(42), mark="user" if lost else ""))
    if given.moisture != "none":
        share = given.moisture_percent
        a = coefficient("a_{вл}", MOISTURE[given.moisture])
        factors.append(s.step("K_{вл}", 1 - a * share, "", "Поправка на подачу влаги", formula(43)))
    return factors
