"""Reporting on the front pages of a site, an enterprise and a regulator."""

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import mark_safe

from apps.accounts.gate import memberships, visible
from apps.accounts.models import Enterprise, Role
from apps.common.validation import Record
from apps.documents.html import table_html
from apps.inventory.models import Site
from apps.reporting.control import control_counts
from apps.reporting.derived import SiteStore
from apps.reporting.models import Period
from apps.reporting.stored import ledger_of, measurement_records
from apps.reporting.summaries import periods_seen_by, reported_years, site_summaries, summary_of
from apps.reporting.tables.actuals import years_table
from apps.reporting.tables.sites import summaries_table
from apps.reporting.views.chart import chart_html
from apps.reporting.years import usual_year
from apps.web.gate import Request
from apps.web.panels import panel


class YearPanel(Record):
    """What the front page of a site shows. It is stored, since a large site takes a second to read."""

    year: int
    notes: list[str] = []
    chart: str = ""  # HTML, as is `others`; empty while the year has no period
    others: str = ""
    control: dict[str, int] = {}  # how many checks are in each state


@panel("site", 20)
def year_so_far(request: Request, site: Site) -> str:
    name, today = f"front page of {periods_seen_by(request.user, site)}", timezone.localdate()
    shown = SiteStore(site).get(name, YearPanel, lambda _: _year_panel(request, site), today)
    context = {
        **dict(shown),
        "site": site,
        "chart": mark_safe(shown.chart),
        "others": mark_safe(shown.others),
    }
    return render_to_string("reporting/site_panel.html", context, request)


def _year_panel(request: Request, site: Site) -> YearPanel:
    ledger = ledger_of(request.user, site)
    shown = YearPanel(year=usual_year(ledger.years))
    if ledger.permits:
        shown.control = control_counts(ledger.permits, measurement_records(site), timezone.localdate())
    if ledger.actual(shown.year).periods:
        shown.notes = ledger.notes(shown.year)
        shown.chart = chart_html(ledger, shown.year)
        if others := years_table(ledger, shown.year):
            shown.others = table_html(others, caption=False)
    return shown


def sums_of_sites(request: Request, enterprise: Enterprise) -> str:
    """Release 1.0.0 offered this panel. The enterprise's page now has these figures in its table of sites."""
    if not (years := reported_years(request.user, enterprise)):
        return ""
    year = usual_year(years)
    sites = site_summaries(request.user, enterprise, year)
    table = mark_safe(table_html(summaries_table(sites, year), caption=False))
    context = {"enterprise": enterprise, "year": year, "table": table}
    return render_to_string("reporting/enterprise_panel.html", context, request)


@panel("home", 20)
def closed_periods(request: Request, _: None) -> str:
    """Each site's year once, with its closed periods; those with an exceedance come first."""
    watched = memberships(request.user).filter(role=Role.REGULATOR).values("enterprise")
    rows = visible(request.user, Period).filter(site__enterprise__in=watched, closed=True, kind="actual")
    years: dict[tuple[Site, int], list[Period]] = {}
    for period in rows.select_related("site__enterprise").order_by("-year", "site__name", "quarter"):
        years.setdefault((period.site, period.year), []).append(period)
    lines = []
    for (site, year), periods in years.items():
        summary = summary_of(request.user, site, year)
        verdict = {"exceeded": summary.exceeded, "has_permit": summary.has_permit}
        lines.append({"site": site, "year": year, "periods": periods, **verdict})
    lines.sort(key=lambda line: (not line["exceeded"], line["has_permit"]))
    return render_to_string("reporting/home_panel.html", {"lines": lines}, request) if lines else ""
