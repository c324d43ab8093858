"""Writes a variant's edits to its site, through the write service, so that each is checked and logged."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.db.models import CASCADE

from apps.accounts import writes
from apps.accounts.models import Owned, User
from apps.common.errors import InputError, Problem
from apps.common.text import is_organised
from apps.drafting.edits import RowId, Side, VariantEdit, VariantEdits
from apps.drafting.states import Values, links_of
from apps.drafting.wording import place_of
from apps.inventory.copying import next_number
from apps.inventory.models import Equipment, Source


class EditWriter:
    """Call `write` inside a transaction: it raises InputError if any edit is refused."""

    def __init__(self, user: User, found: VariantEdits, choices: Mapping[str, Side]) -> None:
        self.user, self.found, self.choices = user, found, choices
        self.note = f"из варианта «{found.variant}»"
        self.added: dict[RowId, int] = {}  # the ids that the new rows got on the site

    def write(self) -> int:
        """Returns the number of edits made."""
        waiting = self._chosen()
        count = len(waiting)
        # One edit may need another first: a number must be freed, or a workshop emptied before it goes.
        while waiting:
            refused = [(edit, error) for edit in waiting if (error := self._attempt(edit))]
            if len(refused) == len(waiting):
                raise InputError(
                    Problem(place_of(edit), one.text) for edit, error in refused for one in error.problems
                )
            waiting = [edit for edit, _ in refused]
        return count

    def _chosen(self) -> list[VariantEdit]:
        chosen, left_out = [], set[RowId]()
        for edit in self.found.edits:
            owners = [link for link in links_of(edit.model) if link.remote_field.on_delete is CASCADE]
            values = edit.in_variant or {}
            is_orphan = any((link.related_model, values.get(link.attname)) in left_out for link in owners)
            is_declined = self.choices.get(edit.key) == "site"
            if edit.action == "add" and (is_declined or is_orphan):
                left_out.add((edit.model, edit.pk))
            elif not is_declined or (edit.action == "change" and "variant" in edit.options):
                chosen.append(edit)  # a row whose clashing values stay still takes the other edits
        # A renumbered row waits for those that keep their numbers, and a deletion for rows that move away.
        return sorted(chosen, key=lambda edit: (edit.action == "delete", _is_renumbered(edit)))

    def _attempt(self, edit: VariantEdit) -> InputError | None:
        try:
            with transaction.atomic():
                if edit.action == "add":
                    self._add(edit)
                elif edit.action == "change":
                    self._change(edit)
                else:
                    self._delete(edit)
        except InputError as error:
            return error
        return None

    def _add(self, edit: VariantEdit) -> None:
        row: Any = edit.model()
        self._fill(row, edit.in_variant or {})
        if hasattr(row, "stamps"):  # the values were typed in the variant, and keep their authors
            row.stamps = dict(getattr(edit.variant_row, "stamps", {}))
        if _is_renumbered(edit):
            row.stamps.pop("number", None)
            row.number = next_number(row.site, is_organised(row.number)) if edit.model is Source else None
        self.added[edit.model, edit.pk] = writes.save(self.user, row, note=self.note).pk

    def _change(self, edit: VariantEdit) -> None:
        row, values = _as_compared(edit), edit.result(self.choices.get(edit.key, "variant"))
        self._fill(
            row, {name: value for name, value in values.items() if value != (edit.on_site or {})[name]}
        )
        writes.save(self.user, row, note=self.note)

    def _delete(self, edit: VariantEdit) -> None:
        row = _as_compared(edit)
        for other in self.found.edits:
            if other.action == "change" and other.site_row and self._still_points(other, row):
                raise InputError(f"к ней ещё относится запись «{other.site_row}»")
        writes.delete(self.user, row, note=self.note)

    def _still_points(self, edit: VariantEdit, row: Owned) -> bool:
        """Whether a row that the variant moves away from `row` is still waiting, and would go with it."""
        if edit.clash and self.choices.get(edit.key) == "site":
            return False
        names = [link.attname for link in links_of(edit.model) if link.related_model is type(row)]
        moved = [name for name in names if (edit.in_variant or {})[name] != row.pk]
        rows = edit.model._default_manager.filter(pk=edit.pk)
        return any(rows.filter(**{name: row.pk}).exists() for name in moved)

    def _fill(self, row: Owned, values: Values) -> None:
        for field in row._meta.concrete_fields:
            if field.attname not in values:
                continue
            value = values[field.attname]
            if field.is_relation and value is not None and value < 0:
                key: Any = (field.related_model, value)
                if key not in self.added:
                    raise InputError(f"нужна запись «{self.found.variant_rows[key]}», а она не перенесена")
                value = self.added[key]
            setattr(row, field.attname, field.to_python(value))


def _is_renumbered(edit: VariantEdit) -> bool:
    return edit.action == "add" and bool(edit.clash) and edit.model in (Source, Equipment)


def _as_compared(edit: VariantEdit) -> Owned:
    """Read afresh, with its links, but under the version that was compared."""
    assert edit.site_row is not None
    row = edit.model._default_manager.filter(pk=edit.pk).first() or edit.site_row
    row.version = edit.site_row.version
    return row
