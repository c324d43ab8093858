"""Choosing a method, typing its inputs, and reading its sheet."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from apps.common.errors import InputError
from apps.inventory import records
from apps.inventory.copying import duplicate_equipment
from apps.inventory.editor.page import edit_inputs
from apps.inventory.emissions import equipment_result
from apps.inventory.forms import EquipmentForm
from apps.inventory.mirror import record_of
from apps.inventory.models import Cleaning, Equipment, Source
from apps.inventory.models.equipment import context_of
from apps.inventory.sheets import input_stamps, sheet_html, sheet_table
from apps.inventory.snapshots import equipment_record
from apps.methods.core import all_methods, get_method
from apps.reference.confirmations import confirmed_by
from apps.reference.services import substances_of
from apps.web.editing import nearest_stored
from apps.web.gate import Request
from apps.web.pages import page, report
from apps.web.resources import confirm_delete, rows_table

CLEANING_COLUMNS = [
    "name",
    "code",
    "actual_percent",
    "design_percent",
    "coverage_percent",
    "utilised_percent",
]


def choose_method(request: Request, source: Source) -> HttpResponse:
    context = {"title": "Какое оборудование добавить?", "tab": "sources", "source": source}
    return render(request, "inventory/methods.html", {**context, "methods": all_methods().values()})


def add(request: Request, source: Source, method: str) -> HttpResponse:
    if method not in all_methods():
        raise Http404
    return edit(request, Equipment(source=source, method=method, release=get_method(method).release))


def edit(request: Request, equipment: Equipment) -> HttpResponse:
    method = get_method(equipment.method)
    back = equipment if equipment.pk else equipment.source
    context = {"title": method.title, "method": method, "tab": "sources", "back_url": back.get_absolute_url()}
    return edit_inputs(request, equipment, EquipmentForm, _preview, context, example=method.example)


def _preview(unit: Equipment) -> str:
    site = unit.source.site
    unit.checked(site)
    unit.count, unit.name = unit.count or 1, unit.name or ""
    result = equipment_result(equipment_record(unit), context_of(site))
    return sheet_html(
        result.sheet,
        substances_of(site.enterprise),
        with_inputs=False,
        confirmed=confirmed_by(site.enterprise),
    )


def equipment_page(request: Request, equipment: Equipment) -> HttpResponse:
    site, record = equipment.source.site, equipment_record(equipment)
    method = get_method(equipment.method)
    context = {
        "title": equipment.name,
        "tab": "sources",
        "unit": equipment,
        "method": method,
        "computed_by": method,
    }
    materials = [record_of(records.MaterialRecord, row) for row in site.enterprise.materials.all()]
    tables = {"cleaning": rows_table(Cleaning, equipment.cleaning.all(), CLEANING_COLUMNS)}
    setting = context_of(site)
    try:
        sheet, substances = equipment_result(record, setting).sheet, substances_of(site.enterprise)
        context["computed_by"] = sheet  # an enterprise's own method has a title and a document of its own
        confirmed = confirmed_by(site.enterprise)
        context["sheet"] = sheet_html(sheet, substances, input_stamps(record, materials), confirmed=confirmed)
        tables["sheet"] = sheet_table(sheet, substances, equipment.name, confirmed)
    except InputError as error:
        explained = method.explain(error, equipment.inputs, setting.materials)
        context["problems"] = [problem.text for problem in explained.problems]
    return page(request, "inventory/equipment.html", context, tables)


@require_POST
def duplicate(request: Request, equipment: Equipment) -> HttpResponse:
    try:
        twin = duplicate_equipment(request.user, equipment)
    except InputError as error:
        report(request, error)
        return redirect(nearest_stored(equipment))
    messages.success(request, f"Создана копия: {twin}")
    return redirect("equipment-edit", twin.pk)


def delete(request: Request, equipment: Equipment) -> HttpResponse:
    return confirm_delete(request, equipment, equipment.source.get_absolute_url(), "sources")
