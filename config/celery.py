"""The Celery application. Its tasks are in apps/jobs/worker.py."""

from celery import Celery

app = Celery("predel")
app.config_from_object("django.conf:settings", namespace="CELERY")
