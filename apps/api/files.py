"""Files in and out."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models.fields.files import FieldFile
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from apps.api.rows import Rows
from apps.api.serializers import Asked
from apps.common.errors import InputError, Problem
from apps.web.pages import download

FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class FileSerializer(Asked):
    file = serializers.FileField(use_url=False)


class MadeFromFile(Rows):
    """A row that is made by a multipart form, and changed in JSON."""

    def get_parsers(self) -> list[Any]:
        # A request is parsed before its `action` is set; the schema has an action and no request.
        action = vars(self).get("action") or self.action_map.get(str(self.request.method).lower())
        return [MultiPartParser()] if action == "create" else super().get_parsers()


def gives_file(summary: str, *parameters: Any) -> Any:
    return extend_schema(summary=summary, parameters=list(parameters), responses=FILE)


def stored_file(file: FieldFile, title: str) -> HttpResponse:
    if not (file.name and file.storage.exists(file.name)):
        raise Http404
    with file.open("rb") as stored:
        return download(stored.read(), title, PurePosixPath(file.name).suffix[1:])


@contextmanager
def reading_file() -> Iterator[None]:
    """A fault that names no cell or part of the upload is a fault of the field "file"."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(place or "file", cause) for place, cause in error.problems) from None


def bytes_of(file: UploadedFile, limit: int) -> bytes:
    if (file.size or 0) > limit:
        raise InputError(f"файл больше {limit // 2**20} МБ", "file")
    data: bytes = file.read()
    return data
