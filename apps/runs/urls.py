from django.urls import path

from apps.inventory.views.sites import overview

urlpatterns = [path("runs/<int:run>/", overview, name="run")]
