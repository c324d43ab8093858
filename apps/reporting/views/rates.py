"""The fee rates in force for an enterprise: the built-in ones, its own, and those proposed to it."""

from collections import defaultdict
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, Role
from apps.common.errors import InputError
from apps.common.text import short_list
from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.models import Site
from apps.reference import names
from apps.reference.services import substances_of
from apps.reporting import rates
from apps.reporting.models import FeeRate
from apps.reporting.proposals import accept_proposals, proposals_for
from apps.reporting.tables import actuals
from apps.reporting.tables.fee import proposals_table
from apps.web.gate import Request
from apps.web.pages import page, report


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
    found = {substance.code for substance in names.search(substances.values(), query)}
    for code in sorted({code for code, _ in (*built_in, *own)}):
        name = substances[code].name if code in substances else ""
        if code in found or query in code:
            acts = _acts([own[code, year] for year in years if (code, year) in own])
            rows.append([code, name, *(cell(code, year) for year in years), acts])
    columns = [
        *actuals.SUBSTANCE,
        *(Column(("Ставка, руб./т", str(year)), format="exact", align="right") for year in years),
        Column("Задано предприятием", 2),
    ]
    offered = proposals_for(enterprise)
    matching = names.search([substances[code] for code in offered], query)
    accept_url = reverse("fee-rate-proposals", args=[enterprise.pk]) if add_url else ""
    tables = {
        "rates": Table("Ставки платы", columns, rows),
        "proposals": proposals_table([offered[one.code] for one in matching], substances, accept_url),
    }
    context = {
        "title": "Ставки платы за выбросы",
        "tab": "rates",
        "add_url": add_url,
        "origin": rates.ORIGIN,
        "proposal_origin": rates.PROPOSAL_ORIGIN,
    }
    return page(request, "reporting/rates.html", context, tables)


def proposals(request: Request, enterprise: Enterprise) -> HttpResponse:
    """Shows the rates proposed for each `code`, and accepts the ticked ones."""
    back_url = _back_url(request, enterprise)
    if request.method == "POST":
        try:
            accepted = accept_proposals(request.user, enterprise, request.POST.getlist("code"))
            messages.success(
                request, f"Приняты ставки: {short_list(accepted)}." if accepted else "Изменений нет."
            )
        except InputError as error:
            report(request, error)
        return redirect(back_url)
    offered, substances = proposals_for(enterprise), substances_of(enterprise)
    chosen = [offered[code] for code in sorted(offered.keys() & set(request.GET.getlist("code")))]
    context = {
        "title": "Предлагаемые ставки",
        "tab": "rates",
        "origin": rates.PROPOSAL_ORIGIN,
        "substances": [substances[proposal.code] for proposal in chosen],
        "may_accept": request.role == Role.ADMINISTRATOR,
        "back_url": back_url,
    }
    return page(
        request, "reporting/proposals.html", context, {"proposals": proposals_table(chosen, substances)}
    )


def _back_url(request: Request, enterprise: Enterprise) -> str:
    """The fee page that the user came from, or else the rates."""
    sites = visible(request.user, Site).filter(enterprise=enterprise).values_list("pk", flat=True)
    if (site := request.GET.get("from_site", "")) in [str(pk) for pk in sites]:
        return f"{reverse('site-fee', args=[site])}?{urlencode({'year': request.GET.get('year', '')})}"
    return reverse("fee-rates", args=[enterprise.pk])


def _acts(rows: list[FeeRate]) -> str:
    years_of = defaultdict(list)
    for row in rows:
        years_of[row.act].append(str(row.year))
    return "; ".join(f"{', '.join(years)}: {act}" for act, years in years_of.items())
