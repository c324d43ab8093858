"""What is entered once for the enterprise: gases, liquids, vehicle classes, turbine types and own methods."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.http import Http404, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse

from apps.accounts.models import Enterprise
from apps.common.text import short_list
from apps.inventory import consequences  # noqa: F401  (it registers its rules)
from apps.inventory.editor.forms import InputsForm
from apps.inventory.editor.page import edit_inputs
from apps.inventory.forms import MaterialForm
from apps.inventory.models.materials import Material, calculated_rows, user_name
from apps.methods.own.computing import EXAMPLE_DEFINITION
from apps.methods.own.definition import OwnMethod
from apps.methods.shared.materials import MATERIALS
from apps.methods.turbines.own_unit import EXAMPLE_TYPE
from apps.methods.vehicles.example import SMALL_BUS
from apps.web.forms import row_form
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.resources import confirm_delete, rows_table

SHOWN_USERS = 20


class KindPage(NamedTuple):
    """How the pages speak of one kind of material."""

    add: str
    new: str
    purpose: str
    example: Mapping[str, Any] | None = None


KIND_PAGES = {
    "gas": KindPage("Добавить газ", "Новый состав: газ", "Состав по паспорту или протоколу анализа."),
    "liquid": KindPage("Добавить жидкость", "Новый состав: жидкость", "Свойства жидкости и состав её паров."),
    "vehicle": KindPage(
        "Добавить класс машин",
        "Новый класс машин",
        "Удельные выбросы одной машины, для стоянок, гаражей и проездов.",
        SMALL_BUS,
    ),
    "turbine": KindPage(
        "Добавить тип ГТУ",
        "Новый тип газотурбинного агрегата",
        "Выбросы и выхлоп при разной нагрузке, по паспорту или испытаниям.",
        EXAMPLE_TYPE,
    ),
    "method": KindPage(
        "Добавить свою методику",
        "Новая методика предприятия",
        "Величины, коэффициенты веществ и формулы для оборудования, которому не нашлось методики.",
        EXAMPLE_DEFINITION,
    ),
}
# The kinds other than compositions name their document among their inputs.
NamedOnlyForm = row_form(Material, [("Запись справочника", ["name"])], InputsForm)


def material_list(request: Request, enterprise: Enterprise) -> HttpResponse:
    users = defaultdict(list)
    for row in calculated_rows(enterprise.pk, request.user):
        for name in row.material_names():
            users[name].append(str(row))
    columns: list[Any] = [
        "name",
        "kind",
        ("Откуда взяты данные", lambda material: material.origin),
        ("Где используется", lambda material: short_list(users[material.name], 3)),
    ]
    table = rows_table(Material, enterprise.materials.all(), columns)
    context = {"title": table.caption, "tab": "materials", "kinds": KIND_PAGES}
    return page(request, "inventory/materials.html", context, {"rows": table})


def add(request: Request, enterprise: Enterprise, kind: str) -> HttpResponse:
    """With ?copy=NAME the form starts as a copy of that material."""
    if kind not in MATERIALS:
        raise Http404
    material = Material(enterprise=enterprise, kind=kind)
    for original in enterprise.materials.filter(kind=kind):
        if original.name == request.GET.get("copy"):
            material.name = f"{original.name[:190]} (копия)"
            material.origin, material.inputs = original.origin, original.inputs
    return edit(request, material)


def edit(request: Request, material: Material) -> HttpResponse:
    back, words = reverse("material-list", args=[material.enterprise_id]), KIND_PAGES[material.kind]
    context = {"title": words.new, "intro": words.purpose, "tab": "materials", "back_url": back}
    if material.pk:
        add_url = reverse("material-add", args=[material.enterprise_id, material.kind])
        context |= {"title": material.name, "copy_url": f"{add_url}?{urlencode({'copy': material.name})}"}
    form = MaterialForm if material.is_composition else NamedOnlyForm
    return edit_inputs(request, material, form, _preview, context, example=words.example, then_url=back)


def _preview(material: Material) -> str:
    inputs = material.check_inputs()
    context: dict[str, Any] = {"warnings": material.warnings()}
    if isinstance(inputs, OwnMethod):
        context["formulas"] = inputs.printed_formulas()
    stored = Material.objects.filter(pk=material.pk).first()
    effects = material.effects(stored) if stored else []
    context["changed"] = short_list(f"«{user}»" for user, changes in effects if changes)
    check = render_to_string("inventory/material_check.html", context)
    if not effects:
        return check
    effects.sort(key=lambda effect: not effect[1])
    users = [(user_name(user), user.get_absolute_url(), changes) for user, changes in effects[:SHOWN_USERS]]
    shown = {"users": users, "more": len(effects) - len(users)}
    return check + render_to_string("inventory/material_users.html", shown)


def delete(request: Request, material: Material) -> HttpResponse:
    return confirm_delete(
        request, material, reverse("material-list", args=[material.enterprise_id]), "materials"
    )
