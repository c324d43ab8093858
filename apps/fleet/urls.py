from functools import partial

from django.urls import path

from apps.fleet.orders import ACTIONS
from apps.fleet.views import batches, copies, quarters, table

urlpatterns = [
    path("enterprises/<int:enterprise>/sites/file/", table.table_file, name="sites-file"),
    path("enterprises/<int:enterprise>/sites/model/", copies.choose_model, name="sites-model"),
    path("enterprises/<int:enterprise>/sites/enter/", quarters.upload, name="sites-enter"),
    *(
        path(
            f"enterprises/<int:enterprise>/sites/{action}/",
            partial(batches.order, action=action),
            name=f"sites-{action}",
        )
        for action in ACTIONS
    ),
    path("jobs/<int:job>/sites/", batches.outcomes, name="job-sites"),
    path("jobs/<int:job>/sites/repeat/", batches.repeat, name="job-sites-repeat"),
    path("sites/<int:site>/copy/", copies.copy_one, name="site-copy"),
    path("sites/<int:site>/copies/", copies.copy_many, name="site-copies"),
]
