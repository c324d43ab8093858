"""Uploading an underlay, and handing its file to the map."""

import json
from pathlib import PureWindowsPath
from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.common.errors import InputError, located
from apps.dispersion.plan.scans import IMAGE_MARKS, open_scan, orientation_of
from apps.geodesy.world import scan_corners
from apps.inventory.models import Site
from apps.maps import services
from apps.maps.bringing.reading import read_drawing
from apps.maps.files import CONTENT_TYPES, MOST_BYTES
from apps.maps.forms import UploadForm
from apps.maps.models import Underlay
from apps.maps.records import placing
from apps.web.gate import Request


def upload(request: Request, site: Site) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        name = PureWindowsPath(file.name).stem.strip()[:200] or "Подложка"
        try:
            data, ties = _placed(form, site)
            row = services.add_underlay(request.user, site, name, data, **ties)
        except InputError as error:
            form.add_error("file", str(error))
        else:
            return JsonResponse({"url": row.get_absolute_url()})
    context = {"title": "Новая подложка", "form": form, "kind": "upload", "button": "Загрузить"}
    return render(request, "maps/form.html", context)


def _placed(form: UploadForm, site: Site) -> tuple[bytes, dict[str, float]]:
    """A drawing as GeoJSON in the site's metres, or a scan with the two points that its world file gives."""
    data, world = form.cleaned_data["file"].read(MOST_BYTES + 1), form.cleaned_data["world"]
    placer = form.placer(site)
    if world:
        if not data.startswith(IMAGE_MARKS):
            raise InputError("файл привязки подходит только к скану PNG, JPEG, TIFF или BMP")
        with open_scan(data) as scan:
            size = scan.size
            # The file counts the pixels as they are stored, and the map shows them turned upright.
            if ("exif" in scan.info or scan.format == "TIFF") and orientation_of(scan) != 1:
                raise InputError("скан повёрнут пометкой EXIF: привяжите его по двум точкам")
        with located("Файл привязки"):
            a, b = scan_corners(world.read(2000), *size, placer)
        ties = {"a_left_percent": 0, "a_top_percent": 0, "a_x_m": a.real, "a_y_m": a.imag}
        ties |= {"b_left_percent": 100, "b_top_percent": 100, "b_x_m": b.real, "b_y_m": b.imag}
        return data, {name: round(value, 3) for name, value in ties.items()}
    if len(data) > MOST_BYTES or data.startswith((*IMAGE_MARKS, b"%PDF")):
        return data, {}
    drawing = read_drawing(data, whole=True)
    if drawing is None:
        return data, {}
    features, _ = placer.place(drawing)
    lines = [one.vertices for one in features if one.shape == "line"]
    lines += [[*one.vertices, one.vertices[0]] for one in features if one.shape == "outline"]
    if not lines:
        raise InputError("в чертеже нет ни линий, ни многоугольников")
    return json.dumps({"type": "MultiLineString", "coordinates": lines}).encode(), {}


@require_safe
def file(request: Request, underlay: Underlay) -> HttpResponse:
    try:
        data = services.bytes_of(underlay)
    except InputError:
        raise Http404 from None
    return HttpResponse(data, content_type=CONTENT_TYPES[str(underlay.file).rpartition(".")[2]])


def layers_of(site: Site) -> list[dict[str, Any]]:
    """What the script needs to draw each underlay."""
    layers = []
    for row in site.underlays.all():
        layer = {
            "id": row.pk,
            "kind": row.kind,
            "url": reverse("underlay-file", args=[row.pk]),
            "bounds": row.bounds,
            "shown": row.shown,
            "opacity": row.opacity_percent / 100,
        }
        if row.ties:
            corner, step = placing(*row.ties, *row.bounds[2:])
            layer |= {"corner": [corner.real, corner.imag], "step": [step.real, step.imag]}
        layers.append(layer)
    return layers
