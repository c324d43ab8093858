"""A backup carries any kind of field exactly, including those that no model has yet."""

import datetime
import uuid
from decimal import Decimal

import pytest
from django.db import connection, models
from django.test.utils import isolate_apps

from apps.operations.backup import tables

MOMENT = datetime.datetime(2026, 3, 29, 2, 30, 0, 123456, datetime.UTC)
FIELDS = {
    "text": (models.TextField, {}, 'Цех № 1\n\u2028"\\ 🔥'),
    "number": (models.FloatField, {}, 0.1 + 0.2),
    "tiny": (models.FloatField, {}, 5e-324),
    "count": (models.BigIntegerField, {}, 2**63 - 1),
    "money": (models.DecimalField, {"max_digits": 14, "decimal_places": 2}, Decimal("999999999999.01")),
    "flag": (models.BooleanField, {}, False),
    "day": (models.DateField, {}, MOMENT.date()),
    "hour": (models.TimeField, {}, MOMENT.time()),
    "changed": (models.DateTimeField, {"auto_now": True}, MOMENT),
    "span": (models.DurationField, {}, datetime.timedelta(days=-1, microseconds=1)),
    "key": (models.UUIDField, {}, uuid.UUID(int=7)),
    "blob": (models.BinaryField, {}, bytes(range(256))),
    "data": (models.JSONField, {}, {"g_s": [1e-12, 1.0, None], "имя": "1"}),
    "word": (models.JSONField, {}, "null"),
    "scan": (models.FileField, {}, "scans/план.png"),
}


@pytest.fixture
def model(transactional_db):
    fields = {name: kind(null=True, **options) for name, (kind, options, _) in FIELDS.items()}
    twice = models.GeneratedField(
        expression=models.F("number") * 2, output_field=models.FloatField(), db_persist=True
    )
    with isolate_apps("apps.operations"):
        specimen = type(
            "Specimen", (models.Model,), {"__module__": "apps.operations", "twice": twice, **fields}
        )
    with connection.schema_editor() as editor:
        editor.create_model(specimen)
    yield specimen
    with connection.schema_editor() as editor:
        editor.delete_model(specimen)


def test_each_kind_of_field_comes_back_exactly(model):
    values = {name: value for name, (_, _, value) in FIELDS.items()}
    full, blank = model.objects.create(), model.objects.create()
    model.objects.filter(pk=full.pk).update(**values)
    blanks = {**dict.fromkeys(values), "scan": ""}  # Django never stores a file's name as NULL
    model.objects.filter(pk=blank.pk).update(**blanks)
    lines = list(tables.lines_of(model))
    model.objects.all().delete()
    tables.load_lines(model, lines)
    assert list(model.objects.order_by("pk").values()) == [
        {"id": full.pk, "twice": 2 * values["number"], **values},
        {"id": blank.pk, "twice": None, **blanks},
    ]
