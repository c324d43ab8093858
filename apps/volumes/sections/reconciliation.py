"""From the sum of all calculation sheets to the norm table, with every difference named."""

import math
from collections import defaultdict
from dataclasses import dataclass

from apps.common.numbers import t_year
from apps.documents.model import Block, Column, Paragraph, Row, Table
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import CODE, DASH, SUBSTANCE, Numbering, footer, named

APART = "не работают одновременно"


@dataclass
class Balance:
    """One substance in one unit. No term is a remainder, so the terms check each other."""

    sheets: float = 0
    accidents: float = 0
    apart: float = 0  # of equipment that does not run in the worst mode, season and selection of its group
    not_normed: float = 0
    norm: float = 0

    @property
    def agrees(self) -> bool:
        return math.isclose(
            self.sheets, self.accidents + self.apart + self.not_normed + self.norm, rel_tol=1e-9
        )


def balances(facts: Facts) -> dict[str, tuple[Balance, Balance]]:
    """By code: in г/с, and in т/год."""
    found: dict[str, tuple[Balance, Balance]] = defaultdict(lambda: (Balance(), Balance()))
    running: dict[str, float] = defaultdict(float)
    for unit in facts.present_units:
        for one in unit.result.emissions:
            for balance, value in zip(found[one.code], (one.g_s, one.t_year or 0), strict=True):
                balance.sheets += value
                balance.accidents += value if unit.is_accident else 0
            running[one.code] += 0 if unit.is_accident else one.g_s
    for total in facts.totals.substances:
        rate, mass = found[total.code]
        if not math.isclose(running[total.code], total.g_s, rel_tol=1e-12):
            rate.apart = running[total.code] - total.g_s
        if total.code not in facts.normed:
            rate.not_normed, mass.not_normed = total.g_s, total.t_year
    for row in facts.norms.substances:
        if row.normed and row.present.exists:
            rate, mass = found[row.code]
            rate.norm, mass.norm = row.present.g_s, row.present.t_year
    return dict(sorted(found.items()))


def reconciliation(facts: Facts, numbered: Numbering) -> list[Block]:
    found = balances(facts)
    rows: list[Row] = []
    for code, (rate, mass) in found.items():
        rates = [rate.sheets, rate.accidents, rate.apart, rate.not_normed, rate.norm]
        masses = [mass.sheets, mass.accidents, mass.not_normed, mass.norm]
        rows.append([code, facts.name(code), *(value or DASH for value in rates + masses)])
    sheets, accidents, not_normed, norm = (
        sum(getattr(mass, name) for _, mass in found.values())
        for name in ("sheets", "accidents", "not_normed", "norm")
    )
    heads = ["по всем расчётам", "аварийные", APART, "не нормируются", "в нормативах"]
    rate_columns = [Column(("Мощность выброса, г/с", head), format="g_s") for head in heads]
    mass_columns = [
        Column(("Валовый выброс, т/год", head), format="t_year") for head in heads if head != APART
    ]
    columns = [CODE, SUBSTANCE, *rate_columns, *mass_columns]
    sums = (mass or DASH for mass in (sheets, accidents, not_normed, norm))
    rows.append(footer("Всего", columns, mass_columns[0], *sums))
    left_out = [f"{t_year(accidents)} т аварийных выбросов"] if accidents else []
    left_out += [f"{t_year(not_normed)} т/год ненормируемых веществ"] if not_normed else []
    scope = (
        " без оборудования, которое ещё не введено," if any(unit.is_future for unit in facts.units) else ""
    )
    said = (
        f"Расчёты приложения В{scope} дают {t_year(sheets)} т/год"
        + (f", в том числе {' и '.join(left_out)}" if left_out else "")
        + f". В нормативы на существующее положение входит {t_year(norm)} т/год. Мощность выброса в "
        "нормативах взята без аварий и без оборудования, которое в худшем случае не работает: оно "
        "относится к другому режиму или сезону либо стоит в резерве своей группы."
    )
    blocks: list[Block] = [Paragraph(said)]
    if wrong := [code for code, pair in found.items() if not all(balance.agrees for balance in pair)]:
        alarm = (
            f"Есть необъяснённое расхождение по {named(wrong, 'веществу', 'веществам')}: повторите расчёт."
        )
        blocks.append(Paragraph(alarm, bold=True))
    else:
        blocks.append(Paragraph("Других расхождений между инвентаризацией и нормативами нет."))
    note = (
        f"Графа {_sum_of_the_rest(columns, rate_columns)}; графа {_sum_of_the_rest(columns, mass_columns)}."
    )
    caption = "Сверка выбросов на существующее положение"
    return [*blocks, numbered(Table(caption, columns, rows, column_numbers=True, note=note))]


def _sum_of_the_rest(columns: list[Column], block: list[Column]) -> str:
    first = columns.index(block[0]) + 1
    return f"{first} равна сумме граф {first + 1}–{first + len(block) - 1}"
