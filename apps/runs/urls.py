from django.urls import path

from apps.runs.planning import RESOURCES
from apps.runs.sections.index import BUILDERS
from apps.runs.views import starting, tracing
from apps.runs.views.frame import page_of, routes

PAGES = {name: page_of(build) for name, build in BUILDERS.items()}

urlpatterns = [
    path("sites/<int:site>/run/", starting.start, name="site-run"),
    *(route for name, show in PAGES.items() for route in routes(name, show)),
    path("runs/<int:run>/source/", tracing.source, name="run-source"),
    path("runs/<int:run>/sheet/", tracing.sheet, name="run-sheet"),
    *(route for resource in RESOURCES for route in resource.urls()),
]
