"""Section 3.4, the reduction plan, and chapter 4, the plan for adverse weather."""

from collections.abc import Iterator

from apps.common.numbers import exact, significant
from apps.common.text import capital, plural
from apps.documents.model import Block, Cell, Column, Group, Paragraph, Row, Section, Table, Total, Value
from apps.norming.choices import FORECASTS
from apps.norming.result import Advice, MeasureEffect, NmuCheck
from apps.runs.tables.rows import rate_columns
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import (
    AVERAGINGS,
    CODE,
    SOURCE,
    SUBSTANCE,
    Numbering,
    agreeing,
    centred,
    facts_table,
    listed,
    named,
    place,
    share,
)

CODED = Column("Код и наименование ЗВ", 3)
MEASURE = Column("Наименование мероприятия", 4)


def reduction(facts: Facts) -> Section:
    norms, numbered = facts.norms, Numbering("3.4")
    counted = [effect for effect in norms.measures if not effect.skipped]
    blocks: list[Block] = []
    if count := len(counted):
        said = (
            f"В плане {agreeing(count, 'предусмотрено', 'предусмотрены')} "
            f"{plural(count, 'мероприятие', 'мероприятия', 'мероприятий')}"
        )
        if cost := norms.plan_cost_thousand_rub:
            whole = all(effect.measure.cost_thousand_rub is not None for effect in counted)
            said += f"; {'затраты' if whole else 'известные затраты'} составляют {exact(cost)} тыс. руб"
        blocks += [Paragraph(f"{said}."), numbered(_plan(facts, counted)), *facts.unchecked("measures")]
    elif norms.verdict == "holds":
        blocks.append(Paragraph("Допустимый уровень не превышен, поэтому снижать выбросы не требуется."))
    else:
        blocks.append(Paragraph("Мероприятия по снижению выбросов не запланированы."))
    blocks += facts.text("measures")
    if norms.final and (table := _comparison(facts)).rows:
        blocks.append(numbered(table))
    if advice := norms.further_advice or (norms.advice if norms.remaining else None):
        blocks += _advice(facts, advice, numbered)
    return Section("measures", "Мероприятия по снижению выбросов", blocks, number="3.4", level=2)


def _plan(facts: Facts, effects: list[MeasureEffect]) -> Table:
    rows: list[Row] = []
    for number, effect in enumerate(effects, 1):
        measure, name = effect.measure, effect.measure.name
        if effect.height_before_m is not None and measure.height_m is not None:
            name += f" (высота {significant(effect.height_before_m)} → {significant(measure.height_m)} м)"
        head: list[Value] = [number, name, measure.source]
        tail: list[Value] = [measure.year, measure.cost_thousand_rub]
        if measure.kind == "height":
            rows.append([*head, "все вещества", Cell("выброс не меняется", span=4, align="center"), *tail])
            continue
        for change in effect.changes:
            figures = [change.before.g_s, change.before.t_year, change.after.g_s, change.after.t_year]
            rows.append([*head, facts.coded(change.code), *figures, *tail])
            head, tail = [None] * len(head), []
    if facts.norms.plan_cost_thousand_rub:
        rows.append(Total([Cell("Всего", span=9), facts.norms.plan_cost_thousand_rub]))
    columns = [
        centred("№"),
        MEASURE,
        SOURCE,
        CODED,
        *rate_columns("Выброс до"),
        *rate_columns("Выброс после"),
        Column("Действует с года", 0.3, align="center", rotated=True),
        Column("Затраты, тыс. руб.", 0.3, format="exact", rotated=True),
    ]
    return Table("План снижения выбросов", columns, rows, column_numbers=True)


def _comparison(facts: Facts) -> Table:
    norms = facts.norms
    states = {"present": "сейчас"}
    states |= {"planned": "после мероприятий"} if norms.planned else {}
    states |= {"permissible": f"при {facts.permanent}"} if norms.proof else {}
    rows: list[Row] = []
    for averaging, label in AVERAGINGS.items():
        own: list[Row] = []
        for one in (one for one in norms.comparison if one.averaging == averaging):
            levels = [getattr(one, state) for state in states]
            shares = [level.share if level else 0.0 for level in levels]
            exceeded = [bool(level and level.exceeded) for level in levels]
            if any(exceeded) or max(shares) - min(shares) > 0.005:
                allowed = (levels[-1] or one.present).allowed_share
                verdict = "выше нормы" if exceeded[-1] else "в норме"
                own.append([one.code, facts.name(one.code), *shares, allowed, verdict])
        rows += [Group(label), *own] if own else []
    columns = [
        CODE,
        SUBSTANCE,
        *(share("В худшей точке с фоном, доли ПДК", label) for label in states.values()),
        centred("Допустимо"),
        centred("Итог"),
    ]
    note = (
        "Каждое состояние проверено своим расчётом рассеивания; карты даны в приложении Д. Не показаны "
        "концентрации, которые остаются в норме и меняются не более чем на 0,005 ПДК."
    )
    return Table("Концентрации до и после снижения выбросов", columns, rows, note=note)


def _advice(facts: Facts, advice: Advice, numbered: Numbering) -> Iterator[Block]:
    if advice.cuts:
        chosen = "оптимальное" if facts.norms.strategy == "optimal" else "равное"
        yield Paragraph(
            "Чтобы выдержать допустимый уровень, выбросы нужно снизить. Оптимальное снижение сохраняет "
            f"{round(100 * advice.optimal_kept)} % выброса снижаемых веществ, приведённого к ПДК, равное для "
            f"всех вкладчиков — {round(100 * advice.equal_kept)} %. В проекте принято {chosen} снижение."
        )
        rows: list[Row] = [
            [c.source, c.code, facts.name(c.code), c.g_s, c.optimal_g_s, c.equal_g_s] for c in advice.cuts
        ]
        heads = ("до снижения", "оптимальное снижение", "равное снижение")
        columns = [SOURCE, CODE, SUBSTANCE, *(Column(("Выброс, г/с", h), format="g_s") for h in heads)]
        yield numbered(Table("Необходимое снижение выбросов", columns, rows))
    if advice.heights:
        heights: list[Row] = [
            [one.source, one.height_m, one.lowest_m or "более 250"] for one in advice.heights
        ]
        columns = [SOURCE, centred("Высота, м"), centred("Достаточная высота, м")]
        note = "Высоты достаточны, если подняты все эти источники и выполнены остальные снижения."
        yield numbered(Table("Увеличение высоты вместо снижения выброса", columns, heights, note=note))


def adverse_weather(facts: Facts) -> Section:
    norms, numbered = facts.norms, Numbering("4")
    if norms.nmu_codes:
        said = (
            f"Мероприятия при НМУ нужны по {named(norms.nmu_codes, 'веществу', 'веществам')}: при росте "
            "вклада объекта концентрация в контрольных точках превысит допустимый уровень."
        )
    elif norms.verdict == "unjudged":
        said = "Необходимость мероприятий при НМУ не проверена: нет нормируемых точек или веществ с ПДК."
    else:
        said = (
            "Ни по одному веществу рост вклада объекта при НМУ не приводит к превышению допустимого уровня в "
            "контрольных точках, поэтому снижать выбросы при НМУ не требуется."
        )
    blocks: list[Block] = [Paragraph(said), *facts.text("nmu")]
    checks = [check for check in norms.nmu if check.rows or check.effects]
    if planned := [check for check in checks if any(row.changes for row in check.rows)]:
        blocks += [numbered(_heading(facts, planned)), numbered(_nmu_plan(facts, planned))]
    if any(check.effects for check in checks):
        blocks.append(numbered(_nmu_effects(facts, checks)))
    blocks += [Paragraph(_nmu_verdict(check)) for check in checks if any(e.needed for e in check.effects)]
    blocks += facts.unchecked("nmu")
    title = "Мероприятия при неблагоприятных метеорологических условиях"
    return Section("nmu", title, blocks, number="4", new_page=True)


def _heading(facts: Facts, checks: list[NmuCheck]) -> Table:
    site = facts.site
    kinds = ("общий" if check.forecast == "general" else "специализированный" for check in checks)
    rows = [
        ["Предприятие", facts.snapshot.enterprise.name],
        ["Объект", site.name],
        ["Место нахождения", site.address or "не указано"],
        ["Категория и код объекта", f"{site.category}; {site.code or 'код не указан'}"],
        ["Вид прогноза НМУ, для которого есть мероприятия", listed(kinds)],
        ["Метод контроля", "по плану-графику раздела 5"],
    ]
    return facts_table("Сведения для плана мероприятий при НМУ", rows)


def _nmu_plan(facts: Facts, checks: list[NmuCheck]) -> Table:
    rows: list[Row] = []
    for check in checks:
        rows.append(Group(capital(FORECASTS[check.forecast])))
        for number, row in enumerate((row for row in check.rows if row.changes), 1):
            head: list[Value] = [number, row.measure.source, row.measure.name]
            for change in row.changes:
                rows.append([*head, facts.coded(change.code), change.before_g_s, change.after_g_s])
                head = [None] * len(head)
    figures = [Column(("Выброс, г/с", when), format="g_s") for when in ("до", "после")]
    columns = [centred("№"), SOURCE, MEASURE, CODED, *figures]
    return Table("Мероприятия по уменьшению выбросов при НМУ", columns, rows, column_numbers=True)


def _nmu_effects(facts: Facts, checks: list[NmuCheck]) -> Table:
    rows: list[Row] = []
    for check in (check for check in checks if check.effects):
        required = significant(check.required_percent)
        rows.append(Group(f"{capital(FORECASTS[check.forecast])}: требуется снизить вклад на {required} %"))
        for one in check.effects:
            verdict = "не требуется" if not one.needed else "достаточно" if one.enough else "недостаточно"
            shares = [one.share, one.before_share, one.after_share]
            effect = round(one.effect_percent, 1)  # a trace of an effect needs no exponent
            rows.append([facts.coded(one.code), one.x_m, one.y_m, *shares, effect, verdict])
    columns = [
        CODED,
        *place("Точка"),
        share("С фоном, доли ПДК"),
        *(share("Вклад объекта, доли ПДК", when) for when in ("до", "после")),
        Column("Снижение, %", format=1),
        centred("Вывод"),
    ]
    note = "Для каждого вещества показана точка, в которой мероприятия действуют слабее всего."
    return Table("Эффективность мероприятий при НМУ", columns, rows, note=note)


def _nmu_verdict(check: NmuCheck) -> str:
    forecast = capital(FORECASTS[check.forecast])
    if check.enough:
        return f"{forecast}: мероприятий достаточно."
    short = named((one.code for one in check.effects if not one.enough), "веществу", "веществам")
    if not any(row.changes for row in check.rows):
        return f"{forecast}: мероприятия не заданы; при получении такого прогноза они нужны по {short}."
    return f"{forecast}: мероприятий недостаточно по {short}."
