"""The cuts that would bring the air within its limits, and the air before and after them.

The pages and the volume print the same tables. The volume passes no links.
"""

from decimal import ROUND_FLOOR, Context

from apps.common.numbers import exact, significant
from apps.documents.model import Cell, Column, Row, Table, Value
from apps.inventory.models import CutRule
from apps.norming.heights import TALLEST_M
from apps.norming.result import Advice, Cut, Kept, Norms
from apps.norming.studied import Comparison, Level
from apps.runs.labels import AVERAGINGS, OVER_LIMIT, STRATEGIES, WITHIN_LIMIT, short_names, state_label
from apps.runs.links import Links
from apps.runs.result import STATES, Readable, State, has_norms
from apps.runs.tables.rows import CODE_COLUMN, EXCEEDED, LazyRows, action, source_cell

NOTABLE_CHANGE = 0.005  # of a limit


def kept_parts(advice: Advice) -> dict[str, float]:
    """The part of the emission that each strategy keeps, for the strategies that the run computed."""
    parts = {"optimal": advice.optimal_kept, "equal": advice.equal_kept, "practical": advice.practical_kept}
    return {strategy: part for strategy, part in parts.items() if part is not None}


def kept_sentence(advice: Advice) -> str:
    parts = [
        f"{STRATEGIES[strategy].lower()} — {significant(100 * part, 3)} %"
        for strategy, part in kept_parts(advice).items()
    ]
    return f"От выброса снижаемых веществ, приведённого к ПДК, остаётся: {', '.join(parts)}."


def kept_table(run: Readable, advice: Advice) -> Table:
    names = short_names(run.snapshot)
    rows = [[kept.code, names[kept.code], *_rate_cells(advice, kept)] for kept in advice.substances]
    columns = [CODE_COLUMN, Column("Вещество", 4), *_rate_columns(advice)]
    note = "Суммы по всем источникам вещества, без учёта режимов."
    return Table("Снижение по веществам", columns, rows, note=note)


def cuts_table(run: Readable, advice: Advice, links: Links | None = None) -> Table:
    sources, strategy = run.snapshot.source, run.norms.strategy

    def row(cut: Cut) -> Row:
        cells: list[Cell | Value] = [
            cut.code,
            source_cell(links, cut.source, cut.code),
            sources[cut.source].name,
        ]
        actions = _cut_actions(links, cut, _rate_after(cut, strategy)) if links and links.editor else []
        return [*cells, *_rate_cells(advice, cut), *actions]

    columns = [Column("Вещество"), Column("Источник"), Column("Наименование", 4), *_rate_columns(advice)]
    if links and links.editor:
        columns += [Column("Мероприятие"), Column("Снижение")]
    return Table("Снижение по источникам", columns, LazyRows(advice.cuts, row), note=advice.practical_note)


def heights_table(run: Readable, advice: Advice, links: Links | None = None) -> Table:
    rows = []
    for stack in advice.heights:
        row: list[Cell | Value] = [
            source_cell(links, stack.source),
            run.snapshot.source[stack.source].name,
            stack.height_m,
            stack.lowest_m or Cell("не помогает", align="right"),
        ]
        if links and links.editor and stack.lowest_m:
            height = exact(stack.lowest_m)
            name = f"Увеличение высоты трубы до {height} м"
            form = links.form("measure-add", stack.source, kind="height", height_m=height, name=name)
            row.append(action("В план", form))
        rows.append(row)
    columns = [
        Column("Источник"),
        Column("Наименование", 4),
        Column(("Высота, м", "сейчас")),
        Column(("Высота, м", "наименьшая достаточная"), 2),
    ]
    if links and links.editor:
        columns.append(Column("Мероприятие"))
    note = "Высоты достаточны вместе: когда подняты все эти трубы, а выбросы остальных источников снижены."
    if any(stack.lowest_m is None for stack in advice.heights):
        note += f" «Не помогает» означает, что недостаточно и {TALLEST_M} м."
    return Table("Высота труб вместо снижения выброса", columns, rows, note=note)


def comparison_table(run: Readable, links: Links | None = None, changed_only: bool = False) -> Table:
    """With `changed_only`, a limit that holds in every state and hardly moves is left out."""
    norms, names = run.norms, short_names(run.snapshot)
    heads: dict[State, str] = {"present": "сейчас"}
    if norms.planned:
        heads["planned"] = state_label(run, "planned")
    if norms.proof:
        heads["permissible"] = f"при {norms.permanent_term}" if has_norms(norms) else STATES["permissible"]

    def load(limit: Comparison) -> float:
        return max(level.share / level.allowed_share for level in (limit.present, limit.planned) if level)

    rows = []
    for limit in sorted(norms.comparison, key=load, reverse=True):
        if changed_only and not _is_notable([getattr(limit, state) for state in heads]):
            continue
        row: list[Cell | Value] = [
            f"{limit.code} {names[limit.code]}",
            AVERAGINGS[limit.averaging],
            *(_share_cell(links, limit, state) for state in heads),
            _outcome(norms, limit),
            _allowed_text([getattr(limit, state) for state in heads]),
        ]
        if links:
            row.append(action("На карте", links.map(code=limit.code, compare=1) if len(heads) > 1 else ""))
        rows.append(row)
    columns = [
        Column("Вещество или группа", 4),
        Column("Концентрация", 2),
        *(Column(("Доли ПДК с фоном в худшей точке", head), format="share") for head in heads.values()),
        Column(f"В {norms.years[-1]} году", 1.5),
        Column("Допустимо, доли ПДК", align="right"),
    ]
    if links:
        columns.append(Column("Карта"))
    note = "Каждое состояние проверено своим расчётом рассеивания."
    if norms.proof:
        note += f" Вывод на {norms.years[-1]} год учитывает только запланированные мероприятия."
    if changed_only:
        note += (
            " Не показаны концентрации, которые остаются в норме и меняются не более чем на "
            f"{exact(NOTABLE_CHANGE)} ПДК."
        )
    return Table("Воздух до и после мероприятий", columns, rows, note=note)


def _is_notable(levels: list[Level | None]) -> bool:
    shares = [level.share if level else 0.0 for level in levels]
    return any(level and level.exceeded for level in levels) or max(shares) - min(shares) > NOTABLE_CHANGE


def _allowed_text(levels: list[Level | None]) -> Value:
    """The worst point can move to a place with another allowed share, and then each state's is given."""
    allowed = [level.allowed_share for level in levels if level]
    return allowed[0] if len(set(allowed)) == 1 else " / ".join(map(exact, allowed))


def _share_cell(links: Links | None, limit: Comparison, state: State) -> Cell:
    level: Level | None = getattr(limit, state)
    if level is None:
        return Cell("нет выброса", align="right")
    if links is None:
        return Cell(level.share)
    anchor = EXCEEDED if level.exceeded else ""
    href = links.page("results-points", anchor, state=state, limit=f"{limit.code}-{limit.averaging}")
    return Cell(level.share, href=href)


def _outcome(norms: Norms, limit: Comparison) -> str:
    level = limit.planned if norms.planned else limit.present
    if level and level.exceeded:
        return OVER_LIMIT
    return f"{OVER_LIMIT} устранено" if limit.present.exceeded else WITHIN_LIMIT


def _rate_after(rates: Cut | Kept, strategy: str) -> float:
    rate: float = getattr(rates, f"{strategy}_g_s")
    return rate


def _rate_columns(advice: Advice) -> list[Column]:
    columns = [Column("До снижения, г/с", format="g_s")]
    for strategy in kept_parts(advice):
        head = STRATEGIES[strategy]
        columns += [Column((head, "г/с"), format="g_s"), Column((head, "остаётся, %"), format=1)]
    return columns


def _rate_cells(advice: Advice, rates: Cut | Kept) -> list[Value]:
    cells: list[Value] = [rates.g_s]
    for strategy in kept_parts(advice):
        after = _rate_after(rates, strategy)
        cells += [after, 100 * after / rates.g_s if rates.g_s else None]
    return cells


def _cut_actions(links: Links, cut: Cut, target_g_s: float) -> list[Cell]:
    plan_form = ""
    if target_g_s < cut.g_s:
        name, g_s = f"Снижение выброса вещества {cut.code}", exact(_rounded_down(target_g_s))
        plan_form = links.form("measure-add", cut.source, code=cut.code, kind="rate", g_s=g_s, name=name)
    rule_form = links.decision(CutRule, cut.code, cut.source) or links.form(
        "cutrule-add", cut.source, code=cut.code
    )
    return [action("В план", plan_form), action("Ограничить", rule_form)]


def _rounded_down(g_s: float) -> float:
    """A figure for a form. Rounded up, the planned rate could break the limit that the cut holds."""
    return float(Context(prec=4, rounding=ROUND_FLOOR).create_decimal(repr(g_s)))
