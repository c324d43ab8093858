"""Keeps equipment in step with what it names: a material that is renamed, a substance that is deleted."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from django.dispatch import receiver

from apps.accounts import writes
from apps.accounts.models import Change, Enterprise, Owned, User
from apps.common.errors import InputError
from apps.inventory.models.calculated import Calculated, materials_of
from apps.inventory.models.materials import Material, calculated_rows, user_name
from apps.methods.core import Context, calculate
from apps.methods.core.paths import typed_fields, with_values
from apps.reference.users import finds_users


def _relink(row: Calculated, renamed: Mapping[str, str]) -> None:
    fields = typed_fields(row.inputs_model(), row.inputs)
    moved = {
        path: renamed[name] for path, spec, name in fields if spec.kind == "material" and name in renamed
    }
    row.inputs = with_values(row.inputs, moved)


@receiver(writes.changed, sender=Material)
def _follow_new_name(user: User, row: Material, stored: Material, **_: Any) -> None:
    if row.name != stored.name:
        note = f"запись «{stored.name}» переименована в «{row.name}»"
        for unit in list(stored.users()):
            writes.follow(user, unit, lambda one: _relink(one, {stored.name: row.name}), note=note)


@receiver(writes.restoring)
def _follow_names_since(change: Change, row: Owned, **_: Any) -> None:
    """Restored equipment picks the same materials as before, whatever they are called now."""
    if not isinstance(row, Calculated) or not row.material_names():
        return
    later = Change.objects.filter(
        enterprise=change.enterprise_id, model=Material._meta.label_lower, pk__gt=change.pk
    )
    then: dict[int, str | None] = {}  # None for one that did not exist at the deletion
    now: dict[int, str] = {}
    for pk, before, after in later.order_by("pk").values_list("object_id", "before__name", "after__name"):
        then.setdefault(pk, None if before is None else str(before))
        if after is not None:
            now[pk] = str(after)
    _relink(row, {name: now[pk] for pk, name in then.items() if name is not None and pk in now})


@finds_users
def _emitting(enterprise: Enterprise, code: str) -> Iterator[str]:
    """The equipment that emits the substance, and the own methods that have a factor for it."""
    context = Context(materials=materials_of(enterprise))
    for row in calculated_rows(enterprise.pk):
        with suppress(InputError):
            if code in calculate(row.method, row.inputs, context).sheet.emissions:
                yield user_name(row)
    for material in enterprise.materials.all():
        fields = typed_fields(material.inputs_model(), material.inputs)
        if any(spec.kind == "code" and str(value).zfill(4) == code for _, spec, value in fields):
            yield f"«{material}» ({material.get_kind_display()})"
