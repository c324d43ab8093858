"""The title page, the front matter and the list of references."""

from apps.common.text import UNCHECKED
from apps.documents.model import (
    Approval,
    Block,
    Bullets,
    Column,
    Note,
    Paragraph,
    Section,
    Signature,
    Signatures,
    Table,
    TitlePage,
)
from apps.methods.core import get_method
from apps.volumes.sections import conclusions
from apps.volumes.sections.facts import Facts

OWN_DATA_METHODS = ("entered", "measured")  # kept for release 1.0.0; ask `Method.follows_document`
TERMS = {
    "ПДВ": "предельно допустимый выброс",
    "ВСВ": "временно согласованный выброс",
    "НДВ": "норматив допустимых выбросов",
    "ВРВ": "временно разрешённый выброс",
}
ABBREVIATIONS = {
    "ГВС": "газовоздушная смесь",
    "ГОУ": "газоочистная установка",
    "ЗВ": "загрязняющее вещество",
    "ИВ": "источник выделения",
    "ИЗАВ": "источник загрязнения атмосферного воздуха",
    "НМУ": "неблагоприятные метеорологические условия",
    "ОБУВ": "ориентировочный безопасный уровень воздействия",
    "ОНВ": "объект, оказывающий негативное воздействие на окружающую среду",
    "ПДК": "предельно допустимая концентрация",
    "СЗЗ": "санитарно-защитная зона",
}
ACTS = [
    "Постановление Правительства РФ от 09.12.2020 № 2055 о нормативах выбросов и разрешениях на выбросы.",
    "Распоряжение Правительства РФ от 20.10.2023 № 2909-р: перечень регулируемых загрязняющих веществ.",
    "Приказ Минприроды России от 11.08.2020 № 581: методика разработки нормативов допустимых выбросов.",
    "Приказ Минприроды России от 19.11.2021 № 871: порядок инвентаризации источников и выбросов.",
    "Приказы Минприроды России от 26.11.2025 № 651 и от 28.11.2025 № 662: мероприятия при НМУ и их план.",
    "Приказ Минприроды России от 18.02.2022 № 109: программа производственного экологического контроля.",
    "ГОСТ Р 58577-2019: правила установления нормативов допустимых выбросов.",
    "СанПиН 1.2.3685-21: гигиенические нормативы, таблицы 1.1 и 1.2.",
]
STANDARDS = {
    "mrr-2017": "Приказ Минприроды России от 06.06.2017 № 273: методы расчётов рассеивания (МРР-2017).",
    "ond-86": "ОНД-86: методика расчёта концентраций в атмосферном воздухе (отменена).",
}


def title(facts: Facts) -> str:
    kind = "предельно допустимых" if facts.site.terms == "pdv" else "допустимых"
    return f"Проект нормативов {kind} выбросов ({facts.permanent}) загрязняющих веществ в атмосферный воздух"


def title_page(facts: Facts) -> TitlePage:
    enterprise, site, extras = facts.snapshot.enterprise, facts.site, facts.extras
    code = site.code and f"Код объекта ОНВ {site.code}"
    version = f"Версия {extras.issue}" if extras.issue else ""
    return TitlePage(
        organisation=enterprise.name,
        approvals=[Approval(enterprise.head_position or "Руководитель предприятия", enterprise.head_name)],
        subtitle="\n".join(filter(None, [site.name, code, f"на {facts.period} годы", version])),
        signatures=[Signature(f"Разработчик: {site.developer}" if site.developer else "Разработчик проекта")],
        place=site.address,
        footer=extras.checksum and f"Контрольная сумма расчёта: {extras.checksum}",
    )


def composition(facts: Facts) -> Section:
    rows = [
        ["Разделы 1–6", "Пояснительная записка, предложения по нормативам, мероприятия и контроль"],
        ["Приложение А", "Карты-схемы объекта"],
        ["Приложение Б", "Таблицы инвентаризации источников и выбросов"],
        ["Приложение В", "Расчёты выбросов по каждому источнику выделения"],
        ["Приложение Г", "Результаты расчёта рассеивания по источникам и точкам"],
        ["Приложение Д", "Карты рассеивания"],
    ]
    if facts.extras.attachments:
        rows.append(["Приложение Е", "Копии документов"])
    table = Table("", [Column("Часть"), Column("Содержание", 4)], rows, sheet="Состав проекта")
    return Section("composition", "Состав проекта", [table], in_contents=False)


def developer(facts: Facts) -> Section:
    name = facts.site.developer
    blocks: list[Block] = [Paragraph(f"Разработчик проекта: {name.rstrip('.')}.")] if name else []
    blocks += facts.text("developer")
    blocks.append(Signatures([Signature("Руководитель работы"), Signature("Исполнитель")]))
    return Section("developer", "Сведения о разработчике и список исполнителей", blocks, in_contents=False)


def abstract(facts: Facts) -> Section:
    site = facts.site
    done = "Нормативы выбросов предложены" if facts.normed else "Выбросы и их рассеивание рассчитаны"
    paragraphs = [
        f"{done} на {facts.period} годы по данным инвентаризации "
        f"{site.inventory_year} года. Предприятие: {facts.snapshot.enterprise.name}. "
        f"Объект {site.category} категории: {site.name.rstrip('.')}.",
        f"{conclusions.sources(facts)} {conclusions.substances(facts)}",
        f"{conclusions.computed(facts.study)} {conclusions.highest(facts, facts.study, True)}",
        facts.norms.summary,
    ]
    if facts.totals.years:
        paragraphs.append("Изменения выбросов в период нормирования описаны в разделе 2.3.")
    if incomplete := conclusions.incomplete(facts):
        paragraphs.append(f"{incomplete} Причины названы в разделе 2.4.")
    if facts.result.accident:
        paragraphs.append("Аварийные выбросы рассчитаны отдельно (раздел 2.5) и в нормативы не включены.")
    blocks: list[Block] = [Paragraph("\n".join(paragraphs)), Note(conclusions.UNREVIEWED)]
    return Section("abstract", "Аннотация", blocks, new_page=True, in_contents=False)


def introduction(facts: Facts) -> Section:
    purpose = (
        "Цель проекта — определить для каждого стационарного источника и вещества выброс, при котором "
        "приземные концентрации с учётом фона не превышают гигиенических нормативов. Такой выброс "
        f"предлагается как {facts.permanent}. На срок, пока он не достигнут, предлагается {facts.temporary} "
        "вместе с планом снижения выбросов."
    )
    if not facts.normed:
        purpose = (
            f"Объект {facts.site.category} категории не выбрасывает веществ, подлежащих нормированию. Цель "
            "проекта — определить выбросы и проверить, что приземные концентрации с учётом фона не превышают "
            "гигиенических нормативов."
        )
    basis = (
        "Состав проекта и формы таблиц следуют приказам Минприроды России № 581 и № 871. Рассеивание "
        f"рассчитано по {facts.standard}. Каждое значение выброса можно проследить до формулы и исходных "
        "данных в приложении В."
    )
    words = ABBREVIATIONS | {term: TERMS[term] for term in (facts.permanent, facts.temporary)}
    blocks = [
        *facts.text("introduction"),
        Paragraph(f"{purpose}\n{basis}"),
        Paragraph("Приняты сокращения:"),
        Bullets([f"{short} — {words[short]}" for short in sorted(words)]),
    ]
    return Section("introduction", "Введение", blocks, new_page=True)


def buildings(facts: Facts) -> Section:
    fact = (
        "Расчёты рассеивания в этом проекте выполнены без учёта застройки: ветровые тени зданий и "
        "концентрации на высоте верхних этажей программа не рассчитывает."
    )
    blocks = [Paragraph(fact), *facts.text("buildings")]
    return Section("buildings", "Расчёты с учётом застройки", blocks, number="6")


def references(facts: Facts) -> Section:
    methods = dict.fromkeys(
        f"{unit.result.sheet.document.rstrip('.')}."
        for unit in facts.units
        if get_method(unit.result.sheet.method).follows_document
    )
    blocks: list[Block] = [
        Bullets([*ACTS, STANDARDS[facts.site.standard], *methods], numbered=True),
        Note(f"Реквизиты документов и формы таблиц приведены по неофициальным источникам ({UNCHECKED})."),
    ]
    return Section("references", "Список использованных документов", blocks)
