"""How the air could be brought within its limits, and what the plan of measures achieves."""

from decimal import ROUND_FLOOR, Context

from apps.common.numbers import exact
from apps.documents.model import Cell, Column, Row, Table, Total
from apps.norming.choices import MEASURE_KINDS
from apps.norming.result import Advice, Cut, MeasureEffect
from apps.norming.studied import Comparison, Level
from apps.runs.links import Links
from apps.runs.result import State
from apps.runs.tables.rows import (
    AVERAGINGS,
    EXCEEDED,
    LazyRows,
    action,
    linked,
    name_of,
    rate_columns,
    titled,
)

STRATEGIES = {"optimal": "Оптимальное снижение", "equal": "Равное снижение"}


def kept(links: Links, advice: Advice) -> Table:
    rows = [
        [one.code, name_of(links.run.snapshot, one.code), *_both(one.g_s, one.optimal_g_s, one.equal_g_s)]
        for one in advice.substances
    ]
    note = "Суммы по всем источникам вещества, без учёта режимов."
    return Table(
        "Снижение по веществам", [Column("Код"), Column("Вещество", 4), *_cut_columns()], rows, note=note
    )


def cuts(links: Links, advice: Advice) -> Table:
    def row(cut: Cut) -> Row:
        target = cut.optimal_g_s if links.run.norms.strategy == "optimal" else cut.equal_g_s
        planned = links.form(
            "measure-add",
            cut.source,
            code=cut.code,
            kind="rate",
            g_s=exact(_rounded_down(target)),
            name=f"Снижение выброса вещества {cut.code}",
        )
        actions = [
            action("В план", planned if target < cut.g_s else ""),
            action("Ограничить", links.form("cutrule-add", cut.source, code=cut.code)),
        ]
        return [
            cut.code,
            Cell(cut.source, href=links.source(cut.source, cut.code)),
            links.run.snapshot.source[cut.source].name,
            *_both(cut.g_s, cut.optimal_g_s, cut.equal_g_s),
            *(actions if links.editor else []),
        ]

    columns = [Column("Вещество"), Column("Источник"), Column("Наименование", 4), *_cut_columns()]
    columns += [Column("Мероприятие"), Column("Снижение")] if links.editor else []
    return Table("Снижение по источникам", columns, LazyRows(advice.cuts, row))


def heights(links: Links, advice: Advice) -> Table:
    rows = []
    for stack in advice.heights:
        form = ""
        if stack.lowest_m:
            height = exact(stack.lowest_m)
            name = f"Увеличение высоты трубы до {height} м"
            form = links.form("measure-add", stack.source, kind="height", height_m=height, name=name)
        rows.append(
            [
                Cell(stack.source, href=links.source(stack.source)),
                links.run.snapshot.source[stack.source].name,
                stack.height_m,
                stack.lowest_m or Cell("не помогает", align="right"),
                *([action("В план", form)] if links.editor else []),
            ]
        )
    columns = [
        Column("Источник"),
        Column("Наименование", 4),
        Column(("Высота, м", "сейчас")),
        Column(("Высота, м", "наименьшая достаточная")),
        *([Column("Мероприятие")] if links.editor else []),
    ]
    note = "Высоты достаточны вместе: когда подняты все эти трубы, а выбросы остальных источников снижены."
    return Table("Высота труб вместо снижения выброса", columns, rows, note=note)


def measures(links: Links) -> Table:
    norms = links.run.norms
    rows: list[Row] = []
    for effect in norms.measures:
        measure = effect.measure
        what = f"не учтено: {effect.skipped}" if effect.skipped else measure_text(effect)
        source = Cell(measure.source, href=links.source(measure.source))
        head: list[Cell | str | float | None] = [measure.name, source, what, str(measure.year)]
        head.append(measure.cost_thousand_rub)
        changes = [] if effect.skipped or measure.kind == "height" else effect.changes
        for change in changes:
            rates = [change.before.g_s, change.before.t_year, change.after.g_s, change.after.t_year]
            rows.append([*head, change.code, *linked(links.source(measure.source, change.code), *rates)])
            head = [None] * len(head)
        rows += [] if changes else [head]
    if rows:
        rows.append(
            Total([Cell("Известные затраты на учтённые мероприятия", span=4), norms.plan_cost_thousand_rub])
        )
    columns = [
        Column("Мероприятие", 4),
        Column("Источник"),
        Column("Что меняется", 3),
        Column("С года"),
        Column("Затраты, тыс. руб.", format="money"),
        Column("Вещество"),
        *rate_columns("До"),
        *rate_columns("После"),
    ]
    return Table("План снижения выбросов", columns, rows)


def comparison(links: Links) -> Table:
    norms = links.run.norms
    heads: dict[State, str] = {"present": "сейчас"}
    if norms.planned:
        heads["planned"] = "после мероприятий"
    if norms.proof:
        heads["permissible"] = f"при {norms.permanent_term}"

    def share(one: Comparison, state: State) -> Cell:
        level: Level | None = getattr(one, state)
        if level is None:
            return Cell("нет выброса", align="right")
        anchor, limit = EXCEEDED if level.exceeded else "", f"{one.code}-{one.averaging}"
        return Cell(level.share, href=links.page("results-points", anchor, state=state, limit=limit))

    def verdict(one: Comparison) -> str:
        level = one.planned if norms.planned else one.present
        if level and level.exceeded:
            return "превышение"
        return "превышение устранено" if one.present.exceeded else "в норме"

    rows: list[Row] = [
        [
            titled(links.run.snapshot, one.code),
            AVERAGINGS[one.averaging],
            *(share(one, state) for state in heads),
            verdict(one),
            action("На карте", links.map(code=one.code, compare=1) if len(heads) > 1 else ""),
        ]
        for one in sorted(norms.comparison, key=lambda one: -one.present.share / one.present.allowed_share)
    ]
    columns = [
        Column("Вещество или группа", 4),
        Column("Концентрация", 2),
        *(Column(("Доли ПДК с фоном в худшей точке", head), format="share") for head in heads.values()),
        Column(f"В {norms.years[-1]} году"),
        Column("Карта"),
    ]
    return Table("Воздух до и после мероприятий", columns, rows)


def measure_text(effect: MeasureEffect) -> str:
    measure = effect.measure
    if measure.kind == "height":
        return f"высота с {exact(effect.height_before_m or 0)} до {exact(measure.height_m or 0)} м"
    if measure.kind == "cleaning":
        return f"очистка на {exact(measure.efficiency_percent or 0)} %"
    if measure.kind == "close":
        return MEASURE_KINDS["close"]
    if measure.g_s is None:
        return f"снижение на {exact(measure.percent or 0)} %"
    return f"снижение до {exact(measure.g_s)} г/с"


def _cut_columns() -> list[Column]:
    return [
        Column("До снижения, г/с", format="g_s"),
        *(
            column
            for head in STRATEGIES.values()
            for column in (Column((head, "г/с"), format="g_s"), Column((head, "остаётся, %"), format=1))
        ),
    ]


def _both(g_s: float, *after: float) -> list[float | None]:
    return [g_s, *(figure for rate in after for figure in (rate, 100 * rate / g_s if g_s else None))]


def _rounded_down(g_s: float) -> float:
    """A figure for a form. Rounded up, the planned rate could break the limit that the cut holds."""
    return float(Context(prec=4, rounding=ROUND_FLOOR).create_decimal(repr(g_s)))
