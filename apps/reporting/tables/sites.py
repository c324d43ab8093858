"""The emissions and the fee of an enterprise's sites, side by side."""

from decimal import Decimal

from django.urls import reverse

from apps.documents.model import Cell, Column, Row, Table, Total
from apps.inventory.models import Site
from apps.reporting.comparison import standings
from apps.reporting.fee import year_fee
from apps.reporting.ledger import Ledger
from apps.reporting.tables import actuals, fee


def sites_table(sites: list[tuple[Site, Ledger]], year: int) -> Table:
    rows: list[Row] = []
    mass, rub = Decimal(0), Decimal(0)
    for site, ledger in sites:
        name = Cell(site.name, href=f"{reverse('site-reporting', args=[site.pk])}?year={year}")
        actual, charged = ledger.actual(year), year_fee(ledger, year)
        if not actual.by_code:
            rows.append([name, actuals.NO_DATA, actuals.NO_DATA])
            continue
        emitted = sum(actual.by_code.values(), Decimal(0))
        mass, rub = mass + emitted, rub + (charged.total or 0)
        remarks = {
            "данные неполные": not actual.complete,
            "нет разрешения": not ledger.limits(year).permits,
            f"нет ставки: {', '.join(charged.unrated)}": charged.unrated,
        }
        over = ", ".join(one.code for one in standings(ledger, year) if one.exceeded)
        rows.append([name, emitted, fee.amount(charged), over, "; ".join(k for k, v in remarks.items() if v)])
    rows += [Total(["Всего", mass, rub or None])] if mass else []
    columns = [
        Column("Объект", 3),
        actuals.mass_column("Выброшено, т"),
        fee.money_column("Плата, руб."),
        Column("Превышены нормативы веществ", 2),
        Column("Замечания", 2),
    ]
    return Table(f"Выбросы и плата объектов за {year} год", columns, rows)
