"""What would change, shown before it does: a period's masses and data, and a frozen fee."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from apps.common.numbers import exact
from apps.documents.model import Cell, Column, Row, Table, Total, Value
from apps.reference.records import Substance
from apps.reporting.entry_table import IDLE, Line
from apps.reporting.fee import Fee, current_basis, current_fee, fee_basis, year_fee
from apps.reporting.ledger import Ledger
from apps.reporting.paper_norms import norm_changes
from apps.reporting.questions import stray_label
from apps.reporting.records import FeeBasis, Outcome
from apps.reporting.reopening import Drift, emitted_by
from apps.reporting.tables.actuals import NO_DATA, SUBSTANCE, mass_column
from apps.reporting.tables.fee import amount, money_column
from apps.reporting.tables.permits import substance_name


def drifts_table(drifts: Sequence[Drift], substances: Mapping[str, Substance]) -> Table:
    rows: list[Row] = []
    for drift in drifts:
        old, new = drift
        about = old or new
        assert about
        before, after = emitted_by(old), emitted_by(new)
        pairs = sorted({*before, *after})
        changed = [pair for pair in pairs if not math.isclose(before.get(pair, 0), after.get(pair, 0))]
        for source, code in changed or pairs or [(about.source, "")]:
            masses = [_mass(one, own.get((source, code))) for one, own in ((old, before), (new, after))]
            rows.append([source, about.name, code, substance_name(substances, code), *masses, _cause(drift)])
    columns = [
        Column("Источник"),
        Column("Оборудование", 3),
        *SUBSTANCE,
        mass_column("Выброс, т", "сохранённый"),
        mass_column("Выброс, т", "по сегодняшней инвентаризации"),
        Column("Что изменилось", 3),
    ]
    return Table("Отличия от сегодняшней инвентаризации", columns, rows)


def _mass(outcome: Outcome | None, mass: float | None) -> Value:
    if outcome and not outcome.known:
        return NO_DATA
    return "—" if mass is None else mass


def _cause(drift: Drift) -> str:
    if drift.kept is None:
        return "оборудование добавлено: понадобятся его данные"
    if drift.today is None:
        return "оборудование удалено"
    if not drift.today.known:
        return "внесённые данные больше не подходят к оборудованию"
    if drift.kept.accident != drift.today.accident:
        return "выброс стал аварийным" if drift.today.accident else "выброс больше не аварийный"
    return "очистка, количество или данные оборудования"


def entry_changes_table(before: Sequence[Line], after: Sequence[Line]) -> Table:
    rows: list[Row] = []
    stored = {line.id: line for line in before}
    for new in after:
        old, asked = stored[new.id], {question.key: question for question in new.asked}
        if old.idle != new.idle:
            rows.append(
                [new.source, new.name, IDLE, *("да" if one.idle else "нет" for one in (old, new)), ""]
            )
        for key in {**old.inputs, **new.inputs}:
            values = [old.inputs.get(key), new.inputs.get(key)]
            if key not in asked:
                if values[1] is None:
                    rows.append(
                        [
                            new.source,
                            new.name,
                            f"Нет в инвентаризации: {stray_label(key)}",
                            str(values[0]),
                            "—",
                            "",
                        ]
                    )
            elif values[0] != values[1]:
                shown = [asked[key].shown(value) or "—" for value in values]
                rows.append([new.source, new.name, asked[key].title, *shown, asked[key].unit])
    heads = [Column("Источник"), Column("Оборудование", 3), Column("Величина", 4)]
    return Table("Изменения", [*heads, Column("Сейчас"), Column("Станет"), Column("Единица")], rows)


def fee_changes_table(ledger: Ledger, year: int) -> Table:
    """The frozen fee beside today's, for the substances in which they differ."""
    fees = [year_fee(ledger, year), current_fee(ledger, year)]
    by_code: dict[str, list[Fee]] = defaultdict(lambda: [Fee(year, []), Fee(year, [])])
    for side, fee in enumerate(fees):
        for charge in fee.charges:
            by_code[charge.code][side].charges.append(charge)

    def amounts(before: Fee, after: Fee) -> list[Value]:
        return [amount(before), amount(after), (after.total or Decimal(0)) - (before.total or Decimal(0))]

    rows: list[Row] = [
        [code, ledger.substance(code).name, *amounts(before, after)]
        for code, (before, after) in sorted(by_code.items())
        if before.total != after.total
    ]
    rows.append(Total([Cell("Вся плата", span=2), *amounts(*fees)]))
    heads = ("зафиксированная", "после пересчёта", "разница")
    columns = [*SUBSTANCE, *(money_column("Плата, руб.", head) for head in heads)]
    return Table(f"Пересчёт платы за {year} год", columns, rows)


def basis_changes(ledger: Ledger, year: int) -> list[str]:
    """In what today's category, permits, rates and coefficients differ from the frozen ones."""
    old, new = fee_basis(ledger, year), current_basis(ledger, year)
    before, after = dict(_facts(old)), dict(_facts(new))
    found = [
        f"{name}: было {before.get(name, 'не задано')}, стало {after.get(name, 'не задано')}"
        for name in {**before, **after}
        if before.get(name) != after.get(name)
    ]
    earlier = {permit.number: permit.norms for permit in old.permits}
    for permit in new.permits:
        if permit.number in earlier and norm_changes(earlier[permit.number], permit.norms):
            found.append(f"Разрешение № {permit.number}: исправлены нормативы")
    return found


def _facts(basis: FeeBasis) -> Iterator[tuple[str, str]]:
    yield "Категория объекта", basis.category
    for permit in basis.permits:
        yield f"Разрешение № {permit.number}", f"с {permit.start:%d.%m.%Y} по {permit.end:%d.%m.%Y}"
    for rate in basis.rates:
        yield f"Ставка за вещество {rate.code}", f"{exact(float(rate.rub_per_tonne))} руб./т"
    for extra in basis.coefficients:
        scope = [extra.source and f"источник {extra.source}", extra.code and f"вещество {extra.code}"]
        yield ", ".join(filter(None, [f"Коэффициент «{extra.name}»", *scope])), exact(float(extra.value))
