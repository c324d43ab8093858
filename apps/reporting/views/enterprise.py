"""The year of an enterprise, summed over its sites."""

from django.http import HttpResponse

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise
from apps.inventory.models import Site
from apps.reporting.ledger import Ledger
from apps.reporting.stored import ledger_of
from apps.reporting.tables import actuals
from apps.reporting.tables.sites import sites_table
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
