"""Applying and drying a paint: its aerosol and the components of its solvent."""

from typing import NamedTuple

from apps.methods.core import (
    UNCHECKED,
    Inputs,
    Sheet,
    Term,
    check_total,
    choice,
    code,
    largest,
    method,
    number,
    read_table,
    rows,
    text,
    total,
)
from apps.methods.core.inputs import Warn
from apps.methods.core.substances import short_name
from apps.methods.painting import DOCUMENT, STANDARD
from apps.methods.shared import workplace
from apps.methods.shared.conditions import check_period
from apps.methods.shared.workplace import GivenOff, Workplace

AEROSOL = "2902"
KAZAKH_BUTYL_CELLOSOLVE = "1110"
APPLICATIONS = {row["key"]: row for row in read_table(__file__, "applications.csv")}
MARKS = {row["mark"]: f"{row['mark']}, {row['kind']}" for row in read_table(__file__, "materials.csv")}
SAFETY_SHEET = {"paint_from": "safety_sheet"}


class SolventPart(Inputs):
    code: str = code()
    percent: Term = number("Доля в летучей части", "δ_{x}", "%", gt=0, le=100)


class PaintWork(Inputs):
    paint_from: str = choice(
        "Материал", {"list": "из списка", "safety_sheet": "по паспорту безопасности"}, default="list"
    )
    paint: str = choice("Марка материала", dict(sorted(MARKS.items())), when={"paint_from": "list"})
    butyl_cellosolve_code: str = code(
        "Код бутилцеллозольва",
        default="1140",
        when={"paint_from": "list", "paint": "ПФ-188"},
        mark="unchecked",
        help="В документе он дан под казахстанским кодом 1110.",
    )
    safety_sheet: str = text("Марка материала и его паспорт безопасности", when=SAFETY_SHEET)
    volatile_percent: Term = number(
        "Доля летучей части в материале", "f_{р}", "%", gt=1, le=100, when=SAFETY_SHEET
    )
    solvent: list[SolventPart] = rows(
        "Состав летучей части",
        compact=True,
        when=SAFETY_SHEET,
        help="В сумме 100 % летучей части, а не всего материала. "
        "Воду не вносите ни сюда, ни в летучую часть.",
    )
    application: str = choice("Способ нанесения", {key: row["name"] for key, row in APPLICATIONS.items()})
    kg_h: Term = number("Наибольший расход материала", "m_{ч}", "кг/ч", gt=0, le=2000)
    t_year: Term = number(
        "Расход материала за год",
        "m_{год}",
        "т",
        ge=0,
        le=10_000,
        quarter="sum",
        help="На одно рабочее место.",
    )
    stages: str = choice(
        "Что происходит на этом месте",
        {"both": "окраска и сушка", "painting": "только окраска", "drying": "только сушка"},
        default="both",
    )
    drying_kg_h: Term | None = number(
        "Расход материала, отнесённый ко времени сушки",
        "m_{ч.с}",
        "кг/ч",
        gt=0,
        le=2000,
        optional=True,
        when={"stages": ("both", "drying")},
        help="Масса нанесённого материала, делённая на время сушки. "
        "Если не задан, равен расходу при окраске.",
    )
    peak: str = choice(
        "Максимальный выброс растворителя",
        {"sum": "сумма окраски и сушки", "greater": "большее из двух: они не идут одновременно"},
        default="sum",
        when={"stages": "both"},
        help=f"В документе они складываются. Выбор большего: {UNCHECKED}.",
    )

    busy_s: Term = workplace.busy_seconds()
    duct_settling: Term = number(
        "Доля аэрозоля, не осевшего в воздуховоде",
        "K_{ос}",
        ge=0.1,
        le=1,
        default=1,
        when={"stages": ("both", "painting")},
        help="По длине воздуховода: 2–5 м — от 1 до 0,8; 5–10 м — до 0,5; "
        "10–15 м — до 0,3; 15–20 м — до 0,1.",
    )
    hood: bool = workplace.hood_flag()
    hood_percent: Term = workplace.hood_share()
    aerosol_code: str = code(
        "Код окрасочного аэрозоля", default=AEROSOL, when={"stages": ("both", "painting")}, mark="unchecked"
    )

    def review(self, warn: Warn) -> None:
        if self.paint_from == "safety_sheet":
            workplace.check_distinct([row.code for row in self.solvent], "solvent")
            check_total((row.percent for row in self.solvent), warn, "solvent")


class PaintComposition(NamedTuple):
    volatile_percent: Term
    solvent: list[tuple[str, Term]]  # each code's per cent of the volatile part


@method(
    "painting",
    title="Окраска и сушка",
    document=DOCUMENT,
    summary="Аэрозоль и растворители по марке материала или по составу из паспорта безопасности.",
    keywords="окраска покраска окрасочные малярные работы ЛКМ краска эмаль грунтовка лак шпатлёвка "
    "растворитель сушка краскопульт кисть ПФ-115 ГФ-021",
    example={"paint": "ПФ-115", "application": "pneumatic", "kg_h": 1.5, "t_year": 0.3},
)
def painting(given: PaintWork, s: Sheet) -> None:
    check_period(s, given.kg_h, given.t_year * 1000, "кг")
    s.section("Состав материала")
    paint = _composition(given, s)
    s.section("Нанесение и сушка")
    hourly = given.kg_h
    if (share := workplace.busy_share(s, given.busy_s)) is not None:
        title = "Расход материала, осреднённый за 20 минут"
        hourly = s.step("m_{20}", hourly * share, "кг/ч", title, "осреднение за 20 минут")
    substances = _aerosol(given, s, paint, hourly)
    rate, mass = _solvent(given, s, paint, hourly)
    for substance, percent in paint.solvent:
        substances.append(GivenOff(substance, rate * percent / 100, mass * percent / 100, solid=False))
    # With no hood the document sends the whole aerosol through the duct.
    if given.hood:
        place = Workplace(given.hood_percent, room_settling=None, duct_settling=given.duct_settling)
    else:
        place = Workplace(None, given.duct_settling)
    workplace.emit_from(s, place, substances, STANDARD)


def _composition(given: PaintWork, s: Sheet) -> PaintComposition:
    if given.paint_from == "safety_sheet":
        return PaintComposition(given.volatile_percent, [(row.code, row.percent) for row in given.solvent])
    listed = [row for row in read_table(__file__, "materials.csv") if row["mark"] == given.paint]
    where = f"{STANDARD}, табл. 2", MARKS[given.paint]
    volatile = s.lookup("f_{р}", float(listed[0]["volatile_percent"]), "%", "Доля летучей части", *where)
    solvent = []
    for row in listed:
        substance = given.butyl_cellosolve_code if row["code"] == KAZAKH_BUTYL_CELLOSOLVE else row["code"]
        index, name = short_name(substance)
        title = f"Доля в летучей части: {name}"
        solvent.append(
            (substance, s.lookup(f"δ_{{{index}}}", float(row["share_percent"]), "%", title, *where))
        )
    return PaintComposition(volatile, solvent)


def _application_percent(given: PaintWork, s: Sheet, column: str, symbol: str, title: str) -> Term:
    row = APPLICATIONS[given.application]
    return s.lookup(symbol, float(row[column]), "%", title, f"{STANDARD}, табл. 3", row["name"])


def _aerosol(given: PaintWork, s: Sheet, paint: PaintComposition, hourly: Term) -> list[GivenOff]:
    """Drying, a brush and a pure solvent give none."""
    sprayed = float(APPLICATIONS[given.application]["aerosol_percent"]) > 0
    if given.stages == "drying" or not sprayed or paint.volatile_percent == 100:
        return []
    lost = _application_percent(given, s, "aerosol_percent", "δ_{а}", "Доля материала, теряемая как аэрозоль")
    dry = 100 - paint.volatile_percent
    rate, mass = hourly * lost * dry * 1e-4 / 3.6, given.t_year * lost * dry * 1e-4
    return [GivenOff(given.aerosol_code, rate, mass, solid=True)]


def _solvent(given: PaintWork, s: Sheet, paint: PaintComposition, hourly: Term) -> tuple[Term, Term]:
    """The whole volatile part that evaporates at this place, in g/s and in tonnes."""
    rates, masses = [], []
    for stage, index, during in (("painting", "окр", "при окраске"), ("drying", "суш", "при сушке")):
        if given.stages not in ("both", stage):
            continue
        title = f"Доля растворителя, испаряющаяся {during}"
        share = _application_percent(given, s, f"{stage}_percent", f"δ_{{{index}}}", title)
        own_rate = given.drying_kg_h if stage == "drying" else None
        rate = (hourly if own_rate is None else own_rate) * paint.volatile_percent * share * 1e-4 / 3.6
        title = f"Наибольшее выделение растворителя {during}"
        rates.append(
            s.step(
                f"M_{{{index}}}", rate, "г/с", title, STANDARD, mark="" if own_rate is None else "unchecked"
            )
        )
        mass = given.t_year * paint.volatile_percent * share * 1e-4
        title = f"Валовое выделение растворителя {during}"
        masses.append(s.step(f"G_{{{index}}}", mass, s.mass_unit, title, STANDARD))
    if given.peak == "greater":
        title, clause = "Наибольшее выделение растворителя", "окраска и сушка не идут одновременно"
        return s.step("M_{р}", largest(*rates), "г/с", title, clause, mark="unchecked"), total(masses)
    return total(rates), total(masses)
