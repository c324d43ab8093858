"""What the guide's methods share: its name, sample materials, sulphur in a gas, and the mean load."""

from apps.methods.core import Sheet, Term, const, total
from apps.methods.shared.conditions import annual_tonnes
from apps.methods.shared.gas import BY_COMPOSITION, emit_mixture, listed_percents, mass_percents
from apps.methods.shared.materials import COMPONENTS, GasAnalysis, Liquid

GUIDE = "Р 51-141-89"
UNITS = "пересчёт единиц"
SAMPLE_GAS = {
    "methane_percent": 93,
    "ethane_percent": 3.5,
    "propane_percent": 1.2,
    "butanes_percent": 0.5,
    "carbon_dioxide_percent": 0.3,
    "nitrogen_percent": 1.5,
    "heat_mj_m3": 34.8,
    "volume_at_c": "20",
}
SAMPLE_CONDENSATE = {
    "density_t_m3": 0.74,
    "vapour_pressure_38_mm_hg": 250,
    "vapour_molar_mass": 72,
    "vapour": [{"code": "0415", "mass_percent": 70}, {"code": "0416", "mass_percent": 30}],
}


def formula(number: int) -> str:
    return f"{GUIDE}, ({number})"


def hydrogen_sulphide(s: Sheet, gas: GasAnalysis, mu: Term) -> Term | None:
    """Per cent by mass, or None for a sweet gas. Mercaptans burn to SO2 too, so they count mole for mole."""
    shares = [share for part, share in gas.components() if part.s]
    if not shares:
        return None
    note = ""
    if gas.mercaptans_percent > 0:
        note = "Руководство учитывает только сероводород; меркаптаны добавлены по балансу серы."
    expression = COMPONENTS["hydrogen_sulphide"].molar_mass * total(shares) / mu
    return s.step("[H2S]", expression, "% масс.", "Сероводород в газе", BY_COMPOSITION, note=note)


def mean_hourly(s: Sheet, symbol: str, thousands: Term, hours: Term, highest: Term, unit: str) -> Term:
    """The mean flow in m³/h or kg/h, from the period's thousands of m³ or tonnes."""
    if hours == 0 and thousands > 0:
        s.refuse("при ненулевом расходе за год время работы должно быть больше нуля", hours)
    expression = thousands * 1000 / hours if hours > 0 else const(0)
    mean = s.step(symbol, expression, unit, "Средний расход за время работы", UNITS)
    if mean > 1.005 * highest.value:
        s.warn(
            f"Средний расход {mean} {unit} больше наибольшего ({highest} {unit}): "
            "максимальный выброс занижен. Проверьте расходы и время работы."
        )
    return mean


def emit_gas(s: Sheet, gas: GasAnalysis, mu: Term, g_s: Term, t_year: Term) -> None:
    """An unburnt gas as its components. The method's field must be named `gas`."""
    percents = mass_percents(s, gas, mu)
    if not percents:
        s.refuse("в газе такого состава нет загрязняющих веществ", "gas")
    emit_mixture(s, percents.items(), g_s, t_year, BY_COMPOSITION)


def emit_vapour(s: Sheet, liquid: Liquid, g_s: Term, t_year: Term) -> None:
    """The guide has no split of a vapour into substances. The method's field must be named `liquid`."""
    if not liquid.vapour:
        s.refuse("для разбивки выброса по веществам нужен состав паров жидкости", "liquid.vapour")
    emit_mixture(s, listed_percents(liquid.vapour), g_s, t_year, "по составу паров")


def steady_mass(s: Sheet, g_s: Term, hours: Term) -> Term:
    return s.step("G", annual_tonnes(g_s, hours), "т", "Выброс смеси за время работы", UNITS)
