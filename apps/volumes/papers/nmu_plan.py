"""The plan of measures for adverse weather (НМУ), as it is sent for approval. It has nine items."""

from dataclasses import replace

from apps.common.text import UNCHECKED
from apps.documents.model import (
    Approval,
    Block,
    Column,
    Document,
    Note,
    Paragraph,
    Row,
    Section,
    Signature,
    Signatures,
    Table,
)
from apps.external.wording import ORDER
from apps.norming.result import NmuCheck
from apps.runs.labels import CONTROL_METHODS, control_performer
from apps.runs.result import RunResult
from apps.runs.tables.adverse_weather import effects_table
from apps.volumes.extras import VolumeExtras
from apps.volumes.papers import common
from apps.volumes.sections import conclusions, measures
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import SOURCE, Numbering, facts_table

TITLE = (
    "План мероприятий по снижению выбросов загрязняющих веществ в атмосферный воздух в периоды "
    "неблагоприятных метеорологических условий"
)
AUTHORITY = Approval("Уполномоченный орган субъекта Российской Федерации", heading="СОГЛАСОВАНО")
BANS = (
    "В периоды НМУ не допускаются залповые выбросы, кроме уже начатых, пусконаладочные работы, испытания "
    "оборудования и остановка газоочистки для обслуживания "
    f"({UNCHECKED})."
)
PRELIMINARY = (
    f"Результаты предварительные: они получены в программе «Предел», которая не проходила экспертизу. {ORDER}"
)
REFUTED = (
    "Расчёт в программе, прошедшей экспертизу, показал превышение допустимого уровня, которого нет в этих "
    "результатах. Необходимость и достаточность мероприятий им не подтверждены."
)


def build_nmu_plan(result: RunResult, extras: VolumeExtras, working: bool = False) -> Document:
    facts = Facts(result, extras, working=working)
    planned = measures.planned_forecasts(facts)
    # A plant receives one kind of forecast, and the plan speaks of those for which it has measures.
    checks = planned or [check for check in facts.norms.nmu if check.effects]
    sections = [
        _particulars(facts, planned),
        _measures(facts, planned),
        _dispersion(facts, checks),
        _control(facts, planned),
    ]
    sections += common.marks_annex(facts, "А")
    page = common.title_page(facts)
    page = replace(page, approvals=[*page.approvals[:1], AUTHORITY])
    return Document(TITLE, sections, title_page=page, author=common.author(facts))


def _particulars(facts: Facts, planned: list[NmuCheck]) -> Section:
    enterprise = facts.snapshot.enterprise
    company = [enterprise.name, enterprise.address, enterprise.inn and f"ИНН {enterprise.inn}"]
    items = [
        ("Предприятие", "\n".join(filter(None, company))),
        *common.site_rows(facts),
        ("Вид прогноза НМУ", measures.forecast_kinds(planned) or "не определён: мероприятий нет"),
    ]
    rows = [[f"{number}. {label}", value] for number, (label, value) in enumerate(items, 1)]
    form = f"Состав плана по приказу № 662 от 28.11.2025 приведён по неофициальным источникам ({UNCHECKED})."
    blocks: list[Block] = [facts_table("", rows), Note(facts.signed(form))]
    return Section("particulars", "Сведения о предприятии и объекте", blocks, number="1–6")


def _measures(facts: Facts, planned: list[NmuCheck]) -> Section:
    blocks: list[Block] = [Paragraph(measures.nmu_need(facts))]
    if planned:
        blocks.append(Numbering("7")(measures.nmu_plan(facts, planned)))
    else:
        blocks.append(Paragraph("Мероприятия по снижению выбросов при НМУ не заданы."))
    blocks += [Paragraph(facts.signed(BANS)), *facts.unchecked("nmu")]
    return Section("measures", "Мероприятия по снижению выбросов", blocks, number="7")


def _dispersion(facts: Facts, checks: list[NmuCheck]) -> Section:
    blocks: list[Block] = [Paragraph("Эффективность мероприятий не рассчитывалась.")]
    if any(check.effects for check in checks):
        said = (
            f"Рассеивание рассчитано по {facts.standard} на существующее положение, до мероприятий и после "
            "них. "
            "Снижение оценено по вкладу объекта в приземную концентрацию в контрольных точках."
        )
        blocks = [
            Paragraph(said),
            Numbering("8")(effects_table(facts.result, checks)),
            *measures.nmu_verdicts(checks),
        ]
    blocks.append(Paragraph(PRELIMINARY))
    if conclusions.is_refuted(facts):
        blocks.append(Paragraph(REFUTED, bold=True))
    return Section("dispersion", "Результаты расчётов рассеивания", blocks, number="8")


def _control(facts: Facts, planned: list[NmuCheck]) -> Section:
    cut = {
        (row.measure.source, change.code) for check in planned for row in check.rows for change in row.changes
    }
    scheduled = {(row.source, row.code): row for row in facts.norms.control}
    rows: list[Row] = []
    for source, code in sorted(cut):
        row = scheduled.get((source, code))
        how = (
            [CONTROL_METHODS[row.method], control_performer(row)] if row else ["в план-график не входит", "—"]
        )
        rows.append([source, facts.coded(code), *how])
    blocks = facts.text("nmu", "" if rows else "Мероприятий, выполнение которых нужно контролировать, нет.")
    if rows:
        columns = [SOURCE, measures.CODED, Column("Метод контроля", 2), Column("Кто выполняет", 2)]
        note = "Методы те же, что в плане-графике контроля нормативов выбросов."
        blocks.append(Numbering("9")(Table("Контроль выбросов при НМУ", columns, rows, note=note)))
    blocks.append(Signatures([Signature("Ответственный за выполнение мероприятий")]))
    return Section("control", "Контроль выполнения мероприятий", blocks, number="9")
