"""One source, with what its equipment emits now."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.common.errors import InputError
from apps.documents.model import Cell, Column, Table
from apps.inventory.copying import duplicate_source
from apps.inventory.models import Equipment, Source
from apps.inventory.models.equipment import RELEASES
from apps.inventory.snapshots import source_snapshot
from apps.inventory.tables import mouths_table
from apps.inventory.totals import SourceResult, compute_totals
from apps.methods.core import get_method
from apps.reference.records import Substance
from apps.web.gate import Request
from apps.web.pages import page, report
from apps.web.panels import panels


def source_page(request: Request, source: Source) -> HttpResponse:
    snapshot = source_snapshot(source)
    context = {"title": f"Источник {source}", "tab": "sources", "source": source}
    tables = {"equipment": _equipment_table(list(source.equipment.all()))}
    try:
        totals = compute_totals(snapshot)
    except InputError as error:
        context["problems"] = [str(problem) for problem in error.problems]
    else:
        (result,) = totals.sources
        context["warnings"] = totals.warnings
        context["gaps"] = _gaps(source, result)
        tables |= {"emissions": _emissions_table(result, snapshot.substance), "mouths": mouths_table(result)}
    context["panels"] = panels(request, "source", source)
    return page(request, "inventory/source.html", context, tables)


@require_POST
def duplicate(request: Request, source: Source) -> HttpResponse:
    try:
        twin = duplicate_source(request.user, source)
    except InputError as error:
        report(request, error)
        return redirect(source)
    messages.success(request, f"Создана копия: источник {twin}. Проверьте его название и координаты.")
    return redirect(reverse("source-edit", args=[twin.pk]))


def _gaps(source: Source, result: SourceResult) -> list[str]:
    """What dispersion lacks. A method may give the mouth, so that is judged only once there is equipment."""
    mouths = [variant.mouth for variant in result.variants + result.accidents]
    gaps = {
        "Не задана высота: без неё объект не рассчитать.": any(mouth.height_m is None for mouth in mouths),
        "Не заданы координаты: без них объект не рассчитать.": source.x_m is None,
        "Не задан размер устья: расход газа от оборудования не учтён, струя считается без подъёма.": any(
            "flow_m3_s" in mouth.computed and mouth.flow_m3_s is None for mouth in mouths
        ),
    }
    return [text for text, applies in gaps.items() if applies and source.active]


def _equipment_table(units: list[Equipment]) -> Table:
    heads = ["Наименование", "Методика", "Количество", "Вид выброса", "Режимы"]
    return Table(
        "Оборудование",
        [Column(head, format="integer") for head in ["№", *heads]],
        [
            [
                unit.number,
                Cell(unit.name, href=unit.get_absolute_url()),
                get_method(unit.method).title,
                unit.count,
                RELEASES[unit.release],
                ", ".join(unit.modes) or "все",
            ]
            for unit in units
        ],
    )


def _emissions_table(result: SourceResult, substances: dict[str, Substance]) -> Table:
    return Table(
        "Выбросы источника",
        [Column("Код"), Column("Вещество", 4), Column("г/с", format="g_s"), Column("т/год", format="t_year")],
        [[e.code, substances[e.code].name, e.g_s, e.t_year] for e in result.emissions],
        note="Г/с — в худшем из режимов, т/год — сумма. Аварийные выбросы сюда не входят.",
    )
