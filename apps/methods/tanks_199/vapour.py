"""Splits the total vapour of an oil product into substances (5.2.4, 5.2.5, appendix 14)."""

from typing import Any

from apps.common.errors import InputError
from apps.methods.core import (
    UNCHECKED,
    Inputs,
    Sheet,
    Term,
    check_total,
    choice,
    flag,
    material,
    number,
    rows,
    total,
)
from apps.methods.core.inputs import Warn
from apps.methods.core.substances import short_name
from apps.methods.shared.materials import Liquid
from apps.methods.tanks_199 import pentane
from apps.methods.tanks_199.appendices import OTHER_EDITION, cell, names, table
from apps.methods.tanks_199.filling import ordered, temperature

LIGHT, HEAVY, SPLIT = "app14_light", "app14_heavy", "c1_c10_split"
WHOLE = {"c12_c19": "2754", "mineral_oil": "2735"}
OWN = {"liquid": "Свой состав: по кодам веществ, из свойств жидкости"}
LIGHT_VAPOURS = {**OWN, "analysis": "Свой состав: по отдельным углеводородам", **names(LIGHT)}
HEAVY_VAPOURS = {
    **names(HEAVY),
    "mineral_oil": "Масло минеральное (код 2735)",
    "c12_c19": "Прочие тяжёлые продукты (алканы C12–C19)",
}
OWN_VAPOURS = ("liquid", "analysis")
# Codes that the core has no short name for.
NAMES = {"0612": "изопропилбензол", "2732": "керосин", "2735": "масло минеральное", "2750": "сольвент нафта"}
CLAUSE = "формулы (5.2.4), (5.2.5)"
BORROWED = f"{OTHER_EDITION}, {UNCHECKED}."
# key: (label, the code it is reported under)
PARTS = {
    "c1_c3": ("Предельные C1–C3", "0415"),
    "c4": ("Бутаны C4", "0415"),
    "c5": ("Пентаны C5", "0415"),
    "c6": ("Гексаны C6", "0416"),
    "c7": ("Гептаны C7", "0416"),
    "c8": ("Октаны C8", "0416"),
    "c9": ("Нонаны C9", "0416"),
    "c10": ("Деканы C10", "0416"),
    "butenes": ("Непредельные C4", "0501"),
    "pentenes": ("Непредельные C5", "0501"),
    "benzene": ("Бензол", "0602"),
    "toluene": ("Толуол", "0621"),
    "ethylbenzene": ("Этилбензол", "0627"),
    "xylenes": ("Ксилолы", "0616"),
    "hydrogen_sulphide": ("Сероводород", "0333"),
}
Shares = list[tuple[str, Term]]
_BY_TABLE = tuple(table(LIGHT))


class Part(Inputs):
    component: str = choice("Компонент", {key: label for key, (label, _) in PARTS.items()})
    mass_percent: Term = number("Массовая доля в парах", "C_{i}", "%", ge=0, le=100)


def vapour_choice(choices: dict[str, str], help: str, *, optional: bool = False) -> Any:
    return choice("Состав паров", choices, group="Состав паров", help=help, optional=optional)


class Vapour(Inputs):
    vapour: str | None = vapour_choice(
        {**LIGHT_VAPOURS, "slop": HEAVY_VAPOURS["slop"]},
        "Измеренный состав предпочтительнее ориентировочных из прил. 14. "
        "Для газового конденсата состава в методике нет: задайте свой.",
    )
    analysis: list[Part] = rows("Анализ паров", when={"vapour": "analysis"}, help="В сумме 100 %.")
    c1_c5_percent: Term | None = number(
        "Доля предельных C1–C5 в парах",
        "C_{C1–C5}",
        "% масс.",
        ge=0,
        le=100,
        mark="user",
        when={"vapour": tuple(key for key in _BY_TABLE if key not in table(SPLIT))},
        help="Для этой фракции известна только сумма C1–C10. Остаток суммы относится к C6–C10.",
    )
    as_pentane: bool | None = flag(
        "Показать пересчёт углеводородов на C5",
        when={"vapour": ("analysis", *_BY_TABLE)},
        help="Справочные строки по п. 4.4 и прил. 16. На выбросы веществ не влияют.",
    )

    def review(self, warn: Warn) -> None:
        for index, part in enumerate(self.analysis):
            if any(part.component == other.component for other in self.analysis[:index]):
                raise InputError("этот компонент уже есть в списке", f"analysis.{index}.component")
        if self.analysis:
            check_total((part.mass_percent for part in self.analysis), warn, "analysis")


class ProductVapour(Vapour):
    """For sections 6 and 7, which name the product and ask for neither its properties nor its temperature."""

    vapour: str | None = vapour_choice(
        {**LIGHT_VAPOURS, **HEAVY_VAPOURS},
        "Если не выбран, принимается по виду нефтепродукта. Для бензинов и растворителей обязателен.",
        optional=True,
    )
    liquid: Liquid | None = material("Жидкость с составом паров", when={"vapour": "liquid"})
    max_temperature_c: Term | None = temperature(
        "Наибольшая температура жидкости", "max", when={"as_pentane": True, "vapour": _BY_TABLE}
    )
    min_temperature_c: Term | None = temperature(
        "Наименьшая температура жидкости", "min", when={"as_pentane": True, "vapour": _BY_TABLE}
    )


def totals(s: Sheet, rate: Term, mass: Term, clauses: tuple[str, str], note: str = "") -> tuple[Term, Term]:
    """The steps M and G of the whole vapour. A note marks G as a corrected formula."""
    mark: Any = "corrected" if note else ""
    return (
        s.step("M", rate, "г/с", "Максимальный выброс паров", f"формула ({clauses[0]})"),
        s.step(
            "G", mass, mass_unit(s), "Валовый выброс паров", f"формула ({clauses[1]})", note=note, mark=mark
        ),
    )


def mass_unit(s: Sheet) -> str:
    return "т/год" if s.context.year_share == 1 else "т"


def emit_named(s: Sheet, key: str, liquid: Liquid | None, rate: Term, mass: Term) -> None:
    """`key` is "liquid", a heavy product, or the code of the one substance that the vapour is."""
    s.section("Выбросы веществ")
    if key == "liquid":
        if liquid is None or not liquid.vapour:
            s.refuse("у жидкости не задан состав паров: задайте его или выберите состав из списка", "liquid")
        _emit(s, [(row.code, row.mass_percent) for row in liquid.vapour], rate, mass)
        return
    _warn_of_unused(s, liquid)
    if key in table(HEAVY):
        _emit(s, _heavy_shares(s, key), rate, mass)
    elif key == "mineral_oil":
        note = f"По п. 4.3 это алканы C12–C19; отнесение к коду 2735 {BORROWED}"
        s.emit(WHOLE[key], rate, mass, "п. 4.3", name=NAMES[WHOLE[key]], note=note, mark="unchecked")
    else:
        s.emit(WHOLE.get(key, key), rate, mass, "пп. 4.3, 4.4", name=NAMES.get(key, ""))


def emit_vapour(
    s: Sheet,
    given: Vapour,
    key: str,
    liquid: Liquid | None,
    emission: tuple[Term, Term],
    hot_cold: tuple[Term, Term] | None,
) -> None:
    if key != "analysis" and key not in table(LIGHT):
        emit_named(s, key, liquid, *emission)
        return
    s.section("Выбросы веществ")
    _warn_of_unused(s, liquid)
    if key == "analysis":
        _emit(s, _analysis_shares(s, given.analysis), *emission)
        if given.as_pentane:
            parts = {part.component: part.mass_percent for part in given.analysis}
            pentane.from_analysis(s, parts, *emission, mass_unit(s))
        return
    row = table(LIGHT)[key]
    alkanes = cell(s, "C_{C1–C10}", "% масс.", "Доля предельных C1–C10", (LIGHT, key, "c1_c10"), row["name"])
    shares = _alkane_shares(s, given, key, alkanes)
    shares += [(code, _share(s, LIGHT, key, code)) for code in row if code.isdigit() and row[code]]
    _emit(s, shares, *emission)
    if given.as_pentane and hot_cold:
        pentane.from_equilibrium(s, alkanes, *hot_cold, *emission, mass_unit(s))


def warn_of_mismatch(s: Sheet, key: str) -> None:
    """A vapour left over from another product would put the whole mass under the wrong codes."""
    name = LIGHT_VAPOURS.get(key) or HEAVY_VAPOURS[key]
    s.warn(f"Выбран состав паров другого продукта: «{name}» (прил. 14). Проверьте, подходит ли он.")


def emit_product(s: Sheet, given: ProductVapour, usual: str, emission: tuple[Term, Term]) -> None:
    """`usual` is the vapour that the product implies. Petrols and their like imply none."""
    key = given.vapour or usual
    if not key:
        s.refuse("для этого нефтепродукта выберите состав паров или задайте свой", "vapour")
    if not _fits(key, usual):
        warn_of_mismatch(s, key)
    hot, cold = given.max_temperature_c, given.min_temperature_c
    hot_cold = None if hot is None or cold is None else ordered(s, hot, cold)
    emit_vapour(s, given, key, given.liquid, emission, hot_cold)


def _fits(key: str, usual: str) -> bool:
    if key in OWN_VAPOURS:
        return True
    if not usual:
        return key in table(LIGHT) and key != "crude"
    # Clause 4.4 lets any heavy product be counted as C12–C19.
    return key == usual or (key.endswith("c12_c19") and usual in HEAVY_VAPOURS)


def _emit(s: Sheet, shares: Shares, rate: Term, mass: Term) -> None:
    for code, share in shares:
        s.emit(code, rate * share / 100, mass * share / 100, CLAUSE, name=NAMES.get(code, ""))


def _warn_of_unused(s: Sheet, liquid: Liquid | None) -> None:
    if liquid is not None and liquid.vapour:
        s.warn("У жидкости задан свой состав паров, но в расчёте выбран другой.")


def _about(code: str) -> tuple[str, str, str]:
    """The symbol, unit and title of a substance's share."""
    index, name = short_name(code)
    return f"C_{{{index}}}", "% масс.", f"Доля в парах: {NAMES.get(code, name)}"


def _share(s: Sheet, name: str, key: str, code: str) -> Term:
    return cell(s, *_about(code), (name, key, code), table(name)[key]["name"])


def _alkane_shares(s: Sheet, given: Vapour, key: str, alkanes: Term) -> Shares:
    """The print has one figure for C1–C10, which today's codes cut in two."""
    light = given.c1_c5_percent
    if light is None:
        symbol, unit, title = _about("0415")
        light = s.lookup(
            symbol,
            float(table(SPLIT)[key]["0415"]),
            unit,
            title,
            "РНД 211.2.02.09-2004",
            table(LIGHT)[key]["name"],
            note=f"В прил. 14 дана только сумма C1–C10; её деление {BORROWED}",
            mark="unchecked",
        )
    elif light > alkanes:
        s.refuse(f"доля C1–C5 не может быть больше суммы C1–C10, равной {alkanes} % (прил. 14)", light)
    symbol, unit, title = _about("0416")
    return [("0415", light), ("0416", s.step(symbol, alkanes - light, unit, title, "прил. 14"))]


def _heavy_shares(s: Sheet, key: str) -> Shares:
    row = table(HEAVY)[key]
    alkanes = cell(s, "C_{пред}", "% масс.", "Доля предельных C12–C19", (HEAVY, key, "c12_c19"), row["name"])
    aromatics = cell(s, "C_{аром}", "% масс.", "Доля ароматических", (HEAVY, key, "aromatics"), row["name"])
    symbol, unit, title = _about(row["code"])
    note = f"Отнесение углеводородов вместе с ароматическими к коду {row['code']} {BORROWED}"
    both = s.step(symbol, alkanes + aromatics, unit, title, "прил. 14", note=note, mark="unchecked")
    return [(row["code"], both), ("0333", _share(s, HEAVY, key, "0333"))]


def _analysis_shares(s: Sheet, analysis: list[Part]) -> Shares:
    by_code: dict[str, list[Term]] = {}
    for part in analysis:
        by_code.setdefault(PARTS[part.component][1], []).append(part.mass_percent)
    shares = []
    for code, percents in by_code.items():
        symbol, unit, title = _about(code)
        shares.append((code, s.step(symbol, total(percents), unit, title, "анализ паров, п. 5.1.2")))
    return shares
