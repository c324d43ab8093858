"""Gas and plasma cutting of steel, by the time or by the length of the cut: section 6, table 4."""

from collections import defaultdict

from apps.methods.core import (
    Inputs,
    Sheet,
    Term,
    choice,
    const,
    hours,
    interpolate,
    method,
    number,
    read_table,
)
from apps.methods.core.greenhouse import without_basis
from apps.methods.shared import workplace
from apps.methods.shared.conditions import check_period
from apps.methods.shared.workplace import Workplace
from apps.methods.welding import DOCUMENT
from apps.methods.welding.fumes import FumeFactor, WorkDone, emit_fumes, room_settling, tabulated

CUTS = {
    "gas_carbon": "газовая резка углеродистой стали",
    "gas_alloy": "газовая резка легированной стали",
    "gas_high_manganese": "газовая резка высокомарганцовистой стали",
    "plasma_carbon": "плазменная резка углеродистой стали",
    "plasma_low_alloy": "плазменная резка низколегированной стали",
    "plasma_alloy": "плазменная резка легированной стали",
}
BY_LENGTH = {"basis": "length"}


class CuttingPost(Inputs):
    cut: str = choice("Вид резки и сталь", CUTS, default="gas_carbon")
    thickness_mm: Term = number("Толщина металла", "δ", "мм", gt=0, le=300)
    basis: str = choice("Объём работ задан", {"time": "временем", "length": "длиной реза"}, default="time")
    hours_year: Term = hours("Время резки за год", when={"basis": "time"})
    m_h: Term = number("Наибольшая длина реза за час", "L_{ч}", "м/ч", gt=0, le=1000, when=BY_LENGTH)
    m_year: Term = number("Длина реза за год", "L_{год}", "м", ge=0, le=1e7, when=BY_LENGTH, quarter="sum")

    busy_s: Term = workplace.busy_seconds()
    settling: Term = room_settling()
    hood: bool = workplace.hood_flag()
    hood_percent: Term = workplace.hood_share()


@method(
    "cutting",
    title="Газовая и плазменная резка стали",
    document=DOCUMENT,
    summary="По времени резки или длине реза и толщине металла; с местным отсосом.",
    keywords="резка газорезка резак газовая плазменная металл сталь сварка сварочный пост",
    greenhouse=without_basis("расход горючего газа на резку в этой методике не задаётся"),
    example={"thickness_mm": 10, "hours_year": 120},
)
def cutting(given: CuttingPost, s: Sheet) -> None:
    s.section("Удельные выделения и объём работ")
    if given.basis == "time":
        factors = _factors(given, s, "g_h", "г/ч")
        work = WorkDone(const(1) / 3600, given.hours_year, "формулы (6.1), (6.2)")
    else:
        check_period(s, given.m_h, given.m_year, "м")
        factors = _factors(given, s, "g_m", "г/м")
        work = WorkDone(given.m_h / 3600, given.m_year, "формулы (6.3), (6.4)")
    emit_fumes(s, factors, work, given.busy_s, Workplace(given.hood_percent, given.settling))


def _factors(given: CuttingPost, s: Sheet, column: str, unit: str) -> list[FumeFactor]:
    nodes = defaultdict(list)
    for row in read_table(__file__, "cutting.csv"):
        if f"{row['process']}_{row['steel']}" == given.cut:
            nodes[row["code"]].append((float(row["thickness_mm"]), float(row[column])))
    thickness = _table_thickness(given, s, [millimetres for millimetres, _ in nodes["0123"]])
    where = f"{CUTS[given.cut]}, {thickness} мм"
    factors = []
    for code, curve in nodes.items():
        value = interpolate(thickness, curve)
        assert value is not None
        factors.append(tabulated(s, code, value, unit, 4, where, by=[given.thickness_mm]))
    return factors


def _table_thickness(given: CuttingPost, s: Sheet, listed: list[float]) -> Term:
    """A thinner sheet takes the first row. A thicker one is refused, as the last row would understate it."""
    thinnest, thickest = const(listed[0]), const(listed[-1])
    if given.thickness_mm > thickest:
        s.refuse(
            f"для этого вида резки табл. 4 кончается толщиной {thickest} мм; для большей нужны замеры "
            "или своя методика",
            given.thickness_mm,
        )
    if given.thickness_mm < thinnest:
        s.warn(f"Для этого вида резки табл. 4 начинается с толщины {thinnest} мм; принята эта строка.")
        return thinnest
    return given.thickness_mm
