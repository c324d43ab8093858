"""Files in and out."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema

from apps.common.errors import InputError
from apps.common.files import MAX_FILE_BYTES

FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


def gives_file(summary: str, *parameters: Any) -> Any:
    return extend_schema(summary=summary, parameters=list(parameters), responses=FILE)


def bytes_of(file: UploadedFile, limit: int = MAX_FILE_BYTES) -> bytes:
    if (file.size or 0) > limit:
        raise InputError(f"файл больше {limit // 2**20} МБ", "file")
    data: bytes = file.read()
    return data
