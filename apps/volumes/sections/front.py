"""The title page, the front matter and the list of references."""

import re
from collections.abc import Sequence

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
from apps.volumes.citations import ACT_CITATIONS, STANDARD_CITATIONS, built_in_citations, short_name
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
# Release 1.0.0 offered these two here.
ACTS = list(ACT_CITATIONS.values())
STANDARDS = {key: citation for key, (_, citation) in STANDARD_CITATIONS.items()}
TOWN = re.compile(r"(?:^|,\s*|\d\s+)(?:г\.\s*|г\s+|город\s+)([А-ЯЁ][^,\d]*)")
CLOSING_YEAR = re.compile(r"[\s,]*\b(20\d\d)(?:\s*г\.?|\s+год)?$")


def title(facts: Facts) -> str:
    kind = "предельно допустимых" if facts.site.terms == "pdv" else "допустимых"
    return f"Проект нормативов {kind} выбросов ({facts.permanent}) загрязняющих веществ в атмосферный воздух"


def title_page(facts: Facts) -> TitlePage:
    enterprise, site, extras = facts.snapshot.enterprise, facts.site, facts.extras
    code = site.code and f"Код объекта ОНВ {site.code}"
    version = f"Версия {extras.issue}" if extras.issue else ""
    if facts.working:
        version = "Рабочий экземпляр, не для подачи"
    town, year = town_of(facts.extras.texts.get("town", ""), enterprise.address, site.address), extras.year
    if typed := CLOSING_YEAR.search(town):
        town, year = town[: typed.start()], int(typed[1])
    return TitlePage(
        organisation=enterprise.name,
        approvals=[Approval(enterprise.head_position or "Руководитель предприятия", enterprise.head_name)],
        subtitle="\n".join(
            filter(None, [site.name, town and site.address, code, f"на {facts.period} годы", version])
        ),
        signatures=[Signature(f"Разработчик: {site.developer}" if site.developer else "Разработчик проекта")],
        place=town or site.address,
        year=year,
        footer=extras.checksum and f"Контрольная сумма расчёта: {extras.checksum}",
    )


def town_of(typed: str, *addresses: str) -> str:
    """The town that the ecologist typed, or else the first that an address names. May be empty."""
    named = (found[1] for address in addresses if (found := TOWN.search(address)))
    return " ".join((typed.strip() or next(named, "")).split())[:100]


def composition(facts: Facts, sections: Sequence[Section] = ()) -> Section:
    """The annexes after Д differ from volume to volume, so they are read from its `sections`."""
    rows = [
        ["Разделы 1–6", "Пояснительная записка, предложения по нормативам, мероприятия и контроль"],
        ["Приложение А", "Карты-схемы объекта"],
        ["Приложение Б", "Таблицы инвентаризации источников и выбросов"],
        ["Приложение В", "Расчёты выбросов по каждому источнику выделения"],
        ["Приложение Г", "Результаты расчёта рассеивания по источникам и точкам"],
        ["Приложение Д", "Карты рассеивания"],
    ]
    known = {number for number, _ in rows}
    annexes = [one for one in sections if one.number.startswith("Приложение") and one.number not in known]
    rows += [[one.number, one.title] for one in annexes]
    table = Table("", [Column("Часть"), Column("Содержание", 4)], rows, sheet="Состав проекта")
    return Section("composition", "Состав проекта", [table], in_contents=False)


def developer(facts: Facts) -> Section:
    name = facts.site.developer
    blocks: list[Block] = [Paragraph(f"Разработчик проекта: {name.rstrip('.')}.")] if name else []
    blocks += facts.text("developer")
    blocks.append(Signatures([Signature("Руководитель работы"), Signature("Исполнитель")]))
    return Section("developer", "Сведения о разработчике и список исполнителей", blocks, in_contents=False)


def abstract(facts: Facts) -> Section:
    site, has_background = facts.site, bool(facts.snapshot.backgrounds)
    done = "Нормативы выбросов предложены" if facts.normed else "Выбросы и их рассеивание рассчитаны"
    paragraphs = [
        f"{done} на {facts.period} годы по данным инвентаризации "
        f"{site.inventory_year} года. Предприятие: {facts.snapshot.enterprise.name}. "
        f"Объект {site.category} категории: {site.name.rstrip('.')}.",
        f"{conclusions.sources(facts)} {conclusions.substances(facts)}",
        conclusions.dispersion(facts),
        conclusions.summary(facts),
    ]
    if not has_background:
        paragraphs.append("Фоновые концентрации в исходных данных не заданы и приняты равными нулю.")
    if facts.totals.years:
        paragraphs.append("Изменения выбросов в период нормирования описаны в разделе 2.3.")
    if incomplete := conclusions.incomplete(facts):
        paragraphs.append(f"{incomplete} Причины названы в разделе 2.4.")
    if facts.result.accident:
        paragraphs.append("Аварийные выбросы рассчитаны отдельно (раздел 2.5) и в нормативы не включены.")
    blocks: list[Block] = [Paragraph("\n".join(paragraphs)), Note(conclusions.standing(facts))]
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
    if not facts.working:
        basis += (
            " Знак в квадратных скобках, состоящий из буквы и номера, отсылает к строке приложения "
            f"{facts.annex('marks')[-1]}, где указано происхождение величины или правила."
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
    citations = built_in_citations(facts.result) | facts.extras.citations
    documents = dict.fromkeys(unit.result.sheet.document for unit in facts.units)
    signs = {short_name(document): facts.document_sign(document) for document in documents}
    said = "Реквизиты документов и формы таблиц приняты по справочнику программы"
    sign = facts.footnotes.rule("Реквизиты документов и формы таблиц приведены по неофициальным источникам")
    blocks: list[Block] = [
        Bullets(
            [" ".join(text.split()) + signs.get(name, "") for name, text in citations.items()], numbered=True
        ),
        Note(f"{said}{sign}."),
    ]
    return Section("references", "Список использованных документов", blocks)
