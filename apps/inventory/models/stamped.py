from typing import Any

from django.db import models
from django.utils import timezone

from apps.accounts.models import Owned


class Stamped(Owned):
    """Remembers who entered each value and when, so that a snapshot can tell its reviewer."""

    stamps = models.JSONField(default=dict, blank=True, editable=False)  # path: {"by": ..., "at": ...}

    class Meta:
        abstract = True

    def stamped_values(self) -> dict[str, Any]:
        """By field name; a method's inputs by "inputs.<path>"."""
        fields = (
            f for f in self._meta.concrete_fields if f.editable and not f.is_relation and not f.primary_key
        )
        values = {}
        for field in fields:
            if field.name not in self.fields_outside_runs:
                values.update(_flat(field.name, getattr(self, field.name)))
        return values

    def before_save(self, stored: Owned | None, author: str) -> None:
        now = {"by": author, "at": timezone.now().isoformat(timespec="seconds")}
        values = self.stamped_values()
        # A new row keeps the stamps that it brings from an archive.
        earlier, stamps = (
            (stored.stamped_values(), stored.stamps) if isinstance(stored, Stamped) else (values, self.stamps)
        )
        self.stamps = {
            path: stamps[path] if path in stamps and earlier.get(path) == value else now
            for path, value in values.items()
        }


def _flat(path: str, value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        parts = list(value.items())
    elif isinstance(value, list) and all(isinstance(item, dict) for item in value):
        parts = list(enumerate(value))
    else:
        return {} if value in (None, "") else {path: value}
    return {inner: item for key, part in parts for inner, item in _flat(f"{path}.{key}", part).items()}
