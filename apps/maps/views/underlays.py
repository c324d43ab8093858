"""Uploading an underlay, and handing its file to the map."""

from pathlib import PureWindowsPath
from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.maps import services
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
            row = services.add_underlay(request.user, site, name, file.read(MOST_BYTES + 1))
        except InputError as error:
            form.add_error("file", str(error))
        else:
            return JsonResponse({"url": row.get_absolute_url()})
    return render(request, "maps/form.html", {"title": "Новая подложка", "form": form, "kind": "upload"})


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
