from django.urls import path
from rest_framework.routers import DefaultRouter

from apps.api import history, schema
from apps.api.resources import (
    agenda,
    confirmations,
    external,
    filings,
    inventory,
    jobs,
    methods,
    people,
    periods,
    reports,
    review,
    runs,
    sites,
    uploads,
    volumes,
)
from apps.api.rows import Rows
from apps.volumes.models import Citation

app_name = "api"

VIEWSETS: dict[str, type[Rows]] = {
    "enterprises": people.Enterprises,
    "members": people.Memberships,
    "invitations": people.Invitations,
    "sites": sites.Sites,
    "sources": inventory.Sources,
    "equipment": inventory.Equipment,
    "materials": inventory.Materials,
    **{slug: history.editable(model) for slug, model in inventory.PLAIN.items()},
    "changes": history.Changes,
    "jobs": jobs.Jobs,
    "runs": runs.Runs,
    "uploads": uploads.Uploads,
    "underlays": volumes.Underlays,
    "external-tasks": external.ExternalTasks,
    "external-results": external.ExternalResults,
    "external-annexes": external.ExternalAnnexes,
    "texts": volumes.Texts,
    "citations": history.editable(Citation),
    "confirmations": confirmations.Confirmations,
    "attachments": volumes.Attachments,
    "volumes": volumes.Volumes,
    "issues": review.Issues,
    "outcomes": review.Outcomes,
    "periods": periods.Periods,
    "activities": periods.Activities,
    "permits": reports.Permits,
    **{slug: history.editable(model) for slug, model in reports.PLAIN.items()},
    **{slug: history.editable(model) for slug, model in filings.PLAIN.items()},
    **{slug: history.editable(model) for slug, model in agenda.PLAIN.items()},
}

router = DefaultRouter(use_regex_path=False)
router.include_format_suffixes = False
router.register("users", people.Accounts, basename="user")
router.register("methods", methods.Methods, basename="method")
router.register("calendar", agenda.CalendarEndpoint, basename="calendar")
for slug, viewset in VIEWSETS.items():
    router.register(slug, viewset)

urlpatterns = [
    path("schema/", schema.SchemaView.as_view(), name="schema"),
    path("docs/", schema.documentation, name="docs"),
    *router.urls,
]
