from django.urls import path

from apps.operations.health import healthz

urlpatterns = [path("healthz", healthz, name="healthz")]
