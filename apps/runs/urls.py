from django.urls import path

from apps.inventory.views.sites import overview
from apps.runs.views import starting

urlpatterns = [
    path("sites/<int:site>/run/", starting.start, name="site-run"),
    path("runs/<int:run>/", overview, name="run"),
]
