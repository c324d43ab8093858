"""The dust of one machine tool, from the table of grinding and cutting machines or from its own factors."""

from apps.methods.core import (
    Inputs,
    Sheet,
    Term,
    choice,
    code,
    const,
    flag,
    hours,
    method,
    number,
    read_table,
    rows,
    text,
)
from apps.methods.core.inputs import Warn
from apps.methods.metalworking import DOCUMENT
from apps.methods.shared import workplace
from apps.methods.shared.conditions import annual_tonnes
from apps.methods.shared.workplace import GivenOff, Workplace

CLAUSE = "металлообработка без охлаждения"
TABLE = "удельные выделения пыли при металлообработке"
ABRASIVE, IRON_OXIDE = "2930", "0123"
WHEELED = {
    "sharpening": "заточный",
    "diamond": "заточный с алмазным кругом",
    "cylindrical": "круглошлифовальный",
    "surface": "плоскошлифовальный",
    "centreless": "бесцентрошлифовальный",
    "internal": "внутришлифовальный",
    "gear": "зубошлифовальный или резьбошлифовальный",
    "snagging_30": "обдирочно-шлифовальный, скорость круга 30 м/с",
    "snagging_50": "обдирочно-шлифовальный, скорость круга 50 м/с",
}
LISTED = WHEELED | {"cut_off": "отрезной, по стали", "wire_brush": "крацевальный, по стали"}
OTHER = {"machine": "other"}


class MachineRelease(Inputs):
    code: str = code()
    g_s: Term = number("Выделение одного станка", "q", "г/с", gt=0, le=10)
    solid: bool = flag("Пыль, оседающая в помещении")


class MachineTool(Inputs):
    machine: str = choice("Станок", LISTED | {"other": "другой, по своим удельным выделениям"})
    wheel_mm: Term = number("Диаметр круга", "d", "мм", ge=1, le=2000, when={"machine": tuple(WHEELED)})
    origin: str = text("Станок и документ, из которого взяты выделения", when=OTHER)
    releases: list[MachineRelease] = rows(
        "Удельные выделения",
        compact=True,
        when=OTHER,
        help="Например, для токарного, фрезерного или сверлильного станка и для работы с СОЖ.",
    )
    hours_year: Term = hours("Время работы станка за год")

    busy_s: Term = workplace.busy_seconds()
    settling: Term = number(
        "Доля пыли, не осевшей в помещении",
        "k",
        gt=0,
        le=1,
        default=0.2,
        help="0,2 для металлической и абразивной пыли, 0,4 для прочей. На долю местного отсоса не действует.",
    )
    hood: bool = workplace.hood_flag()
    hood_percent: Term = workplace.hood_share(default=90, mark="unchecked")
    diamond_dust_code: str = choice(
        "Пыль алмазного круга учитывается как",
        {ABRASIVE: "пыль абразивная (2930)", "2907": "пыль неорганическая, более 70 % SiO2 (2907)"},
        default=ABRASIVE,
        when={"machine": "diamond"},
        mark="unchecked",
    )

    def review(self, warn: Warn) -> None:
        workplace.check_distinct([row.code for row in self.releases], "releases")


@method(
    "metalworking",
    title="Металлообрабатывающий станок",
    document=DOCUMENT,
    summary="Пыль заточных, шлифовальных и отрезных станков; другие станки по своим удельным выделениям.",
    keywords="станок станки металлообработка мастерская заточный заточной наждак шлифовальный отрезной "
    "токарный фрезерный сверлильный абразивная пыль",
    example={"machine": "sharpening", "wheel_mm": 250, "hours_year": 120},
)
def metalworking(given: MachineTool, s: Sheet) -> None:
    s.section("Удельные выделения и время работы")
    if given.machine == "other":
        factors = [(row.code, row.g_s, row.solid) for row in given.releases]
    else:
        factors = [(substance, g_s, True) for substance, g_s in _listed_dust(given, s).items()]
    share = workplace.busy_share(s, given.busy_s, mark="")
    substances = [
        GivenOff(
            substance, g_s if share is None else g_s * share, annual_tonnes(g_s, given.hours_year), solid
        )
        for substance, g_s, solid in factors
    ]
    workplace.emit_from(s, Workplace(given.hood_percent, given.settling), substances, CLAUSE)


def _listed_dust(given: MachineTool, s: Sheet) -> dict[str, Term]:
    listed = [row for row in read_table(__file__, "dust.csv") if row["machine"] == given.machine]
    row, where, by = listed[0], LISTED[given.machine], []
    if given.machine in WHEELED:
        row, by = _wheel_row(s, listed, given.wheel_mm), [given.wheel_mm]
        where += f", круг {_diameters(row)} мм"
    dust = {}
    for substance, column, title in (
        (IRON_OXIDE, "metal_g_s", "Выделение металлической пыли"),
        (given.diamond_dust_code or ABRASIVE, "abrasive_g_s", "Выделение пыли круга"),
    ):
        if row[column]:
            dust[substance] = s.lookup(
                f"q_{{{substance}}}", float(row[column]), "г/с", title, TABLE, where, by=by
            )
    return dust


def _wheel_row(s: Sheet, listed: list[dict[str, str]], wheel: Term) -> dict[str, str]:
    """The table gives no rule between its diameters, so the dustier of the nearest rows is taken."""

    def dust(row: dict[str, str]) -> float:
        return float(row["metal_g_s"])

    exact = [row for row in listed if float(row["from_mm"]) <= wheel.value <= float(row["to_mm"])]
    if exact:
        return max(exact, key=dust)
    smaller = [row for row in listed if float(row["to_mm"]) < wheel.value]
    larger = [row for row in listed if float(row["from_mm"]) > wheel.value]
    if not larger:
        largest_mm = const(max(float(row["to_mm"]) for row in listed))
        s.refuse(
            f"для такого станка таблица кончается кругом {largest_mm} мм; выберите другой станок и задайте "
            "его удельные выделения",
            wheel,
        )
    nearest = [min(larger, key=lambda row: float(row["from_mm"]))]
    if smaller:
        nearest.append(max(smaller, key=lambda row: float(row["to_mm"])))
    row = max(nearest, key=dust)
    s.warn(
        f"Круга {wheel} мм в таблице нет; принята соседняя строка с большим выделением, {_diameters(row)} мм."
    )
    return row


def _diameters(row: dict[str, str]) -> str:
    return row["from_mm"] if row["from_mm"] == row["to_mm"] else f"{row['from_mm']}–{row['to_mm']}"
