"""Chapter 1, the heading of chapter 2, and section 2.2, the gas cleaning."""

import shapely

from apps.common.numbers import t_year
from apps.common.text import plural
from apps.dispersion.study.territory import ZONE_LABELS
from apps.documents.model import Block, Column, Paragraph, Section, Subheading, Table
from apps.volumes.sections import development, equipment, evidence
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import (
    INVENTORY_FORMS,
    Numbering,
    agreeing,
    facts_table,
    listed,
)

# Release 1.0.0 offered these three sections here.
technology, growth, data = equipment.technology, development.growth, evidence.data

CHAPTER = Section(
    "plant", "Характеристика предприятия как источника загрязнения атмосферы", number="2", new_page=True
)


def general(facts: Facts) -> Section:
    enterprise, site, numbered = facts.snapshot.enterprise, facts.site, Numbering("1")
    details = {
        "Предприятие": enterprise.name,
        "Адрес предприятия": enterprise.address,
        "ИНН": enterprise.inn,
        "ОГРН": enterprise.ogrn,
        "ОКПО": enterprise.okpo,
        "Руководитель": ", ".join(filter(None, [enterprise.head_position, enterprise.head_name])),
        "Объект": site.name,
        "Место нахождения объекта": site.address,
        "Код объекта ОНВ": site.code or "не указан",
        "ОКТМО": site.oktmo,
        "ОКВЭД": site.okved,
        "Категория объекта": site.category,
        "Дата постановки на учёт": f"{site.registered_on:%d.%m.%Y}" if site.registered_on else "",
    }
    rows = [[label, value] for label, value in details.items() if value]
    blocks: list[Block] = [
        *facts.text("general"),
        numbered(facts_table("Сведения о предприятии и объекте", rows)),
        Subheading("Прилегающие территории"),
        *facts.text("neighbours"),
        Paragraph(
            "Положение объекта и его источников показано в приложении А. Координаты даны в метрах. "
            + site.axes.description
        ),
    ]
    if facts.study.territory.zones:
        blocks.append(numbered(_zones(facts)))
    blocks += [Subheading("Санитарно-защитная зона"), *facts.text("sanitary_zone"), Paragraph(_fence(facts))]
    return Section("general", "Общие сведения о предприятии", blocks, number="1", new_page=True)


def _zones(facts: Facts) -> Table:
    territory, rows = facts.study.territory, []
    boundary = territory.shape("boundary")
    for zone in territory.zones:
        gap = None
        if zone.kind != "boundary" and not boundary.is_empty:
            gap = shapely.distance(
                boundary, zone.polygon.exterior if zone.kind == "sanitary" else zone.polygon
            )
        rows.append([ZONE_LABELS[zone.kind], zone.name, zone.polygon.area / 10_000, gap and round(gap)])
    columns = [
        Column("Вид территории", 2),
        Column("Название", 3),
        Column("Площадь, га", format=2),
        Column("Наименьшее расстояние от границы площадки, м", format="integer"),
    ]
    return Table("Границы и зоны, учтённые в расчёте", columns, rows)


def _fence(facts: Facts) -> str:
    territory = facts.study.territory
    if territory.has("sanitary"):
        return "Гигиенические нормативы проверены на границе СЗЗ и за её пределами."
    if territory.has("boundary"):
        return "Контур СЗЗ в расчёте не задан, поэтому нормативы проверены на границе площадки и за ней."
    return "Ни контур СЗЗ, ни граница площадки в расчёте не заданы."


def cleaning(facts: Facts) -> Section:
    cleaned = {u.source.number: None for u in facts.present_units if u.record.cleaning and not u.is_accident}
    said = "Установок очистки газа на источниках объекта нет."
    if count := len(cleaned):
        caught = sum(total.masses.caught for total in facts.totals.substances)
        said = (
            f"Газоочисткой {agreeing(count, 'оснащён', 'оснащены')} "
            f"{plural(count, 'источник', 'источника', 'источников')} выбросов ({listed(cleaned)}); "
            f"улавливается {t_year(caught)} т/год. Эффективность установок приведена в таблице "
            f"{INVENTORY_FORMS['cleaning']} приложения Б и учтена в расчётах выбросов."
        )
    blocks = [Paragraph(said), *facts.text("cleaning")]
    return Section("cleaning", "Установки очистки газа", blocks, number="2.2", level=2)
