from django.urls import path

from apps.runs.planning import RESOURCES
from apps.runs.sections.index import BUILDERS
from apps.runs.views import previewing, starting, tracing
from apps.runs.views.frame import page_of, routes

PAGES = {name: page_of(build) for name, build in BUILDERS.items()}

urlpatterns = [
    path("sites/<int:site>/run/", starting.start, name="site-run"),
    path("sources/<int:source>/preview/", previewing.source_preview, name="source-preview"),
    path("equipment/<int:equipment>/preview/", previewing.equipment_preview, name="equipment-preview"),
    *(route for name, show in PAGES.items() for route in routes(name, show)),
    path("runs/<int:run>/source/", tracing.source, name="run-source"),
    path("runs/<int:run>/sheet/", tracing.sheet, name="run-sheet"),
    *(route for resource in RESOURCES for route in resource.urls()),
]
