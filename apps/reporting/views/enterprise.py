"""What is above a site: the enterprise's sums and its fee rates."""

from decimal import Decimal
from urllib.parse import urlencode

from django.http import HttpResponse
from django.urls import reverse

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, Role
from apps.documents.model import Cell, Column, Row, Table, Total
from apps.inventory.models import Site
from apps.reference.services import substances_of
from apps.reporting import rates
from apps.reporting.comparison import standings
from apps.reporting.fee import year_fee
from apps.reporting.ledger import Ledger
from apps.reporting.models import FeeRate
from apps.reporting.stored import ledger_of
from apps.reporting.tables import actuals, fee
from apps.reporting.views.year import chosen_year
from apps.web.gate import Request
from apps.web.pages import page


def sums(request: Request, enterprise: Enterprise) -> HttpResponse:
    sites = site_ledgers(request, enterprise)
    years = sorted({year for _, ledger in sites for year in ledger.years})
    year = chosen_year(request, years)
    tables = {
        "sites": sites_table(sites, year),
        "substances": actuals.enterprise_table([(site.name, ledger) for site, ledger in sites], year),
    }
    context = {"title": f"Выбросы предприятия за {year} год", "tab": "sites", "year": year, "years": years}
    return page(request, "reporting/enterprise.html", context, tables)


def site_ledgers(request: Request, enterprise: Enterprise) -> list[tuple[Site, Ledger]]:
    sites = visible(request.user, Site).filter(enterprise=enterprise).select_related("enterprise")
    return [(site, ledger_of(request.user, site)) for site in sites.order_by("name")]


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


def fee_rates(request: Request, enterprise: Enterprise) -> HttpResponse:
    own = {(row.code, row.year): row for row in visible(request.user, FeeRate).filter(enterprise=enterprise)}
    built_in, substances = rates.built_in(), substances_of(enterprise)
    years = sorted({year for _, year in (*built_in, *own)})
    query = request.GET.get("q", "").strip().casefold()
    add_url = reverse("feerate-add", args=[enterprise.pk]) if request.role == Role.ADMINISTRATOR else ""

    def cell(code: str, year: int) -> Cell:
        row = own.get((code, year))
        rate = row or built_in.get((code, year))
        href = row.get_absolute_url() if row else f"{add_url}?{urlencode({'code': code, 'year': year})}"
        return Cell(rate.rub_per_tonne if rate else "—", href=href if add_url else "")

    rows: list[Row] = []
    for code in sorted({code for code, _ in (*built_in, *own)}):
        name = substances[code].name if code in substances else ""
        if query in f"{code} {name}".casefold():
            acts = "; ".join(f"{year}: {own[code, year].act}" for year in years if (code, year) in own)
            rows.append([code, name, *(cell(code, year) for year in years), acts])
    columns = [
        *actuals.SUBSTANCE,
        *(Column(("Ставка, руб./т", str(year)), format="exact", align="right") for year in years),
        Column("Задано предприятием", 2),
    ]
    context = {"title": "Ставки платы за выбросы", "tab": "rates", "add_url": add_url, "origin": rates.ORIGIN}
    return page(request, "reporting/rates.html", context, {"rates": Table("Ставки платы", columns, rows)})
