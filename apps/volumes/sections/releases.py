"""Section 2.5: planned salvo releases, which are normed, and accidents, which are not."""

from collections.abc import Iterator

from apps.common.numbers import t_year
from apps.documents.model import Block, Column, Note, Paragraph, Row, Section, Subheading, Table
from apps.volumes.sections import conclusions
from apps.volumes.sections.air import highest_table
from apps.volumes.sections.facts import Facts, Unit
from apps.volumes.sections.flags import remarks_table
from apps.volumes.sections.parts import DASH, Numbering, centred, counted_of, listed, remarks

UNIT = Column("Цех, источник выбросов и источник выделения", 4)
SUBSTANCE = Column("Код и наименование ЗВ", 3.5)


def releases(facts: Facts) -> Section:
    numbered = Numbering("2.5")
    blocks = [
        *facts.text("releases"),
        Subheading("Залповые выбросы"),
        *_salvos(facts, numbered),
        Subheading("Аварийные выбросы"),
        *_accidents(facts, numbered),
    ]
    return Section("releases", "Аварийные и залповые выбросы", blocks, number="2.5", level=2)


def _salvos(facts: Facts, numbered: Numbering) -> list[Block]:
    salvos = [
        (unit, feed)
        for source in sorted(facts.totals.source)
        for unit, feed in facts.feeds(source)
        if unit.result.release == "salvo"
    ]
    if not salvos:
        return [Paragraph("Залповые выбросы при инвентаризации не выявлены.")]
    rows: list[Row] = []
    for unit, feed in salvos:
        steady = {total.code: total.steady_g_s for total in facts.totals.source[feed.exit].emissions}
        salvo = unit.result.salvo
        timing = [salvo.times_year, salvo.duration_s / 60] if salvo else [DASH, DASH]
        name = _label(facts, unit) + (f", через источник {feed.exit}" if feed.exit != feed.home else "")
        for index, one in enumerate(feed.emissions):
            label, times = (None, [None, None]) if index else (name, timing)
            rows.append([label, facts.coded(one.code), steady[one.code], one.g_s, *times, one.t_year])
    columns = [
        UNIT,
        SUBSTANCE,
        Column(("Выброс, г/с", "без залповых"), format="g_s"),
        Column(("Выброс, г/с", "залповый"), format="g_s"),
        Column("Периодичность, раз/год", 0.3, rotated=True),
        Column("Продолжительность, мин", 0.3, rotated=True),
        Column("Годовая величина, т", format="t_year"),
    ]
    mass = sum(one.t_year or 0 for _, feed in salvos for one in feed.emissions)
    count = len({feed.exit for _, feed in salvos})
    codes = {one.code for _, feed in salvos for one in feed.emissions}
    if codes <= facts.normed:
        norms = " и входят в нормативы"
    elif codes & facts.normed:
        norms = ", а по нормируемым веществам входят в нормативы"
    else:
        norms = "; их вещества не нормируются"
    said = (
        f"Залповые выбросы предусмотрены для {counted_of(count, 'источника', 'источников')} и составляют "
        f"{t_year(mass)} т/год. Они учтены в расчёте рассеивания{norms}."
    )
    return [Paragraph(said), numbered(Table("Залповые выбросы", columns, rows, column_numbers=True))]


def _accidents(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    units, study = [unit for unit in facts.present_units if unit.is_accident], facts.result.accident
    if later := [unit.number for unit in facts.units if unit.is_accident and unit.is_future]:
        yield Paragraph(
            f"Аварийные выбросы оборудования, которое ещё не введено ({listed(later)}), рассчитаны в "
            "приложении В; их рассеивание не рассчитывалось."
        )
    if not units:
        if not later:
            yield Paragraph("Аварийные выбросы в исходных данных не заданы и не рассчитывались.")
        return
    yield Paragraph(
        "Аварийные выбросы не нормируются и не входят ни в перечень раздела 2.4, ни в таблицы "
        "инвентаризации. Их рассеивание рассчитано отдельно, вместе с обычными выбросами тех же веществ."
    )
    yield numbered(_accident_table(facts, units))
    if study is None:
        return
    if study.points and study.verdicts:
        yield numbered(highest_table(facts, study, "Приземные концентрации при аварии с учётом фона", True))
    if found := conclusions.highest(facts, study, True):
        calm = "" if study.exceedances else " Допустимый уровень при аварии не превышается."
        if conclusions.is_refuted(facts, accident=True):
            calm = " По внешнему расчёту допустимый уровень при аварии превышается (раздел 3.3)."
        yield Paragraph(found + calm)
    yield from remarks("При аварии допустимый уровень превышается:", conclusions.exceedances(facts, study))
    known = {flag.text for flag in facts.study.flags}
    flags = [flag.text for flag in study.flags if flag.text not in known]
    if (table := remarks_table(facts, "Особенности исходных данных при аварии", flags)).rows:
        yield numbered(table)
    yield from (
        Note(f"{facts.coded(one.code)} при аварии не оценено: {one.reason}.") for one in study.unjudged
    )


def _accident_table(facts: Facts, units: list[Unit]) -> Table:
    rows: list[Row] = []
    for unit in units:
        accidents = facts.totals.source[unit.source.number].accidents
        mouth = next(
            variant.computed_mouth for variant in accidents if unit.record.number in variant.equipment
        )
        for index, one in enumerate(unit.result.emissions):
            head = [None, None] if index else [_label(facts, unit), mouth.height_m]
            rows.append([*head, facts.coded(one.code), one.g_s, DASH if one.t_year is None else one.t_year])
    columns = [
        UNIT,
        centred("Высота, м"),
        SUBSTANCE,
        Column(("Выброс", "г/с"), format="g_s"),
        Column(("Выброс", "т"), format="t_year"),
    ]
    return Table("Аварийные выбросы", columns, rows)


def _label(facts: Facts, unit: Unit) -> str:
    return ". ".join(filter(None, [facts.workshop_name(unit.source), f"{unit.number} {unit.record.name}"]))
