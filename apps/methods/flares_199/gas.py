"""The gas as the method describes it: appendices А, Г and З, over the tables of А1 and В1."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from apps.methods.core import UNCHECKED, Sheet, Term, read_table, sqrt, total
from apps.methods.core.records import StepMark
from apps.methods.shared.materials import Component, GasAnalysis

# element: (atomic mass by table 1 of А1, name in the genitive)
ELEMENTS = {
    "c": (12.011, "углерода"),
    "h": (1.008, "водорода"),
    "s": (32.066, "серы"),
    "n": (14.008, "азота"),
    "o": (16.0, "кислорода"),
}
METHANE_MASS = 16.043
Parts = list[tuple[Component, Term]]


class Molecule(NamedTuple):
    """The conventional formula CcHhSsNnOo. An element that the gas lacks has no key."""

    mass: Term
    atoms: dict[str, Term]


class Gas(NamedTuple):
    parts: Parts  # per cent by volume
    shares: dict[str, Term]  # mass fractions by formula
    density: Term  # at 0 °C, from the composition
    molecule: Molecule


@cache
def _table() -> dict[str, dict[str, float]]:
    return {
        row["formula"]: {key: float(text) for key, text in row.items() if key not in ("formula", "origin")}
        for row in read_table(__file__, "components.csv")
    }


@cache
def _added() -> frozenset[str]:
    return frozenset(r["formula"] for r in read_table(__file__, "components.csv") if r["origin"] == "added")


def _weighted(parts: Parts, column: str) -> Term:
    values = ((share, _table()[part.formula][column]) for part, share in parts)
    return 0.01 * total(share * value for share, value in values if value)


def _mark(parts: Parts) -> StepMark:
    return "unchecked" if any(part.formula in _added() for part, _ in parts) else ""


def describe(s: Sheet, analysis: GasAnalysis) -> Gas:
    s.section("Свойства газа")
    parts = analysis.components()
    if added := [part.formula for part, _ in parts if part.formula in _added()]:
        s.warn(
            f"В таблицах прил. А1 и В1 нет данных для {', '.join(added)}: "
            f"приняты справочные свойства ({UNCHECKED})."
        )
    mark = _mark(parts)
    title, clause = "Плотность газа при 0 °C", "прил. А, (1); прил. А1, табл. 3"
    density = s.step("ρ_{г}", _weighted(parts, "density"), "кг/м³", title, clause, mark=mark)
    title, clause = "Условная молекулярная масса", "прил. А, (2); прил. А1, табл. 2"
    mass = s.step("μ_{г}", _weighted(parts, "molar_mass"), "кг/кмоль", title, clause, mark=mark)
    shares = {}
    for part, percent in parts:
        name = part.formula
        expression = 0.01 * percent * _table()[name]["density"] / density
        shares[name] = s.step(f"σ_{{{name}}}", expression, "", f"Массовая доля {name}", "прил. А, (4)")
    return Gas(parts, shares, density, Molecule(mass, dict(_atoms(s, shares, mass))))


def _atoms(s: Sheet, shares: dict[str, Term], mass: Term) -> Iterable[tuple[str, Term]]:
    for element, (atomic_mass, name) in ELEMENTS.items():
        contents = ((share, _table()[formula][element]) for formula, share in shares.items())
        if terms := [share * content for share, content in contents if content]:
            title, clause = f"Массовое содержание {name}", "прил. А, (3); прил. А1, табл. 4"
            percent = s.step(f"σ_{{{element.upper()}}}", total(terms), "%", title, clause)
            title = f"Число атомов {name} в условной формуле"
            expression = 0.01 * percent * mass / atomic_mass
            yield element, s.step(element, expression, "", title, "прил. А, п. 4, (5)")


def hydrocarbons(parts: Parts) -> Parts:
    return [(part, share) for part, share in parts if part.c and part.h and not part.s]


def as_methane(s: Sheet, gas: Gas) -> Term:
    """Per cent by mass; over 100, since a heavier molecule counts as several of methane."""
    expression = 100 * total(
        gas.shares[part.formula] * _table()[part.formula]["molar_mass"] / METHANE_MASS
        for part, _ in hydrocarbons(gas.parts)
    )
    title = "Массовая доля углеводородов в пересчёте на метан"
    note = "В примере прил. Д напечатано 120 %; формула даёт для того же газа 146,7 %. Принята формула."
    return s.step("σ_{ΣCH4}", expression, "%", title, "прил. А, п. 3, (5)", note=note, mark="corrected")


def sound_speed(s: Sheet, gas: Gas, temperature_c: Term) -> Term:
    expression, clause = _weighted(gas.parts, "adiabatic"), "прил. Г, (2); прил. В1, табл. 1"
    index = s.step("K", expression, "", "Показатель адиабаты", clause, mark=_mark(gas.parts))
    expression = 91.5 * sqrt(index * (temperature_c + 273) / gas.molecule.mass)
    return s.step("U_{зв}", expression, "м/с", "Скорость звука в газе", "прил. Г, (1)")


def heating_value(s: Sheet, gas: Gas) -> Term:
    expression, clause = _weighted(gas.parts, "heat_kcal_m3"), "прил. З, (1); прил. В1, табл. 2"
    title = "Низшая теплота сгорания по составу газа"
    return s.step("Q_{н}", expression, "ккал/м³", title, clause, mark=_mark(gas.parts))
