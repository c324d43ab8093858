"""The report on the inventory of sources and emissions, in the order of sections of order № 871.

Its annexes А, Б and В are those of the volume, under the same letters.
"""

from collections import defaultdict

from apps.common.numbers import t_year
from apps.common.text import UNCHECKED
from apps.documents.model import Block, Column, Document, Group, Note, Paragraph, Row, Section, Table
from apps.runs.result import RunResult
from apps.volumes.extras import VolumeExtras
from apps.volumes.papers import common
from apps.volumes.papers.measurements import measured_units, measurements
from apps.volumes.papers.mobile import vehicle_units
from apps.volumes.papers.nonstationarity import MODES, TOGETHER, nonstationarity
from apps.volumes.sections import conclusions, front, maps
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.inventory import inventory
from apps.volumes.sections.outlets import CitedTables
from apps.volumes.sections.parts import CODE, INVENTORY_FORMS, SUBSTANCE, centred, facts_table, footer, listed
from apps.volumes.sections.sheets import sheets

TITLE = "Отчёт об инвентаризации стационарных источников и выбросов загрязняющих веществ в атмосферный воздух"
SCANS = ("registration", "land", "equipment", "tests")


def build_inventory_report(result: RunResult, extras: VolumeExtras, working: bool = False) -> Document:
    facts = Facts(result, extras, working=working)
    scans = common.scans(facts, SCANS, "Г")
    sections = [
        front.developer(facts),
        _introduction(facts),
        _general(facts),
        _work(facts),
        _map(facts),
        _sources(facts),
        _calculated(facts),
        measurements(facts),
        nonstationarity(facts),
        maps.site_plans(facts),
        inventory(facts, CitedTables(MODES, TOGETHER)),
        *sheets(facts),
        *scans,
    ]
    sections += common.marks_annex(facts, "Д" if scans else "Г")
    page = common.title_page(facts, f"по состоянию на {facts.site.inventory_year} год")
    return Document(
        TITLE,
        sections,
        title_page=page,
        contents=True,
        contents_before="introduction",
        author=common.author(facts),
    )


def _introduction(facts: Facts) -> Section:
    said = (
        f"В отчёте даны результаты инвентаризации {facts.site.inventory_year} года на объекте "
        f"«{facts.site.name}». Её цель — выявить стационарные источники выбросов, определить их параметры, "
        "состав и количество выбросов. Эти данные служат основой для нормативов выбросов и производственного "
        "экологического контроля.\n"
        "Отчёт составлен по порядку, утверждённому приказом Минприроды России от 19.11.2021 № 871. Таблицы с "
        "номерами имеют те же номера, что и в этом порядке. Аварийные выбросы и оборудование, которое ещё не "
        "введено, в таблицы не входят."
    )
    forms = (
        f"Состав разделов и графы таблиц порядка № 871 приведены по неофициальным источникам ({UNCHECKED})."
    )
    words = ", ".join(
        f"{short} — {front.ABBREVIATIONS[short]}" for short in ("ГВС", "ГОУ", "ЗВ", "ИВ", "ИЗАВ", "ОНВ")
    )
    blocks: list[Block] = [
        Paragraph(said),
        Paragraph(f"Приняты сокращения: {words}."),
        Note(facts.signed(forms)),
    ]
    return Section("introduction", "Введение", blocks, new_page=True)


def _general(facts: Facts) -> Section:
    cleaned = [
        unit.source.number for unit in facts.present_units if unit.record.cleaning and not unit.is_accident
    ]
    cleaning = "Установок очистки газа на объекте нет."
    if cleaned:
        caught = t_year(sum(total.masses.caught for total in facts.totals.substances))
        cleaning = (
            f"Источники с газоочисткой: {listed(cleaned)}. Улавливается {caught} т/год. Результаты "
            "обследования "
            f"установок даны в таблице {INVENTORY_FORMS['cleaning']} приложения Б."
        )
    blocks = [
        facts_table(
            "Сведения о предприятии и объекте", [*common.enterprise_rows(facts), *common.site_rows(facts)]
        ),
        *(
            block
            for topic in ("general", "neighbours", "sanitary_zone", "technology")
            for block in facts.text(topic)
        ),
        Paragraph(cleaning),
        *facts.text("cleaning"),
    ]
    return Section("general", "Сведения о предприятии, объекте и газоочистке", blocks, number="1")


def _work(facts: Facts) -> Section:
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for unit in facts.present_units:
        users[unit.result.sheet.document][unit.result.sheet.title].append(unit.source.number)
    rows: list[Row] = []
    for document, methods in sorted(users.items()):
        rows.append(Group(facts.document(document)))
        rows += [[title, listed(numbers)] for title, numbers in sorted(methods.items())]
    said = (
        "Для каждого источника выделения установлены источник выбросов, режим работы и состав выбросов. "
        "Количество выбросов определено способами, названными ниже."
    )
    table = Table("Методы определения выбросов", [Column("Документ и расчёт", 5), Column("№ ИЗАВ", 3)], rows)
    blocks = [*facts.text("data"), Paragraph(said), table]
    blocks += facts.advice("Проверьте, что эти методики входят в действующий перечень Минприроды России.")
    return Section("work", "Выполненные работы и методы определения выбросов", blocks, number="2")


def _map(facts: Facts) -> Section:
    said = (
        "Границы объекта, источники выбросов и прилегающие территории показаны на картах-схемах приложения "
        "А. "
        f"Координаты источников даны в таблице {INVENTORY_FORMS['sources']} приложения Б. "
        f"{facts.site.axes.description}"
    )
    return Section("map", "Карта-схема объекта", [Paragraph(said)], number="3")


def _sources(facts: Facts) -> Section:
    said = f"{conclusions.sources(facts)} {conclusions.incomplete(facts)}".strip()
    blocks: list[Block] = [Paragraph(said)]
    if facts.emitting:
        forms = (
            "Источники выделения и выбросов, газоочистка и суммарные выбросы описаны в таблицах приложения Б."
        )
        if vehicle_units(facts):
            forms += " Там же даны передвижные источники."
        blocks += [Paragraph(forms), _substances(facts)]
    return Section("sources", "Источники выбросов и суммарные выбросы", blocks, number="4")


def _substances(facts: Facts) -> Table:
    totals = facts.totals.substances
    rows: list[Row] = [
        [
            one.code,
            facts.full_name(one.code),
            facts.snapshot.substance[one.code].hazard_class or "—",
            one.g_s,
            one.t_year,
        ]
        for one in totals
    ]
    mass = Column(("Выброс", "т/год"), format="t_year")
    columns = [CODE, SUBSTANCE, centred("Класс опасности"), Column(("Выброс", "г/с"), format="g_s"), mass]
    rows.append(footer("Всего", columns, mass, sum(one.t_year for one in totals)))
    note = "Значения в г/с сложены только по источникам, работающим одновременно."
    return Table("Выбросы объекта по веществам", columns, rows, note=note)


def _calculated(facts: Facts) -> Section:
    measured = {unit.number for unit in measured_units(facts)}
    rows: list[Row] = [
        [
            unit.number,
            unit.record.name,
            unit.result.sheet.title,
            sum(one.t_year or 0 for one in unit.result.emissions),
        ]
        for unit in facts.present_units
        if not unit.is_accident and unit.number not in measured
    ]
    blocks: list[Block] = [Paragraph("Выбросов, определённых расчётом, нет.")]
    if rows:
        columns = [
            centred("№ ИВ"),
            Column("Источник выделения", 4),
            Column("Расчёт", 4),
            Column("Выброс, т/год", format="t_year"),
        ]
        said = (
            "Исходные данные, формулы с подстановкой чисел и выбросы по веществам приведены в приложении В."
        )
        blocks = [
            Paragraph(said),
            Table("Валовые выбросы, определённые расчётом или заданные готовыми", columns, rows),
        ]
    return Section("calculated", "Результаты определения выбросов расчётными методами", blocks, number="5")
