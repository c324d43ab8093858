"""Gas analyses and liquids, entered once for the enterprise."""

from django.http import Http404, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse

from apps.accounts.models import Enterprise
from apps.inventory.editor.page import edit_inputs
from apps.inventory.forms import MaterialForm
from apps.inventory.models import Material
from apps.methods.shared.materials import MATERIALS
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.resources import confirm_delete, rows_table


def material_list(request: Request, enterprise: Enterprise) -> HttpResponse:
    table = rows_table(Material, enterprise.materials.all(), ["name", "kind", "origin"])
    context = {"title": table.caption, "tab": "materials"}
    return page(request, "inventory/materials.html", context, {"rows": table})


def add(request: Request, enterprise: Enterprise, kind: str) -> HttpResponse:
    if kind not in MATERIALS:
        raise Http404
    return edit(request, Material(enterprise=enterprise, kind=kind))


def edit(request: Request, material: Material) -> HttpResponse:
    back = reverse("material-list", args=[material.enterprise_id])
    title = material.name or f"Новый состав: {material.get_kind_display()}"
    context = {"title": title, "tab": "materials", "back_url": back}
    return edit_inputs(request, material, MaterialForm, _preview, context, then_url=back)


def _preview(material: Material) -> str:
    return render_to_string("inventory/material_check.html", {"warnings": material.warnings()})


def delete(request: Request, material: Material) -> HttpResponse:
    return confirm_delete(
        request, material, reverse("material-list", args=[material.enterprise_id]), "materials"
    )
