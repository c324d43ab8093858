"""Section 3.4, the reduction plan, and chapter 4, the plan for adverse weather."""

from collections.abc import Iterator
from dataclasses import replace

from apps.common.numbers import exact, significant
from apps.common.text import capital, plural
from apps.documents.model import (
    Block,
    Cell,
    Column,
    Group,
    Note,
    Paragraph,
    Row,
    Section,
    Table,
    Value,
)
from apps.norming.choices import FORECASTS
from apps.norming.result import Advice, MeasureEffect, NmuCheck, NmuEffect
from apps.runs import labels
from apps.runs.result import State, study_in
from apps.runs.tables import reduction as cuts
from apps.runs.tables.adverse_weather import effects_table
from apps.runs.tables.rows import rate_columns
from apps.volumes.sections import conclusions
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import (
    SOURCE,
    Numbering,
    agreeing,
    centred,
    facts_table,
    footer,
    listed,
    named,
    remarks,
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
    elif norms.verdict == "holds" and not conclusions.is_refuted(facts):
        blocks.append(Paragraph("Допустимый уровень не превышен, поэтому снижать выбросы не требуется."))
    else:
        blocks.append(Paragraph("Мероприятия по снижению выбросов не запланированы."))
    if conclusions.is_refuted(facts):
        blocks.append(Paragraph(conclusions.summary(facts), bold=True))
    blocks += facts.text("measures")
    # Where growth alone changes the last year, section 3.3 has already shown its air.
    if (norms.proof or (counted and norms.planned)) and (
        table := cuts.comparison_table(facts.result, changed_only=True)
    ).rows:
        blocks.append(numbered(table))
    blocks += remarks("С изменением выбросов меняется учёт фона и групп суммации:", _changed_rulings(facts))
    if advice := norms.further_advice or (norms.advice if norms.remaining else None):
        blocks += _advice(facts, advice, numbered)
    return Section("measures", "Мероприятия по снижению выбросов", blocks, number="3.4", level=2)


def _plan(facts: Facts, effects: list[MeasureEffect]) -> Table:
    rates = [*rate_columns("Выброс до"), *rate_columns("Выброс после")]
    rows: list[Row] = []
    for number, effect in enumerate(effects, 1):
        measure, name = effect.measure, effect.measure.name
        if effect.height_before_m is not None and measure.height_m is not None:
            name += f" (высота {significant(effect.height_before_m)} → {significant(measure.height_m)} м)"
        head: list[Value] = [number, name, measure.source]
        tail: list[Value] = [measure.year, measure.cost_thousand_rub]
        if measure.kind == "height":
            unchanged = Cell("выброс не меняется", span=len(rates), align="center")
            rows.append([*head, "все вещества", unchanged, *tail])
            continue
        for change in effect.changes:
            figures = [change.before.g_s, change.before.t_year, change.after.g_s, change.after.t_year]
            rows.append([*head, facts.coded(change.code), *figures, *tail])
            head, tail = [None] * len(head), []
    columns = [
        centred("№"),
        MEASURE,
        SOURCE,
        CODED,
        *rates,
        Column("Действует с года", 0.3, align="center", rotated=True),
        cost := Column("Затраты, тыс. руб.", 0.3, format="exact", rotated=True),
    ]
    if facts.norms.plan_cost_thousand_rub:
        rows.append(footer("Всего", columns, cost, facts.norms.plan_cost_thousand_rub))
    return Table("План снижения выбросов", columns, rows, column_numbers=True)


def _changed_rulings(facts: Facts) -> Iterator[str]:
    """A cut can bring the site's share down to where a rule drops the background; growth can undo it."""
    today = {one.code: one.applied for one in facts.study.background_rulings}
    today |= {one.code: one.applied for one in facts.study.group_rulings}
    states: tuple[State, ...] = ("planned", "permissible")
    for state in states:
        study = study_in(facts.result, state)
        if study is None:
            continue
        when = capital(labels.state_label(facts.result, state))
        for background in study.background_rulings:
            if background.applied != today.get(background.code, background.applied):
                verb = "учтён" if background.applied else "не учтён"
                yield f"{when} фон вещества {background.code} {verb}. {background.text}"
        for group in study.group_rulings:
            if group.applied != today.get(group.code, False):
                verb = "рассчитана" if group.applied else "не рассчитана"
                yield f"{when} группа суммации {group.code} {verb}. {group.text}"


def _advice(facts: Facts, advice: Advice, numbered: Numbering) -> Iterator[Block]:
    if advice.cuts:
        chosen = labels.STRATEGIES[facts.norms.strategy].lower()
        decision = f"В проекте принято {chosen}."
        if facts.normed.isdisjoint(cut.code for cut in advice.cuts):
            decision = "Эти вещества не нормируются, поэтому снижение дано как рекомендация."
        yield Paragraph(
            f"Чтобы выдержать допустимый уровень, выбросы нужно снизить. {cuts.kept_sentence(advice)} "
            f"{decision}"
        )
        yield numbered(
            replace(cuts.cuts_table(facts.result, advice), caption="Необходимое снижение выбросов")
        )
        if advice.practical_note:
            yield Note(advice.practical_note)
    if advice.heights:
        yield numbered(cuts.heights_table(facts.result, advice))


def nmu_need(facts: Facts) -> str:
    """Says for which substances and groups measures are needed, if for any."""
    norms = facts.norms
    if needed := [one for check in norms.nmu for one in check.effects if one.needed]:
        said = (
            f"Мероприятия при НМУ нужны по {_subjects(sorted(needed, key=lambda one: one.code))}: при росте "
            "вклада объекта концентрация в контрольных точках превысит допустимый уровень."
        )
        if any(one.group for one in needed):
            said += f" Снижать нужно выбросы {named(norms.nmu_codes, 'вещества', 'веществ')}."
    elif norms.verdict == "unjudged":
        said = "Необходимость мероприятий при НМУ не проверена: нет нормируемых точек или веществ с ПДК."
    else:
        said = (
            "Ни по одному веществу рост вклада объекта при НМУ не приводит к превышению допустимого уровня в "
            "контрольных точках, поэтому снижать выбросы при НМУ не требуется."
        )
    if norms.has_growth:
        said += " Проверка выполнена на существующее положение."
    return said


def planned_forecasts(facts: Facts) -> list[NmuCheck]:
    """Those for which some measure changes an emission."""
    return [check for check in facts.norms.nmu if any(row.changes for row in check.rows)]


def forecast_kinds(checks: list[NmuCheck]) -> str:
    return listed("общий" if check.forecast == "general" else "специализированный" for check in checks)


def nmu_verdicts(checks: list[NmuCheck]) -> list[Paragraph]:
    return [Paragraph(_nmu_verdict(check)) for check in checks if any(e.needed for e in check.effects)]


def adverse_weather(facts: Facts) -> Section:
    numbered = Numbering("4")
    blocks: list[Block] = [Paragraph(nmu_need(facts)), *facts.text("nmu")]
    checks = [check for check in facts.norms.nmu if check.rows or check.effects]
    if planned := planned_forecasts(facts):
        blocks += [numbered(_heading(facts, planned)), numbered(nmu_plan(facts, planned))]
    if any(check.effects for check in checks):
        blocks.append(numbered(effects_table(facts.result, checks)))
    blocks += nmu_verdicts(checks)
    blocks += facts.unchecked("nmu")
    title = "Мероприятия при неблагоприятных метеорологических условиях"
    return Section("nmu", title, blocks, number="4", new_page=True)


def _heading(facts: Facts, checks: list[NmuCheck]) -> Table:
    site = facts.site
    rows = [
        ["Предприятие", facts.snapshot.enterprise.name],
        ["Объект", site.name],
        ["Место нахождения", site.address or "не указано"],
        ["Категория и код объекта", f"{site.category}; {site.code or 'код не указан'}"],
        ["Вид прогноза НМУ, для которого есть мероприятия", forecast_kinds(checks)],
        ["Метод контроля", "по плану-графику раздела 5"],
    ]
    return facts_table("Сведения для плана мероприятий при НМУ", rows)


def nmu_plan(facts: Facts, checks: list[NmuCheck]) -> Table:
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


def _nmu_verdict(check: NmuCheck) -> str:
    forecast = capital(FORECASTS[check.forecast])
    if check.enough:
        return f"{forecast}: мероприятий достаточно."
    short = _subjects([one for one in check.effects if not one.enough])
    if not any(row.changes for row in check.rows):
        return f"{forecast}: мероприятия не заданы; при получении такого прогноза они нужны по {short}."
    return f"{forecast}: мероприятий недостаточно по {short}."


def _subjects(effects: list[NmuEffect]) -> str:
    """Follows «по»: «веществу 0301 и группе суммации 6204»."""
    parts = []
    if substances := [one.code for one in effects if not one.group]:
        parts.append(named(substances, "веществу", "веществам"))
    if groups := [one.code for one in effects if one.group]:
        parts.append(named(groups, "группе суммации", "группам суммации"))
    return " и ".join(parts)
