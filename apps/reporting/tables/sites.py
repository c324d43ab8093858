"""The year of an enterprise: its sites side by side, and the sum of their substances."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from django.urls import reverse

from apps.documents.model import Cell, Column, Row, Table, Total
from apps.inventory.models import Site
from apps.reporting.ledger import Ledger
from apps.reporting.summaries import YearSummary, summarise
from apps.reporting.tables import actuals, fee


def enterprise_tables(
    sites: Sequence[tuple[Site, YearSummary]], year: int, note: str = ""
) -> dict[str, Table]:
    """`note` goes under both, so that it stays with a downloaded one."""
    named = [(site.name, summary.standings, summary.complete) for site, summary in sites]
    tables = {"sites": summaries_table(sites, year), "substances": actuals.summed_table(named, year)}
    return {name: replace(table, note=f"{table.note} {note}".strip()) for name, table in tables.items()}


def sites_table(sites: list[tuple[Site, Ledger]], year: int) -> Table:
    return summaries_table([(site, summarise(ledger, year)) for site, ledger in sites], year)


def summaries_table(sites: Sequence[tuple[Site, YearSummary]], year: int) -> Table:
    rows: list[Row] = []
    mass, rub = Decimal(0), Decimal(0)
    for site, summary in sites:
        name = Cell(site.name, href=f"{reverse('site-reporting', args=[site.pk])}?year={year}")
        if summary.emitted is None:
            rows.append([name, actuals.NO_DATA, actuals.NO_DATA])
            continue
        mass, rub = mass + summary.emitted, rub + (summary.fee or 0)
        remarks = {
            "данные неполные": not summary.complete,
            "нет разрешения": not summary.has_permit,
            f"нет ставки: {', '.join(summary.unrated)}": summary.unrated,
        }
        rows.append(
            [
                name,
                summary.emitted,
                fee.NO_RATE if summary.fee is None else summary.fee,
                ", ".join(standing.code for standing in summary.exceeded),
                "; ".join(text for text, applies in remarks.items() if applies),
            ]
        )
    rows += [Total(["Всего", mass, rub or None])] if mass else []
    columns = [
        Column("Объект", 3),
        actuals.mass_column("Выброшено, т"),
        fee.money_column("Плата, руб."),
        Column("Превышены нормативы веществ", 2),
        Column("Замечания", 2),
    ]
    return Table(f"Выбросы и плата объектов за {year} год", columns, rows)
