"""Benzo(a)pyrene of a boiler."""

from apps.common.numbers import significant
from apps.methods.boilers_1999.coefficients import BAP, look_up, mark_of
from apps.methods.boilers_1999.fuel import STANDARD_ALPHA, Fuel, by_concentration
from apps.methods.boilers_1999.inputs import Boiler
from apps.methods.core import UNCHECKED, Sheet, Term, exp, read_table


def benzopyrene(given: Boiler, s: Sheet, fuel: Fuel, dry: Term) -> None:
    s.section("Бенз(а)пирен")
    alpha = given.excess_air
    key = given.kind, given.fuel, "low" if alpha <= 1.25 else "high"
    row = next(r for r in read_table(__file__, "benzopyrene.csv") if (r["kind"], r["fuel"], r["band"]) == key)
    if alpha < float(row["least_alpha"]):
        least = row["least_alpha"].replace(".", ",")
        s.warn(f"Формула для бенз(а)пирена дана для избытка воздуха от {least}, а задано {alpha}.")

    heat_term = _heat_term(given, s, fuel, row)
    if heat_term is None:
        return
    expression = float(row["scale"]) * heat_term
    damping = exp(float(row["decay"]) * (alpha - 1))
    expression /= damping if row["divisor"] == "1" else float(row["divisor"]) * damping
    for factor in _factors(given, s):
        expression *= factor
    title = "Концентрация в сухих газах на выходе из топки"
    found = s.step("c_{БП}", expression, "мг/нм³", title, BAP, mark=mark_of(row))
    expression = found * alpha / STANDARD_ALPHA
    reduced = s.step("c_{БП.н}", expression, "мг/нм³", "Концентрация при α = 1,4", BAP, mark="unchecked")
    s.emit("0703", *by_concentration(fuel, dry, reduced, reduced), BAP)


def _heat_term(given: Boiler, s: Sheet, fuel: Fuel, row: dict[str, str]) -> Term | None:
    """None, with the substance omitted, for a furnace so roomy that the formula turns negative."""
    release = given.furnace_kw_m3
    if given.furnace_from == "volume":
        release = s.step(
            "q_{v}", 1000 * fuel.power / given.furnace_m3, "кВт/м³", "Теплонапряжение топки", BAP
        )
    slope, offset = float(row["slope"]), float(row["offset"])
    if given.kind == "steam":
        return offset + slope * release
    term = slope * release - abs(offset)
    if term <= 0:
        least = significant(abs(offset) / slope, 3)
        s.omit(
            "0703",
            f"формула для бенз(а)пирена неприменима при теплонапряжении топки {release} кВт/м³, так как "
            f"до {least} кВт/м³ она не даёт положительного значения; проверьте данные топки",
        )
        return None
    if not 250 <= release <= 500:
        s.warn(
            f"Теплонапряжение топки {release} кВт/м³ вне диапазона 250–500 кВт/м³, для которого дана "
            f"формула для бенз(а)пирена (диапазон: {UNCHECKED})."
        )
    return term


def _factors(given: Boiler, s: Sheet) -> list[Term]:
    factors = [given.load_factor]
    for factor, share, measure in (
        (given.recirculation_factor, given.recirculation_percent, "рециркуляции"),
        (given.staging_factor, given.staged_air_percent, "ступенчатого сжигания"),
    ):
        if factor is not None:
            factors.append(factor)
            if factor > 1 and share == 0:
                s.warn(f"Для бенз(а)пирена задан коэффициент {measure} {factor}, хотя {measure} нет.")
    if given.fuel == "fuel_oil":
        factors.append(look_up(s, "atomiser", given.atomiser, "R_{ф}", "Коэффициент распыливания", BAP))
        if given.kind == "hot_water":
            title = "Коэффициент очистки поверхностей"
            factors.append(look_up(s, "cleaning", given.cleaning_interval_h, "K_{о}", title, BAP))
    return factors
