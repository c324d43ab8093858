from django.urls import include, path

urlpatterns = [
    path("", include("apps.web.urls")),
    path("", include("apps.people.urls")),
    path("", include("apps.jobs.urls")),
    path("", include("apps.reference.urls")),
    path("", include("apps.inventory.urls")),
    path("", include("apps.runs.urls")),
    path("", include("apps.maps.urls")),
    path("", include("apps.external.urls")),
    path("", include("apps.volumes.urls")),
    path("", include("apps.reporting.urls")),
    path("", include("apps.review.urls")),
    path("", include("apps.filings.urls")),
    path("", include("apps.agenda.urls")),
    path("", include("apps.exchange.urls")),
    path("", include("apps.exchange.archive.urls")),
    path("", include("apps.drafting.urls")),
    path("", include("apps.fleet.urls")),
    path("", include("apps.guide.urls")),
    path("", include("apps.operations.urls")),
    path("api/v1/", include("apps.api.urls")),
]
