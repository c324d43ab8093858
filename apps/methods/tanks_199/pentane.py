"""Hydrocarbons expressed as C5 (4.4, examples 8.1 and 8.3, appendix 16). These are steps, never emissions."""

from apps.methods.core import Sheet, Term, total
from apps.methods.tanks_199.appendices import cell, table

TABLE = "app16_hydrocarbons"
SECTION = "Пересчёт на C5 (справочно, в выбросы не входит)"
EQUILIBRIUM = ("c5", "c6", "c7", "c8", "c9", "c10")
ALKANES = ("c4", *EQUILIBRIUM)
ALKENES = {"butenes": "C4H8", "pentenes": "C5H10"}
HALF_A_ROW_C = 5


def from_analysis(s: Sheet, percents: dict[str, Term], rate: Term, mass: Term, unit: str) -> None:
    s.section(SECTION)
    if "c1_c3" in percents:
        s.warn("Для C1–C3 в прил. 16 нет коэффициента: в справочный пересчёт на C5 они не вошли.")
    for keys, index, name in ((ALKANES, "C1–C10", "Предельные"), (tuple(ALKENES), "C2–C5", "Непредельные")):
        shares = {key: percents[key] for key in keys if key in percents}
        if shares:
            factors = _factors(s, tuple(shares))
            _converted(s, rate, "г/с", shares, factors, (index, name))
            _converted(s, mass, unit, shares, factors, (index, name))


def from_equilibrium(
    s: Sheet, alkanes: Term, hot: Term, cold: Term, rate: Term, mass: Term, unit: str
) -> None:
    """Divides C1–C10 in proportion to vapour pressure times molar mass, as example 8.1 does."""
    s.section(SECTION)
    factors = _factors(s, EQUILIBRIUM)
    masses = {
        key: cell(
            s, f"m_{{{_name(key)}}}", "г/моль", "Молярная масса", (TABLE, "molar_mass", key), _name(key)
        )
        for key in EQUILIBRIUM
    }
    mean = s.step("t_{ж}^{ср}", (hot + cold) / 2, "°C", "Средняя температура жидкости", "пример 8.1")
    for emission, its_unit, t, index in ((rate, "г/с", hot, "max"), (mass, unit, mean, "ср")):
        shares = _equilibrium(s, alkanes, masses, t, index)
        _converted(s, emission, its_unit, shares, factors, ("C1–C10", "Предельные"))


def _name(key: str) -> str:
    return ALKENES.get(key, key.upper())


def _factors(s: Sheet, keys: tuple[str, ...]) -> dict[str, Term]:
    title = "Коэффициент пересчёта на C5"
    return {
        key: cell(s, f"K_{{{_name(key)}/5}}", "", title, (TABLE, "k_by_mass", key), f"{_name(key)}, по массе")
        for key in keys
    }


def _equilibrium(s: Sheet, alkanes: Term, masses: dict[str, Term], t: Term, index: str) -> dict[str, Term]:
    nodes = (key for key in table(TABLE) if key.lstrip("-").isdigit())
    row = min(nodes, key=lambda key: abs(float(key) - t.value))
    if abs(float(row) - t.value) > HALF_A_ROW_C:
        s.warn(f"В прил. 16 нет данных для {t} °C: справочный пересчёт на C5 сделан по строке {row} °C.")
    weights = {}
    for key in EQUILIBRIUM:
        if table(TABLE)[row][key]:
            symbol, where = f"P_{{{_name(key)}}}^{{{index}}}", f"{_name(key)}, ближайшая строка {row} °C"
            weights[key] = masses[key] * cell(s, symbol, "Па", "Давление паров", (TABLE, row, key), where)
    title = "Сумма произведений молярных масс на давления"
    whole = s.step(f"Σ^{{{index}}}", total(weights.values()), "Па·г/моль", title, "пример 8.1")
    return {
        key: s.step(
            f"C_{{{_name(key)}}}^{{{index}}}",
            alkanes * weight / whole,
            "% масс.",
            f"Равновесная доля {_name(key)}",
            "пример 8.1",
        )
        for key, weight in weights.items()
    }


def _converted(
    s: Sheet,
    emission: Term,
    unit: str,
    shares: dict[str, Term],
    factors: dict[str, Term],
    of: tuple[str, str],
) -> None:
    index, name = of
    what = "максимальный" if unit == "г/с" else "валовый"
    s.step(
        f"{emission.symbol}_{{{index}/C5}}",
        emission * total(factors[key] * share for key, share in shares.items()) / 100,
        unit,
        f"{name} {index} в пересчёте на C5, {what} выброс",
        "п. 4.4, прил. 16",
    )
