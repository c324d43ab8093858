"""A pure liquid: its properties (appendix 2) and vapour pressure (5.1.3, appendix 3)."""

import math
from functools import cache
from typing import Any, NamedTuple

from apps.methods.core import UNCHECKED, Inputs, Sheet, Term, choice, code, const, number
from apps.methods.tanks_199.appendices import Remark, remark, table

PROPERTIES, ANTOINE = "app02_substances", "app03_antoine"
# How far the printed constants are from reference vapour pressures.
OVERSTATED = {"methanol": "на 26 % при 20 °C", "ethylene_glycol": "в 7,5 раза при 25 °C"}
FIT = f"Константы подобраны по справочным давлениям паров и нормативными не являются; {UNCHECKED}."
FURFURAL = "Напечатано A = 4,427, B = 1052, C = 273, что даёт кипение при 407 °C вместо 161,7 °C. "
BUTANOL = "Это константы изобутанола из прил. 3; давление паров н-бутанола примерно вдвое ниже."
EXPONENT = "Скобка, напечатанная после 10, — показатель степени, как в примере 8.5."
OTHERS = {
    "other_antoine": "Другое вещество: по константам Антуана",
    "other_pressures": "Другое вещество: по давлениям паров",
}


@cache
def _antoine_rows() -> dict[str, list[dict[str, str]]]:
    found: dict[str, list[dict[str, str]]] = {}
    for row in table(ANTOINE).values():
        found.setdefault(row["substance"], []).append(row)
    return found


LIQUIDS = dict(
    sorted(
        ((key, table(PROPERTIES)[key]["name"]) for key in _antoine_rows()),
        key=lambda item: item[1].split("-", 1)[-1] if "-" in item[1] else item[1],
    )
)
_NO_DENSITY = tuple(key for key in LIQUIDS if not table(PROPERTIES)[key]["density_t_m3"])


def _constant(letter: str, least: float, most: float, help: str = "") -> Any:
    when = {"substance": "other_antoine"}
    return number(f"Константа Антуана {letter}", letter, ge=least, le=most, mark="user", when=when, help=help)


def _pressure(which: str, index: str) -> Any:
    return number(
        f"Давление паров при {which} температуре (абсолютное)",
        f"P_{{t}}^{{{index}}}",
        "мм рт. ст.",
        ge=0,
        le=50_000,
        mark="user",
        quarter="state",
        when={"substance": "other_pressures"},
    )


class Substance(Inputs):
    substance: str = choice("Вещество", {**LIQUIDS, **OTHERS})
    constants: str | None = choice(
        "Давление паров",
        {"printed": "по константам прил. 3", "fitted": "по справочным данным (не из методики)"},
        default="printed",
        when={"substance": tuple(OVERSTATED)},
        help="Константы прил. 3 нормативны, но завышают давление паров метанола на четверть, "
        "а этиленгликоля в несколько раз.",
    )
    code: str | None = code(when={"substance": tuple(OTHERS)})
    molar_mass: Term | None = number(
        "Молярная масса", "m", "г/моль", ge=16, le=1000, mark="user", when={"substance": tuple(OTHERS)}
    )
    density_t_m3: Term | None = number(
        "Плотность жидкости",
        "ρ_{ж}",
        "т/м³",
        ge=0.3,
        le=4,
        mark="user",
        when={"substance": (*_NO_DENSITY, *OTHERS)},
    )
    antoine_a: Term | None = _constant(
        "A", 3, 15, "Для уравнения lg P = A − B / (C + t): P в мм рт. ст., t в °C."
    )
    antoine_b: Term | None = _constant("B", 100, 10_000)
    antoine_c: Term | None = _constant("C", 100, 400, "273, если в справочнике только две константы.")
    max_pressure_mm_hg: Term | None = _pressure("наибольшей", "max")
    min_pressure_mm_hg: Term | None = _pressure("наименьшей", "min")


class Volatile(NamedTuple):
    code: str
    name: str
    molar_mass: Term
    density: Term
    max_pressure: Term
    min_pressure: Term


def property_of(s: Sheet, key: str, column: str, index: str = "") -> Term:
    """The "molar_mass" or "density_t_m3" of a listed substance."""
    row = table(PROPERTIES)[key]
    if column == "molar_mass":
        symbol, unit, title = f"m_{{{index}}}" if index else "m", "г/моль", "Молярная масса"
    else:
        symbol, unit, title = f"ρ_{{{index or 'ж'}}}", "т/м³", "Плотность жидкости"
    return s.lookup(symbol, float(row[column]), unit, title, row["source"], row["name"])


def listed(
    s: Sheet,
    key: str,
    hot: Term,
    cold: Term,
    index: str,
    *,
    fitted: bool = False,
    density: Term | None = None,
) -> Volatile:
    """`index` tells the components of a mixture apart."""
    row = table(PROPERTIES)[key]
    if key in OVERSTATED and not fitted:
        s.warn(
            f"{row['name']}: константы прил. 3 завышают давление паров {OVERSTATED[key]}; "
            "приняты как напечатаны."
        )
    return Volatile(
        row["code"],
        row["name"].lower(),
        property_of(s, key, "molar_mass", index),
        property_of(s, key, "density_t_m3", index) if density is None else density,
        _listed_pressure(s, key, hot, _about(index, "max"), fitted),
        _listed_pressure(s, key, cold, _about(index, "min"), fitted),
    )


def volatile(s: Sheet, given: Substance, hot: Term, cold: Term, index: str = "") -> Volatile:
    if given.substance not in OTHERS:
        fitted = given.constants == "fitted"
        return listed(s, given.substance, hot, cold, index, fitted=fitted, density=given.density_t_m3)
    high, low = given.max_pressure_mm_hg, given.min_pressure_mm_hg
    a, b, c = given.antoine_a, given.antoine_b, given.antoine_c
    if a is not None and b is not None and c is not None:
        (symbol, title), (low_symbol, low_title) = _about(index, "max"), _about(index, "min")
        high = s.step(symbol, 10 ** (a - b / (c + hot)), "мм рт. ст.", title, "формула (5.1.2)")
        low = s.step(low_symbol, 10 ** (a - b / (c + cold)), "мм рт. ст.", low_title, "формула (5.1.2)")
    assert given.code and given.molar_mass is not None and given.density_t_m3 is not None
    assert high is not None and low is not None
    if low > high:
        s.refuse("давление паров при наименьшей температуре не может быть выше, чем при наибольшей", low)
    return Volatile(given.code, "", given.molar_mass, given.density_t_m3, high, low)


def _about(index: str, which: str) -> tuple[str, str]:
    word = "наибольшей" if which == "max" else "наименьшей"
    return f"P_{{t{index}}}^{{{which}}}", f"Давление насыщенных паров при {word} температуре"


def _outside(row: dict[str, str], t: Term) -> float:
    """Degrees between t and the range of a row of constants."""
    return max(float(row["from_c"] or -math.inf) - t.value, t.value - float(row["to_c"] or math.inf), 0)


def _listed_pressure(s: Sheet, key: str, t: Term, about: tuple[str, str], fitted: bool) -> Term:
    name = LIQUIDS[key]
    footnote: Remark
    if key == "furfural":
        row, source = table("antoine_fits")[key], "прил. 3"
        footnote = {"note": FURFURAL + FIT, "mark": "corrected"}
    elif fitted:
        row, source = table("antoine_fits")[key], "справочные данные"
        footnote = {"note": FIT, "mark": "unchecked"}
    else:
        # Where two ranges meet, the upper one serves, as in example 8.5.
        row = min(reversed(_antoine_rows()[key]), key=lambda row: _outside(row, t))
        source, footnote = row["source"], remark(ANTOINE, "c", row["row"])
    span = f"от {row['from_c']} до {row['to_c']} °C".replace(".", ",") if row["from_c"] else ""
    if _outside(row, t) > 0:
        s.warn(
            f"{name}: константы Антуана ({source}) даны {span}; для {t} °C давление паров экстраполировано."
        )
    exponent = float(row["a"]) - float(row["b"]) / (float(row["c"] or 273) + t)
    clause = f"{source}, формула ({'5.1.2' if row['c'] else '5.1.1'})"
    where = f"{name}, {span}" if span else name
    notes = (footnote["note"], BUTANOL if key == "butanol" else "", EXPONENT)
    footnote = {**footnote, "note": " ".join(note for note in notes if note)}
    return s.lookup(about[0], const(10) ** exponent, "мм рт. ст.", about[1], clause, where, **footnote)
