from django.urls import path

from apps.external import views
from apps.external.forms import PROGRAM_FIELDS
from apps.external.models import ExternalAnnex, ExternalResult
from apps.web.resources import Resource

# These rows are made from files, so only their forms of editing and deleting are generated.
RESULTS = Resource(ExternalResult, "external-results", fields=PROGRAM_FIELDS, tab=views.TAB)
ANNEXES = Resource(ExternalAnnex, "external-annexes", fields=["kind", "title"], tab=views.TAB)
TASK = "external-tasks/<int:externaltask>/"

urlpatterns = [
    path("sites/<int:site>/external/", views.site_page, name="site-external"),
    path("sites/<int:site>/external/export/", views.export, name="external-export"),
    path(TASK, views.task_page, name="externaltask"),
    path(f"{TASK}file/", views.task_file, name="externaltask-file"),
    path(f"{TASK}delete/", views.delete_task, name="externaltask-delete"),
    path(f"{TASK}results/add/", views.add_results, name="externalresult-add"),
    path(f"{TASK}annexes/add/", views.attach, name="externalannex-add"),
    path("external-annexes/<int:externalannex>/file/", views.annex_file, name="externalannex-file"),
    *(
        route
        for resource in (RESULTS, ANNEXES)
        for route in resource.urls()
        if route.name != f"{resource.name}-add"
    ),
]
