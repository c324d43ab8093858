"""The flame as a source: its temperature (8.3), length (appendix Ж) and equivalent mouth (8.1, 8.2)."""

from functools import cache

from apps.methods.core import Sheet, Term, const, largest, read_table, sqrt, total
from apps.methods.flares_199.air import Air
from apps.methods.flares_199.gas import Gas, heating_value
from apps.methods.flares_199.inputs import Flare
from apps.methods.flares_199.products import Specific

GROUND_SOURCE_M = 2


@cache
def _capacities() -> dict[int, dict[str, float]]:
    return {
        int(row["kelvin"]): {
            "NOx" if name == "NO" else name: float(text) for name, text in row.items() if name != "kelvin"
        }
        for row in read_table(__file__, "heat_capacity.csv")
    }


def temperature(s: Sheet, gas: Gas, q: Specific) -> Term | None:
    """In kelvins. The method reads it off a graph through the table's temperatures; this interpolates.

    Outside the table it warns and gives None: the emissions stand, and only the flame is unknown.
    """
    heat = heating_value(s, gas)
    lost = s.step("Δ", 0.048 * sqrt(gas.molecule.mass), "", "Доля энергии, теряемой на излучение", "(8.5)")
    kept = s.step("Q_{пс}", heat * (1 - lost), "ккал/м³", "Теплота, остающаяся в продуктах сгорания", "(8.7)")

    nodes: list[tuple[int, Term]] = []
    for kelvin, capacities in _capacities().items():
        # The table has no column for SO2, soot or mercaptans, so they take up no heat.
        capacity = total(q[key] * value for key, value in capacities.items() if key in q)
        expression = gas.density * capacity * (const(kelvin) - 293)
        title, clause = f"Теплота продуктов сгорания при {kelvin} К", "(8.6); прил. В1, табл. 3"
        note = "" if nodes else "Выходы прил. Е даны на 1 кг газа, а (8.6) на 1 м³: введён множитель ρ."
        nodes.append((kelvin, s.step(f"Q_{{{kelvin}}}", expression, "ккал/м³", title, clause, note=note)))
        if len(nodes) > 1 and nodes[-1][1] >= kept:
            break
    (low, below), (high, above) = nodes[-2:]
    if not below <= kept <= above:
        s.warn(
            "Параметры факела как источника не рассчитаны: температура горения выходит за пределы табл. 3 "
            "прил. В1 (1100–2300 К). Проверьте состав газа и избыток воздуха или задайте высоту, диаметр, "
            "расход и температуру в карточке источника."
        )
        return None
    expression = low + (const(high) - low) * (kept - below) / (above - below)
    return s.step("T", expression, "К", "Температура горения", "п. 8.3.6")


def length(s: Sheet, given: Flare, gas: Gas, air: Air, demand: Term, kelvin: Term) -> Term:
    # Written by atoms, the printed sum over H2S, hydrocarbons and O2 covers every component.
    weights = ((p.c + p.h / 4 + p.s - p.o / 2, share) for p, share in gas.parts)
    expression = 0.0476 * total(weight * share for weight, share in weights if weight)
    dry_air = s.step("V_{0}", expression, "м³/м³", "Стехиометрическое количество сухого воздуха", "прил. Ж")
    heating = sqrt(kelvin / (given.gas_temperature_c + 273))
    dilution = sqrt((1 + dry_air) * (1 + demand * air.density / gas.density))
    return s.step(
        "L_{ф}",
        5.3 * given.nozzle_diameter_m * heating * dilution,
        "м",
        "Длина факела",
        "прил. Ж, (1)",
        note="В напечатанной формуле не закрыта скобка; два отдельных корня повторяют пример прил. Ж1.",
        mark="corrected",
    )


def set_source(s: Sheet, given: Flare, flow: Term, products: Term, kelvin: Term, flame: Term) -> None:
    celsius = s.step("T_{г}", kelvin - 273, "°C", "Температура выбрасываемой смеси", "п. 8.3.7")
    expression = flow * products * (273 + celsius) / 273
    hot_flow = s.step("W_{пр}", expression, "м³/с", "Объёмный расход продуктов сгорания", "(5.3)")
    diameter = s.step("D_{ф}", 0.189 * flame, "м", "Диаметр факела", "(8.4)")
    speed = s.step("W_{пс}", 1.274 * hot_flow / diameter**2, "м/с", "Средняя скорость смеси", "(8.3)")
    s.set_outlet(
        equivalent=True,
        height_m=_height(s, given, flame),
        diameter_m=diameter,
        flow_m3_s=hot_flow,
        speed_m_s=speed,
        temperature_c=celsius,
    )


def _height(s: Sheet, given: Flare, flame: Term) -> Term:
    title = "Высота источника выброса"
    if given.kind == "elevated":
        return s.step("H", given.stack_height_m + flame, "м", title, "(8.1)")
    height = 0.707 * (flame - given.wall_distance_m) + given.nozzle_height_m
    if flame < given.wall_distance_m:
        s.warn(f"Факел длиной {flame} м не достаёт до стены амбара, а формула (8.2) это предполагает.")
    if height < GROUND_SOURCE_M:
        s.warn(
            f"Формула (8.2) даёт высоту {height} м; принято {GROUND_SOURCE_M} м, как у наземного источника."
        )
        height = largest(height, GROUND_SOURCE_M)
    return s.step("H", height, "м", title, "(8.2)")
