"""Nominal emission factors: table 1, control measurements (2) and the shop's weighted mean (3)."""

from apps.methods.core import Sheet, Term, const, total
from apps.methods.turbines.inputs import Turbines, Unit

NAMES = {"nox": "NOx", "co": "CO"}
TOLERATED = 0.1  # clause 2.3.1
UNIT_MISPRINT = "В шапке табл. 1 напечатано «м³/м³»; по примерам раздела 4 это г/м³."


def from_table(s: Sheet, given: Turbines, column: str, symbol: str, unit: str, title: str) -> Term:
    row = given.table_row
    value = float(row[column])
    if unit == "г/м³":
        return s.lookup(
            symbol, value, unit, title, "табл. 1", row["name"], note=UNIT_MISPRINT, mark="corrected"
        )
    return s.lookup(symbol, value, unit, title, "табл. 1", row["name"])


def tabulated_factor(s: Sheet, given: Turbines, gas: str) -> Term:
    name = NAMES[gas]
    return from_table(
        s, given, f"{gas}_g_m3", f"m^{{0}}_{{{name}}}", "г/м³", f"Номинальный удельный выброс {name}"
    )


def tabulated_concentration(s: Sheet, given: Turbines, gas: str) -> Term:
    name = NAMES[gas]
    return from_table(
        s, given, f"{gas}_mg_m3", f"C^{{0}}_{{{name}}}", "мг/м³", f"Номинальная концентрация {name}"
    )


def nominal_factor(s: Sheet, given: Turbines, gas: str) -> Term:
    """Grams of `gas` ("nox" or "co") per m³ of fuel. Units that are not listed keep table 1."""
    standard = tabulated_factor(s, given, gas)
    if not given.units:
        return standard
    whole, weights = _weights(s, given)
    measured = any(getattr(unit, f"{gas}_mg_m3") is not None for unit in given.units)
    concentration = tabulated_concentration(s, given, gas) if measured else None
    factors = [_unit_factor(s, given, unit, gas, standard, concentration) for unit in given.units]
    if all(factor is standard for factor in factors):
        return standard
    parts = [factor * weight for factor, weight in zip(factors, weights, strict=True)]
    rest = whole - total(weights)
    if rest > 1e-6:
        parts.append(standard * rest)
    name = NAMES[gas]
    title = f"Средневзвешенный по цеху удельный выброс {name}"
    return s.step(f"m^{{01}}_{{{name}}}", total(parts) / whole, "г/м³", title, "п. 2.3.2, (3)")


def _weights(s: Sheet, given: Turbines) -> tuple[Term, list[Term]]:
    """Hours in a period. In the current mode all running units weigh the same."""
    if given.unit_hours is None:
        if len(given.units) > given.units_running.value:
            s.refuse(
                f"в списке агрегатов строк больше, чем работает: {len(given.units)}", given.units_running
            )
        return given.units_running, [const(1) for _ in given.units]
    weights = []
    for index, unit in enumerate(given.units):
        if unit.hours_run is None:
            s.refuse("для средневзвешенного выброса (3) нужна наработка агрегата", f"units.{index}.hours_run")
        weights.append(unit.hours_run)
    listed = total(weights)
    if listed > given.unit_hours.value * (1 + 1e-9):
        s.refuse(f"суммарная наработка меньше, чем у перечисленных агрегатов: {listed} ч", given.unit_hours)
    return given.unit_hours, weights


def _unit_factor(
    s: Sheet, given: Turbines, unit: Unit, gas: str, standard: Term, concentration: Term | None
) -> Term:
    name = NAMES[gas]
    symbol, title = f"m^{{0}}_{{{name} i}}", f"Удельный выброс {name}, агрегат {unit.name}"
    if (modernised := getattr(unit, f"{gas}_g_m3")) is not None:
        return s.step(symbol, modernised, "г/м³", title, "п. 2.3.3", mark="user")
    measured = getattr(unit, f"{gas}_mg_m3")
    if measured is None or concentration is None:
        return standard
    close = round(abs(measured.value / concentration.value - 1), 9) <= TOLERATED
    ratio = s.step(
        "K",
        measured / concentration,
        "",
        f"Поправка по измерению {name}, агрегат {unit.name}",
        "п. 2.3.1, (2)",
        note="Отличие не больше 10 %, поправка не применяется." if close else "",
    )
    if close:
        return standard
    if given.unit_type == "gtk-10":
        s.warn(
            "В табл. 1 строка ГТК-10 несогласованна: отношение удельного выброса к концентрации по NOx "
            "и по CO различается на 16 %. Поправка по измерениям (2) может быть неточна на столько же."
        )
    return s.step(symbol, ratio * standard, "г/м³", title, "п. 2.3.1")
