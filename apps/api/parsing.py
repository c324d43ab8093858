"""Reading a request's body."""

import math
from typing import IO, Any

from django.conf import settings
from rest_framework import negotiation, parsers

from apps.common.errors import InputError
from apps.common.files import parse_json

MOST_DEPTH = 20
MOST_VALUES = 1_000_000  # a permit or a quarter of 2,000 sources has some 100,000


class JsonParser(parsers.BaseParser):
    """Refuses what JSON can carry but a database or a calculation cannot."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        data = stream.read(limit + 1)
        if len(data) > limit:
            raise InputError(f"тело запроса больше {limit // 2**20} МБ")
        parsed = parse_json(data, MOST_VALUES)
        if not isinstance(parsed, dict):
            raise InputError("нужен объект с полями")
        _check(parsed, ())
        return parsed


def _check(value: Any, path: tuple[Any, ...]) -> None:
    cause = ""
    if len(path) > MOST_DEPTH:
        cause = "слишком глубокая вложенность"
    elif isinstance(value, dict):
        for key, item in value.items():
            _check(key, path)
            _check(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check(item, (*path, index))
    elif isinstance(value, str) and ("\0" in value or value.encode(errors="ignore").decode() != value):
        cause = "недопустимый знак в тексте"
    elif isinstance(value, int | float) and (abs(value) > 1e300 or math.isnan(value)):
        cause = "нужно конечное число"
    if cause:
        raise InputError(cause, ".".join(map(str, path)))


class Negotiation(negotiation.DefaultContentNegotiation):
    """Ignores Accept: a client that asks for a PDF gets the file, and any error in JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type
