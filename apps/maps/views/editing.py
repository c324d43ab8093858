"""The forms that open beside the map, and dragging. A saved change is answered in JSON, a form in HTML."""

from collections.abc import Callable

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.inventory.models import ControlPoint, Site, Source, Zone
from apps.maps import services
from apps.maps.forms import ROW_FORMS, MoveForm
from apps.maps.models import Underlay
from apps.maps.views.asking import cleaned
from apps.web.editing import Clash, clash, submit
from apps.web.forms import posted_data
from apps.web.gate import Request

NEW = {"source": "Новый источник", "controlpoint": "Новая контрольная точка", "zone": "Новый контур"}


def add_view(model: type[Source | Zone | ControlPoint]) -> Callable[..., HttpResponse]:
    def add(request: Request, site: Site) -> HttpResponse:
        return edit(request, row=model(site=site))

    return add


def edit(request: Request, **rows: Owned) -> HttpResponse:
    (row,) = rows.values()
    require_write(request.user, row)
    name = str(row._meta.model_name)
    kind = row.kind if isinstance(row, Underlay) else name
    title = f"{row._meta.verbose_name}: {row}" if row.pk else NEW[name]
    form = ROW_FORMS[kind](posted_data(request), instance=row)
    outcome = submit(request.user, form) if form.is_bound else None
    if isinstance(outcome, Owned):
        # A source emits nothing until it has equipment, so the map offers that next.
        bare = isinstance(outcome, Source) and not outcome.equipment.exists()
        return JsonResponse({"equipment": reverse("equipment-choose", args=[outcome.pk])} if bare else {})
    if isinstance(outcome, Clash):
        form = ROW_FORMS[kind](instance=outcome.merged)
    context = {"title": title, "form": form, "row": row, "kind": kind, "clash": outcome}
    if row.pk and name != "source":  # a source takes its equipment along, so it has a page that says so
        context["delete_url"] = reverse(f"{name}-map-delete", args=[row.pk])
    return render(request, "maps/form.html", context, status=409 if outcome else 200)


@require_POST
def move(request: Request, **rows: services.Movable) -> HttpResponse:
    (row,) = rows.values()
    try:
        place = cleaned(MoveForm(request.POST))
        services.move(request.user, row, place["version"], place["x"], place["y"])
    except InputError as error:
        return JsonResponse({"error": f"Перемещение не сохранено: {error.text}"}, status=400)
    except writes.Conflict as conflict:
        return _told(row, conflict, "Перемещение не сохранено")
    return JsonResponse({"version": row.version})


@require_POST
def delete(request: Request, **rows: Owned) -> HttpResponse:
    (row,) = rows.values()
    seen = request.POST.get("seen_version", "")
    row.version = int(seen) if seen.isdecimal() and len(seen) < 10 else row.version
    try:
        writes.delete(request.user, row)
    except InputError as error:
        return JsonResponse({"error": f"Не удалено: {error.text}"}, status=400)
    except writes.Conflict as conflict:
        return _told(row, conflict, "Не удалено")
    return JsonResponse({})


def _told(row: Owned, conflict: writes.Conflict, what: str) -> HttpResponse:
    authors = ", ".join(clash(row, conflict.stored).authors)
    who = f"другой пользователь ({authors})" if authors else "другой пользователь"
    return JsonResponse({"error": f"{what}: запись только что изменил {who}. Карта обновлена."}, status=409)
