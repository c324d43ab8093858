"""What a variant would change on its site, found by comparing both with the site as it was.

Rows are known here by their ids on the site. A row that only the variant has goes by minus its own id.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from django.db.models import CASCADE

from apps.accounts.models import Owned
from apps.common.text import short_list
from apps.drafting.states import (
    Values,
    compared_models,
    links_of,
    merged,
    stored_rows,
    unique_fields,
    values_of,
)
from apps.inventory.models import Equipment, Site, Source
from apps.inventory.snapshots import checksum

Side = Literal["site", "variant"]
RowId = tuple[type[Owned], int]
# Two of these under one number are two different things, so neither may be written over the other.
NUMBERED = (Source, Equipment)
KEEP_SITE = "оставить как на объекте"


@dataclass
class VariantEdit:
    """One row that the variant has added, changed or deleted."""

    model: type[Owned]
    pk: int
    site_row: Owned | None
    variant_row: Owned | None
    then: Values | None
    on_site: Values | None
    in_variant: Values | None
    clash: str = ""  # why the user must choose
    options: dict[Side, str] = field(default_factory=dict)

    @property
    def key(self) -> str:
        return f"{self.model._meta.model_name}-{self.pk if self.pk > 0 else f'new-{-self.pk}'}"

    @property
    def action(self) -> Literal["add", "change", "delete"]:
        if self.variant_row is None:
            return "delete"
        return "add" if self.pk < 0 else "change"

    def result(self, side: Side) -> Values:
        """The values that a row which both sides have would get."""
        assert self.on_site is not None and self.in_variant is not None
        if self.then is None:
            return self.in_variant if side == "variant" else self.on_site
        return merged(self.then, self.on_site, self.in_variant, side == "variant")


class VariantEdits:
    """Reads both sites once. `edits` lists parents before the rows that link to them."""

    def __init__(self, variant: Site) -> None:
        assert variant.variant_of is not None
        self.variant, self.site = variant, variant.variant_of
        self.edits: list[VariantEdit] = []
        self.site_rows: dict[RowId, Owned] = {}
        self.variant_rows: dict[RowId, Owned] = {}
        self._then: dict[RowId, Values] = {}
        self._ids: dict[RowId, int] = {}  # from a row's own id in the variant
        for model in compared_models():
            self._compare(model)
        self._look_under_deleted()

    @property
    def clashes(self) -> list[VariantEdit]:
        return [edit for edit in self.edits if edit.clash]

    @property
    def fingerprint(self) -> str:
        """Changes whenever applying would do something else than what was shown."""
        return checksum([[edit.key, edit.on_site, edit.in_variant, edit.clash] for edit in self.edits])

    def _compare(self, model: type[Owned]) -> None:
        theirs, mine = stored_rows(self.site, model), stored_rows(self.variant, model)
        self.site_rows |= {(model, pk): row for pk, row in theirs.items()}
        on_site = {pk: values_of(row) for pk, row in theirs.items()}
        # A field that a later release added was at its default on both sides.
        defaults = {
            f.attname: f.get_default() for f in model._meta.concrete_fields if not callable(f.default)
        }
        for pk, twin, values in self.variant.starting_point.rows.get(model._meta.label_lower, []):
            names = on_site.get(pk) or (values_of(mine[twin]) if twin in mine else values)
            then = self._then[model, pk] = {name: values.get(name, defaults.get(name)) for name in names}
            self._ids[model, twin] = pk
            row = mine.pop(twin, None)
            if row is not None:
                self.variant_rows[model, pk] = row
            edit = VariantEdit(model, pk, theirs.get(pk), row, then, on_site.get(pk), self._translated(row))
            self._note_existing(edit)
        new_on_site = {pk: values for pk, values in on_site.items() if (model, pk) not in self._then}
        for row in mine.values():
            self._note_added(row, on_site, new_on_site)

    def _translated(self, row: Owned | None) -> Values | None:
        if row is None:
            return None
        values = values_of(row)
        for link in links_of(type(row)):
            if (linked := values[link.attname]) is not None:
                values[link.attname] = self._ids.get((link.related_model, linked), -linked)
        return values

    def _note_existing(self, edit: VariantEdit) -> None:
        if edit.in_variant in (edit.then, edit.on_site):
            return
        if edit.in_variant is None:
            if edit.on_site != edit.then:
                edit.clash = "В варианте запись удалена, а на объекте её с тех пор изменили."
                edit.options = {"site": KEEP_SITE, "variant": "удалить"}
        elif edit.on_site is None:
            _note_deleted_on_site(edit, "эту запись")
        elif edit.result("variant") == edit.on_site:
            return
        elif not self._note_lost_link(edit) and edit.result("variant") != edit.result("site"):
            edit.clash = "Одно и то же изменено по-разному в варианте и на объекте."
            edit.options = {"site": KEEP_SITE, "variant": "взять из варианта"}
        self.edits.append(edit)

    def _note_added(self, row: Owned, on_site: dict[int, Values], unmatched: dict[int, Values]) -> None:
        model, values = type(row), self._translated(row)
        assert values is not None
        edit = VariantEdit(model, -row.pk, None, row, None, None, values)
        same = next((pk for pk, theirs in unmatched.items() if theirs == values), None)
        rival = None if same else self._holder_of_key(model, values, on_site)
        if pk := same or (None if model in NUMBERED else rival):
            unmatched.pop(pk, None)
            edit.pk, edit.site_row, edit.on_site = pk, self.site_rows[model, pk], on_site[pk]
        self._ids[model, row.pk], self.variant_rows[model, edit.pk] = edit.pk, row
        if same:
            return
        self.edits.append(edit)
        if self._note_lost_link(edit) or not rival:
            return
        if model in NUMBERED:
            edit.clash = f"На объекте этот номер уже занят записью «{self.site_rows[model, rival]}»."
            edit.options = {"site": "не добавлять", "variant": "добавить под свободным номером"}
        else:
            edit.clash = "Такую запись добавили и на объекте, но с другими значениями."
            edit.options = {"site": KEEP_SITE, "variant": "взять из варианта"}

    def _holder_of_key(self, model: type[Owned], values: Values, on_site: dict[int, Values]) -> int | None:
        """The site's row that has taken this number or code since the variant was made."""
        names = unique_fields(model)

        def has_key(state: Values | None) -> bool:
            return bool(names) and state is not None and all(state[name] == values[name] for name in names)

        holders = (pk for pk, state in on_site.items() if has_key(state))
        return next((pk for pk in holders if not has_key(self._then.get((model, pk)))), None)

    def _note_lost_link(self, edit: VariantEdit) -> bool:
        """Whether the variant has made the row point to one that the site no longer has."""
        for link in links_of(edit.model):
            pk = (edit.in_variant or {})[link.attname]
            is_new = pk != (edit.then or {}).get(link.attname)
            if is_new and pk is not None and pk > 0 and (link.related_model, pk) not in self.site_rows:
                _note_deleted_on_site(edit, f"запись «{self.variant_rows[link.related_model, pk]}»")
                return True
        return False

    def _look_under_deleted(self) -> None:
        """A deletion takes all that belongs to the row, including what the variant never saw."""
        taken_along: set[RowId] = set()
        for edit in self.edits:
            if edit.action != "delete" or edit.site_row is None or (edit.model, edit.pk) in taken_along:
                continue
            under = {(type(row), row.pk): row for row in _rows_under(edit.site_row)}
            under = {key: row for key, row in under.items() if not self._is_moved_away(key)}
            taken_along |= under.keys()
            unseen = [
                f"{row._meta.verbose_name} «{row}»"
                for key, row in under.items()
                if key not in self._then or self._then[key] != values_of(row)
            ]
            if unseen:
                edit.clash = (
                    f"{edit.clash} Вместе с ней на объекте удалятся: {short_list(unseen, 5)}.".strip()
                )
                edit.options = {"site": KEEP_SITE, "variant": "удалить"}
        self.edits = [e for e in self.edits if e.action != "delete" or (e.model, e.pk) not in taken_along]

    def _is_moved_away(self, key: RowId) -> bool:
        """The variant still has the row, under another source, and nobody has touched it on the site."""
        return key in self.variant_rows and self._then.get(key) == values_of(self.site_rows[key])


def _note_deleted_on_site(edit: VariantEdit, what: str) -> None:
    edit.clash = f"На объекте {what} удалили. Чтобы перенести правку, восстановите её в истории объекта."
    edit.options = {"site": "не переносить"}


def _rows_under(row: Owned) -> Iterator[Owned]:
    relation: Any
    for relation in row._meta.related_objects:
        if relation.on_delete is CASCADE and issubclass(relation.related_model, Owned):
            for child in relation.related_model.objects.filter(**{relation.field.name: row}):
                yield child
                yield from _rows_under(child)
