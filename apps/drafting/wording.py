"""A variant's edits in the user's words."""

from typing import NamedTuple

from apps.common.text import capital
from apps.drafting.edits import VariantEdit, VariantEdits
from apps.drafting.states import Values, links_of
from apps.inventory.models import Cleaning, Equipment, Site
from apps.web.differences import differences

ACTIONS = {"add": "добавлено", "change": "изменено", "delete": "удалено"}


class EditedValue(NamedTuple):
    label: str
    then: str
    on_site: str
    in_variant: str
    clashes: bool


def place_of(edit: VariantEdit) -> str:
    row = edit.variant_row or edit.site_row
    if isinstance(row, Site):
        return "Объект и климат"
    name = f"{edit.model._meta.verbose_name} «{row}»"
    if isinstance(row, Cleaning):
        return f"Источник {row.equipment.source.number}, оборудование «{row.equipment}», {name}"
    if isinstance(row, Equipment):
        return f"Источник {row.source.number}, {name}"
    return capital(name)


def edited_values(found: VariantEdits, edit: VariantEdit) -> list[EditedValue]:
    """What the variant has changed in the row. Of a deleted row, what the site has changed since."""
    then, on_site, in_variant = (_texts(found, edit, s) for s in (edit.then, edit.on_site, edit.in_variant))
    disputed: set[str] = set()
    if edit.action == "change" and "variant" in edit.options:
        first, second = (_texts(found, edit, edit.result(side)) for side in ("site", "variant"))
        disputed = {label for label in {**first, **second} if first.get(label) != second.get(label)}
    edited = on_site if edit.action == "delete" else in_variant
    return [
        EditedValue(
            label, then.get(label, ""), on_site.get(label, ""), in_variant.get(label, ""), label in disputed
        )
        for label in {**in_variant, **on_site, **then}
        if label in disputed or edited.get(label) != then.get(label)
    ]


def _texts(found: VariantEdits, edit: VariantEdit, values: Values | None) -> dict[str, str]:
    """By label. A link is named here, since its id may be one that only the variant has."""
    if values is None:
        return {}
    links = links_of(edit.model)
    plain = {name: value for name, value in values.items() if all(link.attname != name for link in links)}
    changes = differences(edit.model._meta.label_lower, None, plain, found.site.axes)
    texts = {change.label: change.after for change in changes}
    for link in links:
        if link.name != edit.model.owner_field and (pk := values[link.attname]) is not None:
            key = (link.related_model, pk)
            linked = found.site_rows.get(key) or found.variant_rows.get(key)
            texts[capital(str(link.verbose_name))] = str(linked or "удалённая запись")
    return texts
