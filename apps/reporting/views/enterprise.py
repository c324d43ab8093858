"""The year of an enterprise, summed over its sites."""

from django.http import HttpResponse

from apps.accounts.gate import limit_note
from apps.accounts.models import Enterprise
from apps.inventory.models import Site
from apps.inventory.real_sites import real_sites
from apps.reporting.ledger import Ledger
from apps.reporting.stored import ledger_of
from apps.reporting.summaries import reported_years, site_summaries
from apps.reporting.tables.sites import enterprise_tables
from apps.reporting.views.year import chosen_year
from apps.web.gate import Request
from apps.web.pages import page


def sums(request: Request, enterprise: Enterprise) -> HttpResponse:
    years = reported_years(request.user, enterprise)
    year = chosen_year(request, years)
    sites = site_summaries(request.user, enterprise, year)
    tables = enterprise_tables(sites, year, limit_note(request.user, enterprise))
    context = {"title": f"Выбросы предприятия за {year} год", "tab": "sites", "year": year, "years": years}
    return page(request, "reporting/enterprise.html", context, tables)


def site_ledgers(request: Request, enterprise: Enterprise) -> list[tuple[Site, Ledger]]:
    """Reads every site whole. A page that lists many sites takes `site_summaries`."""
    sites = real_sites(request.user).filter(enterprise=enterprise).select_related("enterprise")
    return [(site, ledger_of(request.user, site)) for site in sites.order_by("name")]
