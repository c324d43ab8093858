"""Section 2.3: what is commissioned, and which emissions are planned to grow, in the seven years."""

from collections.abc import Iterator

from apps.common.numbers import t_year
from apps.common.text import years_text
from apps.documents.model import Block, Cell, Group, Paragraph, Row, Section, Table, Value
from apps.inventory.totals import Total
from apps.runs.tables.growth import commissioning_table, planned_rates_table
from apps.runs.tables.rows import rate_columns
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import CODE, DASH, SUBSTANCE, Numbering, listed


def growth(facts: Facts) -> Section:
    blocks = [*facts.text("growth"), *(_changes(facts) if facts.totals.years else _no_changes(facts))]
    last_year = facts.norms.years[-1]
    if beyond := [unit.number for unit in facts.units if (unit.result.first_year or 0) > last_year]:
        said = f"Не учтено оборудование, которое вводится после {last_year} года: {listed(beyond)}."
        blocks.append(Paragraph(said))
    return Section("growth", "Перспектива развития", blocks, number="2.3", level=2)


def _no_changes(facts: Facts) -> Iterator[Block]:
    subject = "Нормативы" if facts.normed else "Выбросы"
    planned = " с учётом мероприятий раздела 3.4" if facts.norms.planned else ""
    yield Paragraph(
        f"{subject} на {facts.period} годы рассчитаны для состава и загрузки оборудования по инвентаризации "
        f"{facts.site.inventory_year} года{planned}."
    )


def _changes(facts: Facts) -> Iterator[Block]:
    numbered = Numbering("2.3")
    yield Paragraph(
        f"Существующее положение — состав и загрузка оборудования по инвентаризации "
        f"{facts.site.inventory_year} года. На {facts.period} годы запланированы изменения, названные ниже. "
        "Выброс и норматив каждого года рассчитаны с их учётом; годы с разными выбросами проверены "
        "отдельными расчётами рассеивания (раздел 3.3)."
    )
    if (commissioned := commissioning_table(facts.result)).rows:
        yield numbered(commissioned)
    if facts.snapshot.planned_rates:
        yield numbered(planned_rates_table(facts.result))
    masses = [
        f"{t_year(_tonnes(state.substances))} т/год ({years_text(state.years)})"
        for state in facts.totals.years
    ]
    yield Paragraph(
        f"Валовый выброс всех веществ, сейчас {t_year(_tonnes(facts.totals.substances))} т/год, без "
        f"мероприятий по снижению составит: {'; '.join(masses)}."
    )
    if (changed := _changed_substances(facts)).rows:
        yield numbered(changed)


def _changed_substances(facts: Facts) -> Table:
    """Each state of the plant stands under the last, so that seven of them fit a page as well as one."""
    present = {total.code: total for total in facts.totals.substances}
    rows: list[Row] = []
    for state in facts.totals.years:
        rows.append(Group(years_text(state.years)))
        for total in state.substances:
            now = present.get(total.code)
            if now is None or (now.g_s, now.t_year) != (total.g_s, total.t_year):
                before: list[Cell | Value] = [now.g_s, now.t_year] if now else [DASH, DASH]
                rows.append([total.code, facts.name(total.code), *before, total.g_s, total.t_year])
    columns = [CODE, SUBSTANCE, *rate_columns("Существующее положение"), *rate_columns("В эти годы")]
    note = "Показаны вещества, выброс которых меняется. Мероприятия по снижению выбросов здесь не учтены."
    return Table("Выбросы объекта на перспективу", columns, rows, note=note)


def _tonnes(substances: list[Total]) -> float:
    return sum(total.t_year for total in substances)
