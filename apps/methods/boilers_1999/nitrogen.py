"""Nitrogen oxides of a boiler."""

from apps.methods.boilers_1999.coefficients import NOX, constant, look_up
from apps.methods.boilers_1999.fuel import Fuel
from apps.methods.boilers_1999.inputs import Boiler
from apps.methods.core import Sheet, Term, sqrt
from apps.methods.shared.nox import emit_total_nox


def nitrogen_oxides(given: Boiler, s: Sheet, fuel: Fuel) -> None:
    steam = given.kind == "steam"
    slope = 0.01 if steam else float(given.nox_coefficient or 0.0113)
    base = constant("k_base", given.fuel)
    note = "В части проектов вместо 0,0113 стоит 0,013." if given.nox_coefficient == "0.0113" else ""
    load = given.steam_t_h if steam else fuel.power
    title = "Удельный выброс оксидов азота"
    highest = s.step("K_{NO2}", slope * sqrt(load) + base, "г/МДж", title, NOX, note=note)
    mean = highest
    if given.hours_year > 0:
        expression = slope * sqrt(_mean_load(given, s, fuel)) + base
        mean = s.step("K_{NO2.ср}", expression, "г/МДж", f"{title} при средней нагрузке", NOX)

    rate, mass = fuel.burnt_rate * fuel.heat * highest, fuel.burnt_year * fuel.heat * mean
    for factor in _factors(given, s):
        rate, mass = rate * factor, mass * factor
    emit_total_nox(s, rate, mass * 1e-3, NOX)


def _mean_load(given: Boiler, s: Sheet, fuel: Fuel) -> Term:
    if given.mean_steam_t_h is not None:
        return given.mean_steam_t_h
    expression = fuel.burnt_year * fuel.heat / (3.6 * given.hours_year)
    power = s.step("Q_{т.ср}", expression, "МВт", "Средняя тепловая мощность", NOX, mark="unchecked")
    if given.kind == "hot_water":
        return power
    expression = given.steam_t_h * power / fuel.power
    return s.step("D_{ср}", expression, "т/ч", "Средняя паропроизводительность", "по расходу топлива")


def _factors(given: Boiler, s: Sheet) -> list[Term]:
    factors = []
    if given.fuel == "gas":
        factors.append(look_up(s, "beta_k", given.burner, "β_{к}", "Коэффициент конструкции горелки", NOX))
    title = "Коэффициент температуры воздуха"
    if given.hot_air_c is None:
        factors.append(s.lookup("β_{t}", 1, "", title, NOX, "без подогрева воздуха", mark="unchecked"))
    else:
        note = "В части проектов вместо 30 °C стоит 15 °C."
        factors.append(s.step("β_{t}", 1 + 0.002 * (given.hot_air_c - 30), "", title, NOX, note=note))
    row = "regime_card" if given.regime_card else given.fuel
    factors.append(look_up(s, "beta_alpha", row, "β_{α}", "Коэффициент влияния избытка воздуха", NOX))
    if given.recirculation_percent > 0:
        expression = constant("recirculation", given.fuel) * sqrt(given.recirculation_percent)
        factors.append(1 - s.step("β_{r}", expression, "", "Коэффициент влияния рециркуляции", NOX))
    if given.staged_air_percent > 0:
        expression = constant("staging", given.fuel) * given.staged_air_percent
        factors.append(1 - s.step("β_{δ}", expression, "", "Коэффициент ступенчатого ввода воздуха", NOX))
    return factors
