"""The page on which a site names its coordinate system."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.gate import require_write
from apps.accounts.models import Owned
from apps.common.text import short_list
from apps.geodesy import msk
from apps.geodesy.systems import LARGEST_CONVERGENCE_DEG
from apps.inventory.forms import SystemForm
from apps.inventory.location import degrees_at
from apps.inventory.models import Site
from apps.web.editing import Clash, submit
from apps.web.forms import posted_data
from apps.web.gate import Request


def system_page(request: Request, site: Site) -> HttpResponse:
    require_write(request.user, site)
    # The form writes what was typed into its row, valid or not, so it gets a row of its own.
    form = SystemForm(posted_data(request), instance=Site.objects.get(pk=site.pk))
    outcome = submit(request.user, form) if form.is_bound else None
    if isinstance(outcome, Owned):
        messages.success(request, "Система координат сохранена.")
        return redirect("site-system", site.pk)
    if isinstance(outcome, Clash):
        form = SystemForm(instance=outcome.merged)
    context = {
        "title": "Система координат",
        "tab": "setup",
        "form": form,
        "clash": outcome,
        "row": site,
        "back_url": site.get_absolute_url(),
        "zones": msk.zones(),
        **_standing(site),
    }
    return render(request, "inventory/system.html", context, status=409 if outcome else 200)


def _standing(site: Site) -> dict[str, Any]:
    """Where the stored system puts the site, so that the user can check it against a known place."""
    system = site.coordinate_system
    if system is None:
        return {}
    places = {f"источник {row.number}": (row.x_m, row.y_m) for row in site.sources.exclude(x_m=None)}
    places |= {f"точка «{row}»": (row.x_m, row.y_m) for row in site.points.all()}
    places |= {f"контур «{row}»": tuple(row.points[0]) for row in site.zones.all()}
    degrees = {name: degrees_at(site, *place) for name, place in places.items()}
    warnings = list(system.caveats)
    if outside := [name for name in places if not degrees[name]]:
        warnings.append(
            f"Далеко за пределами этой системы лежат: {short_list(outside)}. Если их координаты заводские, "
            "задайте начало заводской сетки. Если X и Y были внесены наоборот, загрузите координаты заново."
        )
    name = next((name for name in places if degrees[name]), None)
    if name is None:
        return {"warnings": warnings}
    x_m, y_m = (float(value or 0) for value in places[name])
    off = abs((system.azimuth_at(x_m, y_m) - site.axes.turn_deg + 180) % 360 - 180)
    if off > LARGEST_CONVERGENCE_DEG:
        warnings.append(
            f"Север этой системы отклонён на объекте от истинного на {off:.0f}°, и на столько же "
            "повёрнут в расчёте ветер. Вероятно, выбрана не та зона."
        )
    return {"warnings": warnings, "known_place": f"{name} лежит в точке {degrees[name]}"}
