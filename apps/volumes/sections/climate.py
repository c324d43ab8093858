"""Section 3.2: the climate and the background."""

from apps.dispersion.study.rose import RHUMBS
from apps.documents.model import Block, Column, Paragraph, Row, Section, Table
from apps.runs.marks import is_background
from apps.runs.tables.rulings import backgrounds_table
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import CODE, SUBSTANCE, Numbering, facts_table

SIDES = {"north": "С", "east": "В", "south": "Ю", "west": "З"}
TERRAIN, NOX_FACTOR = "Коэффициент рельефа", "Коэффициент трансформации NO в NO₂"
NOT_GIVEN = "не задана"


def climate(facts: Facts) -> Section:
    site, numbered = facts.site, Numbering("3.2")
    letter = f"Источник сведений о климате и фоне: {site.background_letter.rstrip('.') or 'не указан'}."
    if site.background_valid_until:
        letter += f" Сведения действительны по {site.background_valid_until:%d.%m.%Y}."
    blocks: list[Block] = [Paragraph(letter), numbered(_weather(facts))]
    if facts.snapshot.backgrounds:
        blocks.append(numbered(_background(facts)))
        if (rulings := backgrounds_table(facts.snapshot, facts.study)).rows:
            blocks.append(numbered(rulings))
        blocks.append(Paragraph("Для остальных веществ фон принят равным нулю."))
    else:
        blocks.append(Paragraph("Фоновые концентрации не заданы и приняты равными нулю."))
    return Section("climate", "Метеорологические характеристики и фон", blocks, number="3.2", level=2)


def _weather(facts: Facts) -> Table:
    site, rose = facts.site, facts.study.wind_rose
    winter = NOT_GIVEN if site.winter_temperature_c is None else site.winter_temperature_c
    rows: list[Row] = [
        ["Коэффициент стратификации атмосферы A", site.coefficient_a],
        [f"Коэффициент рельефа местности{facts.footnotes.at_place('Объект', TERRAIN)}", site.terrain],
        ["Средняя максимальная температура воздуха самого жаркого месяца, °C", site.summer_temperature_c],
        ["Средняя температура воздуха самого холодного месяца, °C", winter],
        ["Скорость ветра, повторяемость превышения которой составляет 5 %, м/с", site.max_wind_m_s],
        ["Среднегодовая роза ветров, %:", None if rose else NOT_GIVEN],
    ]
    if rose:
        rows += [*zip(RHUMBS, rose.percent, strict=True), ["штиль", site.calm_percent]]
    own = [source for source, _ in facts.emitting if source.terrain is not None]
    rows += [[f"Коэффициент рельефа для источника {source.number}", source.terrain] for source in own]
    if sign := facts.footnotes.at_place("Объект", NOX_FACTOR):
        rows.append([f"{NOX_FACTOR}{sign}", site.nox_factor])
    caption = "Метеорологические характеристики, определяющие условия рассеивания"
    return facts_table(caption, rows, "Наименование характеристики")


def _background(facts: Facts) -> Table:
    given, used = facts.snapshot.backgrounds, facts.study.background
    sides = SIDES if any(row.north_mg_m3 is not None for row in given) else {}
    rows: list[Row] = []
    for row in given:
        by_wind = [getattr(row, f"{side}_mg_m3") for side in sides]
        rows.append([row.code, facts.name(row.code), row.mg_m3, *by_wind, row.annual_mg_m3])
        if (own := used.get(row.code)) and own.own_share_removed:
            values = [getattr(own.one_time, side) for side in ("calm", *sides)]
            rounded = [float(f"{value:.4g}") for value in (*values, own.annual_mg_m3)]
            rows.append([None, "в расчёте, без вклада объекта", *rounded])
    heads = (
        [("Разовая", "штиль"), *(("Разовая", label) for label in sides.values())] if sides else [("Разовая",)]
    )
    columns = [CODE, SUBSTANCE, *(Column(head, format="exact") for head in [*heads, ("Среднегодовая",)])]
    sign = facts.footnotes.sign(mark for mark in facts.footnotes.marks_at() if is_background(mark))
    return Table(f"Фоновые концентрации, мг/м³{sign}", columns, rows)
