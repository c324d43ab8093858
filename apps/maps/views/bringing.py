"""The forms beside the map that add many things at once: a file's places, and the sanitary zone."""

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods
from pydantic import ValidationError

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.common.errors import InputError
from apps.common.text import capital
from apps.geodesy.features import FeatureFile
from apps.inventory.models import Site
from apps.maps import services
from apps.maps.bringing.forms import MOST_FEATURES, FeatureRolesForm, PlacesFileForm
from apps.maps.bringing.saving import save_features
from apps.maps.forms import SanitaryForm
from apps.web.forms import posted_data
from apps.web.gate import Request


@require_http_methods(["GET", "HEAD", "POST"])
def bring(request: Request, site: Site) -> HttpResponse:
    require_write(request.user, site)
    if "features" in request.POST:
        return _confirm(request, site)
    form = PlacesFileForm(request.POST, request.FILES) if request.method == "POST" else PlacesFileForm()
    if form.is_valid():
        try:
            return _preview(request, FeatureRolesForm(site, form.features(site)))
        except InputError as error:
            form.add_error(None, capital(error.text))
    context = {
        "title": "Координаты из файла",
        "form": form,
        "kind": "places",
        "site": site,
        "button": "Показать",
    }
    return render(request, "maps/form.html", context)


def _confirm(request: Request, site: Site) -> HttpResponse:
    try:
        file = FeatureFile.model_validate_json(str(request.POST["features"]))
    except ValidationError:
        file = None
    if file is None or not 0 < len(file.features) <= MOST_FEATURES:
        return JsonResponse({"error": "Форма повреждена: загрузите файл заново."}, status=400)
    form = FeatureRolesForm(site, file, request.POST)
    if form.is_valid():
        try:
            done = save_features(request.user, site, form.chosen())
        except InputError as error:
            for index, cause in error.problems:
                form.add_error(f"role-{index}", cause)
        else:
            counts = "; ".join(f"{what}: {count}" for what, count in done.items())
            return JsonResponse({"done": f"{capital(counts or 'ничего не загружено')}."})
    return _preview(request, form)


def _preview(request: Request, form: FeatureRolesForm) -> HttpResponse:
    return render(request, "maps/preview.html", {"form": form})


@require_http_methods(["GET", "HEAD", "POST"])
def sanitary(request: Request, site: Site) -> HttpResponse:
    require_write(request.user, site)
    form = SanitaryForm(site, posted_data(request))
    if form.is_valid():
        try:
            zones = services.draw_sanitary(
                request.user, site, form.distances(), form.cleaned_data.get("replace", False)
            )
        except InputError as error:
            form.add_error(None, capital(error.text))
        except writes.Conflict:
            form.add_error(None, "Прежнюю зону только что изменил другой пользователь: повторите.")
        else:
            places = [vertex for zone in zones for vertex in zone.points]
            return JsonResponse({"done": "Санитарно-защитная зона построена.", "show": places})
    context = {"title": "Санитарно-защитная зона", "form": form, "kind": "sanitary", "button": "Построить"}
    return render(request, "maps/form.html", context)
