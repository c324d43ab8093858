"""Imports a source table, an Интеграл file or a method's template into a site: all of it or nothing."""

from django.db import transaction
from django.db.models import Q

from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError
from apps.exchange.importing.plan import Plan
from apps.exchange.importing.saving import save_plan
from apps.exchange.importing.sources import METHOD, plan_sources
from apps.exchange.importing.units import plan_units
from apps.exchange.tables.destination import Destination
from apps.exchange.tables.files import sheets_of
from apps.exchange.tables.findings import Choices, Findings
from apps.exchange.tables.sources import read_sources
from apps.exchange.tables.template_reading import read_template, template_method
from apps.inventory.models import Site
from apps.methods.core import all_methods
from apps.reference.services import substances_of

__all__ = ["Choices", "Plan", "import_table", "preview_import"]


def preview_import(
    user: User, site: Site, data: bytes, name: str, choices: Choices | None = None, origin: str = ""
) -> Plan:
    """Writes nothing. Raises InputError only if the file cannot be opened; all else is in `plan.findings`.

    Pasted text is `text.encode()`. `origin` names the document behind the emissions; by default, the file.
    """
    require_write(user, site)
    choices = choices or Choices()
    sheets, known = sheets_of(data), substances_of(site.enterprise)
    plan = Plan(site, Findings(choices.answers), sheets=[sheet.name for sheet in sheets])
    plan.method = template_method(sheets)
    if plan.method:
        plan_units(plan, plan.method, read_template(sheets, plan.method, known, plan.findings), known)
    else:
        table = read_sources(sheets, known, choices, plan.findings, _destination(site))
        plan.layout, plan.kind, plan.description = table.layout, table.kind, table.description
        plan_sources(plan, table, ", ".join(filter(None, [origin, name])))
    return plan


def _destination(site: Site) -> Destination:
    heated = site.sources.filter(
        Q(temperature_c__isnull=False) | Q(equipment__method__in=all_methods().keys() - {METHOD})
    )
    return Destination(site.axes, site.coordinate_system, set(heated.values_list("number", flat=True)))


@transaction.atomic
def import_table(
    user: User,
    site: Site,
    data: bytes,
    name: str,
    choices: Choices | None = None,
    origin: str = "",
    *,
    fingerprint: str | None = None,
) -> Plan:
    """Raises InputError with every fault and open question, or if a preview's `fingerprint` is stale."""
    # Imports into one site take turns, so that a double click finds the first one's rows.
    site = (
        Site.objects.select_for_update(of=["self"], no_key=True).select_related("enterprise").get(pk=site.pk)
    )
    plan = preview_import(user, site, data, name, choices, origin)
    plan.findings.require_clear()
    if fingerprint is not None and fingerprint != plan.fingerprint and plan.lines:
        raise InputError("после предпросмотра данные изменились; проверьте изменения ещё раз")
    save_plan(user, plan, f"импорт: {name}")
    return plan
