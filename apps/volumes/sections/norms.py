"""Section 3.5: the norms by source and for the site."""

from collections import defaultdict
from collections.abc import Iterator

from apps.common.numbers import t_year
from apps.common.text import years_text
from apps.documents.model import Block, Cell, Column, Group, Paragraph, Row, Section, Table, Total, Value
from apps.norming.result import Norm, Stage
from apps.runs.tables.rows import rate_columns
from apps.volumes.advice import without_advice
from apps.volumes.sections import conclusions
from apps.volumes.sections.equipment import technology
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.outlets import workshop_and_area
from apps.volumes.sections.parts import (
    CODE,
    DASH,
    SOURCE,
    SUBSTANCE,
    Numbering,
    centred,
    cited,
    remarks,
    turned,
)
from apps.volumes.sections.reconciliation import reconciliation


def proposals(facts: Facts) -> list[Section]:
    numbered = Numbering("3.5")
    sections = [
        Section("norms", "Предложения по нормативам", list(_said(facts, numbered)), number="3.5", level=2)
    ]
    parts: dict[str, tuple[str, list[Block]]] = {}
    if facts.normed:
        parts["sources"] = "Нормативы по источникам", [numbered(_by_source(facts))]
        parts["site"] = "Нормативы по объекту", [numbered(_for_site(facts))]
    parts["reconciliation"] = "Сверка нормативов с инвентаризацией", reconciliation(facts, numbered)
    return sections + [
        Section(f"norms-{key}", title, blocks, number=f"3.5.{index}", level=3, landscape=True)
        for index, (key, (title, blocks)) in enumerate(parts.items(), 1)
    ]


def _said(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    norms = facts.norms
    yield Paragraph(conclusions.summary(facts))
    if facts.normed:
        yield Paragraph(
            f"Выброс нормируемых веществ составляет {t_year(norms.present_tonnes.total)} т/год на "
            f"существующее положение и {t_year(norms.year_tonnes[-1].total)} т/год в {norms.years[-1]} году."
        )
        most = max(tonnes.total for tonnes in norms.year_tonnes)
        if most > max(norms.present_tonnes.total, norms.year_tonnes[-1].total):
            years = [
                year for year, one in zip(norms.years, norms.year_tonnes, strict=True) if one.total == most
            ]
            yield Paragraph(f"Наибольший выброс за период — {t_year(most)} т/год ({years_text(years)}).")
    else:
        yield Paragraph("Веществ, подлежащих нормированию, нет, поэтому таблицы нормативов не составлялись.")
    if (table := _attainment(facts)).rows:
        yield numbered(table)
    warnings = norms.warnings if facts.working else filter(None, map(without_advice, norms.warnings))
    yield from remarks("Замечания к нормативам:", warnings)


def _attainment(facts: Facts) -> Table:
    goals = rate_columns(facts.permanent)
    rows: list[Row] = []
    for row in facts.norms.sources:
        if row.normed and _is_still_to_attain(facts, row):
            goal = row.permissible
            figures = (
                [goal.g_s, goal.t_year] if goal else [Cell("не установлен", span=len(goals), align="center")]
            )
            year = row.attained_year or (f"после {facts.norms.years[-1]}" if goal else "—")
            present = _rates(row.present)
            rows.append([row.source, row.code, facts.name(row.code), *present, *figures, year])
    columns = [
        SOURCE,
        CODE,
        SUBSTANCE,
        *rate_columns("Существующее положение"),
        *goals,
        centred("Год достижения"),
    ]
    caption = f"Сроки достижения {facts.permanent} по источникам"
    note = ""
    if any(measure.kind == "height" for measure in facts.snapshot.measures):
        note = f"Если мероприятие только увеличивает высоту, {facts.permanent} равен существующему выбросу."
    return Table(caption, columns, rows, note=note)


def _is_still_to_attain(facts: Facts, row: Norm) -> bool:
    """A row with no ВСВ reaches its norm late if a measure for another substance lowers it."""
    if any(stage.temporary for stage in (row.present, *row.years)):
        return True
    return (row.attained_year or 0) > (row.first_year or facts.norms.years[0])


def _rates(stage: Stage) -> list[Cell | Value]:
    return [stage.g_s, stage.t_year] if stage.exists else [DASH, DASH]


def _stage_columns(facts: Facts) -> list[Column]:
    heads = ["На момент разработки", *(f"{year} год" for year in facts.norms.years)]
    mark = f"{facts.permanent}/{facts.temporary}"
    return [column for head in heads for column in (*rate_columns(head), turned(head, mark))]


def _stages(facts: Facts, row: Norm) -> list[Cell | Value]:
    stages = (row.present, *row.years)
    return [cell for stage in stages for cell in (*_rates(stage), facts.norms.mark(stage))]


def _by_source(facts: Facts) -> Table:
    by_code = defaultdict(list)
    for row in facts.norms.sources:
        by_code[row.code].append(row)
    heads = [*map(turned, ("№ п/п", "Цех / участок", "Номер источника"))]
    rows: list[Row] = []
    number = 0
    for total in (row for row in facts.norms.substances if row.normed):
        rows.append(Group(f"{total.code} {facts.full_name(total.code)}"))
        for row in by_code[total.code]:
            number += 1
            shop = workshop_and_area(facts.snapshot.source[row.source])
            rows.append([number, shop, row.source, *_stages(facts, row)])
        rows.append(Total([Cell("Всего по ЗВ", span=len(heads)), *_stages(facts, total)]))
    columns = [*heads, *_stage_columns(facts)]
    caption = (
        "Нормативы выбросов загрязняющих веществ в атмосферный воздух по конкретным стационарным источникам "
        "выбросов и загрязняющим веществам"
    )
    note = "В строке «Всего по ЗВ» г/с сложены только по источникам, работающим одновременно."
    if facts.snapshot.workshops and facts.emitting:
        note += f" Названия цехов даны в таблице {cited(technology(facts).blocks, 'sources')}."
    if any(row.first_year for row in facts.norms.sources if row.normed):
        note += " Прочерк: в этом году выброса ещё нет, и норматив не устанавливается."
    return Table(caption, columns, rows, column_numbers=True, note=note)


def _for_site(facts: Facts) -> Table:
    norms, rows = facts.norms, list[Row]()
    heads = [*map(turned, ("№ п/п", "Код ЗВ", "Класс опасности"))]
    for number, row in enumerate((row for row in norms.substances if row.normed), 1):
        # Eight blocks of figures leave a name no room beside them.
        rows.append(Group(f"{row.code} {facts.full_name(row.code)}"))
        rows.append([number, row.code, row.hazard_class or "—", *_stages(facts, row)])
    for label, name in (("Итого", "total"), ("твёрдых", "solid"), ("жидких и газообразных", "fluid")):
        tonnes = (getattr(one, name) for one in (norms.present_tonnes, *norms.year_tonnes))
        cells = [cell for mass in tonnes for cell in (Cell("×", align="center"), mass, None)]
        rows.append(Total([Cell(label, span=len(heads)), *cells]))
    caption = (
        "Нормативы выбросов загрязняющих веществ от стационарных ИЗАВ в атмосферный воздух по объекту ОНВ"
    )
    return Table(caption, [*heads, *_stage_columns(facts)], rows, column_numbers=True)
