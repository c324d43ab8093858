"""Background jobs: whatever starts one answers 202 with it, and the client polls."""

from typing import Any

from django.http import Http404, HttpResponse
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.files import gives_file, stored_file
from apps.api.rows import Rows
from apps.api.serializers import row_serializer
from apps.jobs import services
from apps.jobs.models import Job, Status

HIDDEN = ("version", "key", "claim", "queue", "heartbeat_at", "file_title", "patient")
EXTRA = {
    "result": serializers.JSONField(read_only=True, help_text='Что получилось, например {"run": 7}.'),
    "place": serializers.IntegerField(
        read_only=True, allow_null=True, help_text="Место в очереди, пока задание ждёт; 1 — следующее."
    ),
}
JobSerializer = row_serializer(Job, HIDDEN, (), EXTRA)


def starts_job(summary: str, request: Any = None) -> Any:
    return extend_schema(summary=summary, request=request, responses={202: JobSerializer})


def started(job: Job) -> Response:
    return Response(
        JobSerializer(job).data, 202, headers={"Location": reverse("api:job-detail", args=[job.pk])}
    )


class Jobs(Rows):
    model = Job
    serializer_class = JobSerializer

    @extend_schema(summary="Отменить задание", request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: int) -> Response:
        job = self.get_object()
        services.cancel(self.user, job)
        return self.reply(job)

    @starts_job("Повторить неудавшееся или отменённое задание")
    @action(["post"], detail=True)
    def retry(self, request: Request, pk: int) -> Response:
        return started(services.retry(self.user, self.get_object()))

    @gives_file("Файл, который создало задание")
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        job = self.get_object()
        if job.status != Status.DONE:
            raise Http404
        return stored_file(job.file, job.file_title or str(job))
