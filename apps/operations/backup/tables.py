"""The rows of any model as JSON lines, exactly, on SQLite and PostgreSQL alike."""

import base64
import datetime
import json
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.utils.duration import duration_iso_string

Model = type[models.Model]
ROWS_AT_ONCE = 200
CHARACTERS_AT_ONCE = 20 * 2**20


def stored_models() -> dict[str, Model]:
    """The models as the database has them now, which may be as an earlier release declared them."""
    state = MigrationExecutor(connection)._create_project_state(with_applied_migrations=True)  # type: ignore[attr-defined]
    found = state.apps.get_models(include_auto_created=True)
    return {
        model._meta.label_lower: model for model in found if model._meta.managed and not model._meta.proxy
    }


def lasting_models() -> dict[str, Model]:
    """All but the sessions, the workers' scratch rows and the figures that can be computed again."""
    transient = {model._meta.label_lower for model in apps.get_models() if hasattr(model, "transient")}
    return {label: m for label, m in stored_models().items() if label not in {*transient, "sessions.session"}}


def lines_of(model: Model) -> Iterator[bytes]:
    names = [field.attname for field in model._meta.concrete_fields]
    for row in model._base_manager.order_by("pk").values(*names).iterator(chunk_size=20):
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def load_lines(model: Model, lines: Iterable[bytes]) -> None:
    fields: dict[str, Any] = {field.attname: field for field in model._meta.concrete_fields}
    for field in fields.values():
        # Keeps the saved times. The field is a migration's copy, so the real model is untouched.
        field.auto_now = field.auto_now_add = False
    rows, size = [], 0
    for line in lines:
        if not isinstance(saved := json.loads(line), dict):
            raise ValueError(f"строка не является записью: {model._meta.label_lower}")
        rows.append(model(**{name: _value(fields[name], v) for name, v in saved.items()}))
        size += len(line)
        if len(rows) >= ROWS_AT_ONCE or size >= CHARACTERS_AT_ONCE:
            model._base_manager.bulk_create(rows)
            rows, size = [], 0
    model._base_manager.bulk_create(rows)


def last_id(model: Model) -> int | None:
    if not isinstance(model._meta.pk, models.AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _column(model))
        return cursor.fetchone()[0] or None


def set_last_id(model: Model, value: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, value])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_column(model), value])


def _column(model: Model) -> list[Any]:
    return [connection.ops.quote_name(model._meta.db_table), model._meta.pk.column]


def _as_text(value: object) -> str:
    # Django's own encoder would drop the microseconds.
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"a backup cannot hold a {type(value).__name__}")


def _value(field: Any, saved: Any) -> Any:
    if saved is None and isinstance(field, models.JSONField) and not field.null:
        return models.Value(None, models.JSONField())
    return None if saved is None else field.to_python(saved)
