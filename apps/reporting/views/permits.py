"""A permit's page, and the control of its norms."""

from urllib.parse import urlencode

from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from apps.accounts.gate import visible
from apps.inventory.mirror import record_of
from apps.inventory.models import Site
from apps.inventory.records import SiteRecord
from apps.norming.choices import TERMS
from apps.reference.services import substances_of
from apps.reporting.control import Duty, control_counts, duties, missed_checks
from apps.reporting.limits import permit_norms
from apps.reporting.models import Measurement, Permit
from apps.reporting.paper_norms import norm_changes
from apps.reporting.permits import permit_doubts
from apps.reporting.records import MeasurementRecord
from apps.reporting.stored import ledger_of
from apps.reporting.tables.control import log_table, missed_table, permit_schedule_table, schedule_table
from apps.reporting.tables.permits import changes_table, paper_table
from apps.web.gate import Request
from apps.web.pages import page


def permit_page(request: Request, permit: Permit) -> HttpResponse:
    norms, substances = permit.parsed_norms(), substances_of(permit.site.enterprise)
    tables = {
        "norms": paper_table(norms, substances, TERMS[record_of(SiteRecord, permit.site).terms]),
        "schedule": permit_schedule_table(norms, substances),
    }
    if norms.corrected and permit.run:
        changes = norm_changes(permit_norms(permit.run.norms), norms)
        tables["changes"] = changes_table(changes, substances, "В расчёте", "В разрешении")
    context = {
        "title": str(permit),
        "tab": "reporting",
        "permit": permit,
        "norms": norms,
        "notes": permit_doubts(permit, norms) if norms.lines else [],
    }
    return page(request, "reporting/permit.html", context, tables)


def control(request: Request, site: Site) -> HttpResponse:
    ledger, today = ledger_of(request.user, site), timezone.localdate()
    rows = visible(request.user, Measurement).filter(site=site).select_related("source")
    logged = [
        (record_of(MeasurementRecord, row, source=row.source.number), row.get_absolute_url()) for row in rows
    ]
    records = [record for record, _ in logged]
    due = duties(ledger.permits, records, today)
    sources = dict(site.sources.values_list("number", "pk"))
    add_url = reverse("measurement-add", args=[site.pk])

    def link(duty: Duty) -> str:
        source = sources.get(duty.line.source)
        return f"{add_url}?{urlencode({'source': source, 'code': duty.line.code})}" if source else ""

    context = {
        "title": "Контроль нормативов",
        "tab": "reporting",
        "add_url": add_url,
        "counts": control_counts(ledger.permits, records, today),
    }
    tables = {
        "schedule": schedule_table(ledger, due, today, link),
        "missed": missed_table(ledger, missed_checks(ledger.permits, records, today)),
        "log": log_table(ledger, logged),
    }
    return page(request, "reporting/control.html", context, tables)
