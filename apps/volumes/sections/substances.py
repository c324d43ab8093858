"""Section 2.4, the substances emitted, and section 3.1, the limits that judge them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from apps.common.text import UNCHECKED
from apps.dispersion.study.rulings import RULE_TEXTS
from apps.documents.model import Block, Bullets, Cell, Column, Group, Paragraph, Row, Section, Table, Total
from apps.inventory.models import Site
from apps.methods.core.sheet import missing_text
from apps.reference.confirmations import SUBSTANCE_FIELDS, TINY_LIMIT, limit_claims
from apps.reference.records import LIMIT_NAMES, Substance
from apps.runs.decision_marks import SITE_RULES
from apps.runs.tables.rows import rate_columns
from apps.runs.tables.rulings import groups_table
from apps.volumes.advice import without_advice
from apps.volumes.footnotes import DOUBT
from apps.volumes.sections import conclusions
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import CODE, DASH, SOURCE, SUBSTANCE, Numbering, centred, footer, remarks

VALUE_NAMES = {**LIMIT_NAMES, "hazard_class": "класс"}


def emitted(facts: Facts) -> Section:
    numbered = Numbering("2.4")
    blocks: list[Block] = [Paragraph(conclusions.substances(facts))]
    if incomplete := conclusions.incomplete(facts):
        blocks += [Paragraph(incomplete, bold=True), Bullets(list(_missing(facts)))]
    if facts.totals.substances:
        blocks += [numbered(_substances(facts)), numbered(_reasons(facts)), *facts.unchecked("normed")]
    if (table := _not_normed(facts)).rows:
        blocks.append(numbered(table))
    if (rulings := groups_table(facts.snapshot, facts.study)).rows:
        said = "Правила, по которым группа суммации рассчитывается или нет, приведены в разделе 3.1."
        blocks += [Paragraph(said), numbered(_with_group_signs(facts, rulings))]
    elif rows := list(_groups(facts)):  # release 1.0.0 stored no rulings
        columns = [CODE, Column("Вещества группы", 5), centred("Коэффициент K"), Column("Примечание", 3)]
        blocks.append(numbered(_with_group_signs(facts, Table("Группы суммации", columns, rows))))
    else:
        blocks.append(Paragraph("Групп суммации выбрасываемые вещества не образуют."))
    return Section("substances", "Перечень загрязняющих веществ", blocks, number="2.4", level=2)


def _missing(facts: Facts) -> Iterator[str]:
    for unit in facts.units:
        for one in unit.result.sheet.missing:
            cause = missing_text(one.code, one.cause)
            said = cause if facts.working else without_advice(cause)
            yield f"ИВ {unit.number} «{unit.record.name}». {said}"


def _substances(facts: Facts) -> Table:
    rows: list[Row] = []
    totals = facts.totals.substances
    for total in totals:
        one = facts.snapshot.substance[total.code]
        limits = [_limit(getattr(one, name)) for name in LIMIT_NAMES]
        name = one.name + _directory_sign(facts, one.code)
        rows.append([one.code, name, *limits, one.hazard_class or "—", total.g_s, total.t_year])
    solid = [total for total in totals if facts.snapshot.substance[total.code].state == "solid"]
    fluid = [total for total in totals if total not in solid]
    columns = [
        CODE,
        SUBSTANCE,
        *(Column(("Норматив, мг/м³", name), format="exact") for name in LIMIT_NAMES.values()),
        Column("Класс опасности", 0.3, align="center", rotated=True),
        *(rates := rate_columns("Суммарный выброс")),
    ]
    for label, part in (("Всего веществ", totals), ("твёрдых", solid), ("жидких и газообразных", fluid)):
        sums = [sum(total.g_s for total in part), sum(total.t_year for total in part)]
        rows.append(footer(f"{label}: {len(part)}", columns, rates[0], *sums))
    note = (
        "В г/с по веществу сложены только источники, работающие одновременно. Аварийные выбросы не включены. "
        + facts.signed(f"Деление на твёрдые и прочие вещества дано по справочнику программы ({UNCHECKED}).")
    )
    caption = "Перечень загрязняющих веществ, выбрасываемых в атмосферу"
    return Table(caption, columns, rows, column_numbers=True, note=note)


def _limit(value: float | None) -> Cell | float:
    if value is None:
        return DASH
    return Cell(value, "significant") if value < TINY_LIMIT else value


def _directory_sign(facts: Facts, code: str) -> str:
    return facts.footnotes.at_place(
        f"Вещество {code}", *SUBSTANCE_FIELDS.values(), "Состояние", "Нормируется"
    )


def _with_group_signs(facts: Facts, table: Table) -> Table:
    """A group's code stands first in its row, and its members second."""
    rows = [
        [row[0], f"{row[1]}{facts.footnotes.at_place(f'Группа суммации {row[0]}')}", *row[2:]]
        for row in table.rows
        if not isinstance(row, Group | Total)
    ]
    return replace(table, rows=rows)


def _reasons(facts: Facts) -> Table:
    codes = defaultdict(list)
    for row in facts.norms.substances:
        codes[not row.normed, row.reason].append(row.code)
    rows = [
        ["не нормируется" if left_out else "нормируется", reason, ", ".join(own)]
        for (left_out, reason), own in sorted(codes.items())
    ]
    columns = [Column("Решение"), Column("Основание", 3), Column("Коды веществ", 4)]
    return Table("Выбор нормируемых веществ", columns, rows)


def _not_normed(facts: Facts) -> Table:
    left_out = [row for row in facts.norms.sources if not row.normed and row.present.exists]
    rows: list[Row] = []
    for row in sorted(left_out, key=lambda row: (row.source, row.code)):
        name = facts.snapshot.source[row.source].name
        rows.append([row.source, name, row.code, facts.name(row.code), row.present.g_s, row.present.t_year])
    columns = [SOURCE, Column("Наименование источника", 4), CODE, SUBSTANCE, *rate_columns("Выброс")]
    if rows:
        rows.append(footer("Всего", columns, columns[-1], sum(row.present.t_year for row in left_out)))
    return Table("Выбросы веществ, не подлежащих нормированию", columns, rows)


def _groups(facts: Facts) -> Iterator[Row]:
    skipped = {group.code: group.reason for group in facts.study.skipped_groups}
    for group in facts.snapshot.groups or []:
        if group.code in facts.study.fields or group.code in skipped:
            reason = f"не рассчитана: {skipped[group.code]}" if group.code in skipped else ""
            members = "; ".join(map(facts.coded, group.members))
            yield [group.code, members, group.factor, reason]


def criteria(facts: Facts) -> Section:
    rule = (
        "Критерии качества воздуха — предельно допустимые концентрации: максимальная разовая (ПДК м.р.), "
        "среднесуточная (ПДК с.с.) и среднегодовая (ПДК с.г.). Для вещества без ПДК м.р. разовая "
        "концентрация сравнивается с ОБУВ; без ПДК с.г. среднегодовая сравнивается с ПДК с.с.\n"
        "Концентрация с учётом фона не должна превышать 1 ПДК на границе СЗЗ, за её пределами и в жилой зоне "
        "и 0,8 ПДК в зонах отдыха. Если СЗЗ нет, норматив действует от границы площадки. Для группы суммации "
        "тому же условию отвечает сумма долей ПДК её веществ, делённая на коэффициент K."
    )
    numbered = Numbering("3.1")
    blocks: list[Block] = [Paragraph(rule)]
    codes = sorted({emission.code for unit in facts.units for emission in unit.result.emissions})
    if rows := _origins(facts, [facts.snapshot.substance[code] for code in codes]):
        columns = [Column("Откуда взяты значения", 3), Column("Вещества и значения", 5)]
        blocks.append(numbered(Table("Происхождение гигиенических нормативов", columns, rows), "origins"))
    blocks.append(numbered(_rules(facts)))
    unjudged = (f"{facts.coded(one.code)}: {one.reason}." for one in facts.study.unjudged)
    blocks += remarks("Не оценены по гигиеническим нормативам:", unjudged)
    return Section("criteria", "Критерии качества атмосферного воздуха", blocks, number="3.1", level=2)


def _rules(facts: Facts) -> Table:
    """In the words of the site's form, where each rule is chosen and its evidence is stated."""
    rows: list[Row] = []
    for name in SITE_RULES:
        field: Any = Site._meta.get_field(name)
        chosen = [mark for mark in facts.footnotes.marks_at() if mark.what == field.verbose_name]
        taken = dict(field.choices)[getattr(facts.site, name)] + facts.footnotes.sign(chosen)
        if chosen:
            # The sign is that of the same rule among the dispersion's assumptions.
            sign = facts.footnotes.rule(DOUBT.sub("", RULE_TEXTS[name]))
            rule = f"{DOUBT.sub('', field.help_text).rstrip('.')}{sign}."
        else:
            rule = field.help_text if facts.working else "Принят более строгий вариант."
        rows.append([field.verbose_name, taken, rule])
    columns = [Column("Случай", 3), Column("Принято", 2), Column("Правило и его основание", 6)]
    return Table("Правила учёта фона, групп суммации и средних концентраций", columns, rows)


def _origins(facts: Facts, substances: list[Substance]) -> list[Row]:
    values: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for one in substances:
        for field, label in VALUE_NAMES.items():
            if getattr(one, field) is not None:
                values[_origin(facts, one, field)][label].append(one.code)
    return [
        [text, "\n".join(f"{label}: {', '.join(codes)}" for label, codes in by_label.items())]
        for text, by_label in sorted(values.items())
    ]


def _origin(facts: Facts, substance: Substance, field: str) -> str:
    origin, claim = substance.origins.get(field), limit_claims(substance).get(field)
    if origin is None:
        return "исходные данные объекта"
    if claim and (confirmation := facts.footnotes.confirmed.get(claim.key)):
        return f"{confirmation.document} (сверено предприятием)"
    if origin.kind == "enterprise":
        return f"{origin.mark}: {origin.text}"
    if origin.is_doubtful and not facts.working:
        return f"справочник программы; см. приложение {facts.annex('marks')[-1]}"
    return origin.text
