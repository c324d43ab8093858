from django.urls import path

from apps.runs.planning import RESOURCES
from apps.runs.views import air, norms, results, starting, tracing
from apps.runs.views.frame import routes

PAGES = {
    "results": results.summary,
    "results-sources": results.sources,
    "results-air": air.worst,
    "results-points": air.points,
    "results-influence": air.influence,
    "results-field": air.field,
    "results-accident": air.accident,
    "results-inputs": results.given,
    "results-marks": results.marks,
    "norms": norms.for_site,
    "norms-sources": norms.by_source,
    "norms-cuts": norms.cuts,
    "norms-plan": norms.measures,
    "norms-substances": norms.substances,
    "norms-control": norms.schedule,
    "norms-nmu": norms.nmu,
}

urlpatterns = [
    path("sites/<int:site>/run/", starting.start, name="site-run"),
    *(route for name, show in PAGES.items() for route in routes(name, show)),
    path("runs/<int:run>/source/", tracing.source, name="run-source"),
    path("runs/<int:run>/sheet/", tracing.sheet, name="run-sheet"),
    *(route for resource in RESOURCES for route in resource.urls()),
]
