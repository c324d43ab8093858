"""The fee rates in force for an enterprise: the built-in ones and its own."""

from urllib.parse import urlencode

from django.http import HttpResponse
from django.urls import reverse

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, Role
from apps.documents.model import Cell, Column, Row, Table
from apps.reference.services import substances_of
from apps.reporting import rates
from apps.reporting.models import FeeRate
from apps.reporting.tables import actuals
from apps.web.gate import Request
from apps.web.pages import page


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
