"""From a posted form to typed inputs.

A value is posted as "in.<path>", its unit as "unit.<path>", the length of a list as "rows.<path>", and the
choice of a material as "pick.<path>": STORED and a name, or INLINE. A block of cells to add to a list is
posted as "paste.<path>".
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from apps.common.numbers import parse_number
from apps.common.text import four_digits
from apps.inventory.editor.pasting import with_pasted
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import MAX_ROWS, Inputs, asked_specs, is_blank, nested_model

STORED, INLINE = "@", "="


def read_form(model: type[Inputs], data: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Everything as it was typed, hidden fields too, so that showing the form again loses nothing."""
    typed: dict[str, Any] = {}
    for name, spec in asked_specs(model).items():
        path = prefix + name
        text = data.get(f"in.{path}", "").strip()
        if spec.kind == "rows":
            count = data.get(f"rows.{path}", "")
            length = min(int(count), MAX_ROWS) if count.isdecimal() and len(count) < 5 else 0
            typed[name] = [read_form(nested_model(model, name), data, f"{path}.{i}.") for i in range(length)]
        elif spec.kind == "material":
            pick = data.get(f"pick.{path}", "")
            inline = pick == INLINE
            typed[name] = read_form(nested_model(model, name), data, f"{path}.") if inline else pick[1:]
        elif spec.kind == "flag":
            typed[name] = bool(text)
        else:
            unit = data.get(f"unit.{path}", spec.unit)
            typed[name] = f"{text} {unit}" if text and unit != spec.unit else text
    return typed


def to_store(model: type[Inputs], typed: Mapping[str, Any], stored: Any) -> dict[str, Any]:
    """Only what applies and is filled. An untouched default stays out, unless `stored` spells it."""
    stored = stored if isinstance(stored, Mapping) else {}
    kept, known = dict[str, Any](), dict[str, Any]()
    for name, spec in asked_specs(model).items():
        if not spec.applies(known):
            continue
        value = typed.get(name)
        known[name] = spec.default if is_blank(value) else value
        if is_blank(value) or (
            spec.kind in ("choice", "flag") and value == spec.default and name not in stored
        ):
            continue
        if spec.kind == "rows":
            earlier = dict(enumerate(stored.get(name) or []))
            inner = nested_model(model, name)
            kept[name] = [to_store(inner, row, earlier.get(i)) for i, row in enumerate(typed[name])]
        elif isinstance(value, Mapping):
            kept[name] = to_store(nested_model(model, name), value, stored.get(name))
        else:
            kept[name] = _parsed(spec, value)
    return kept


def change_rows(typed: dict[str, Any], action: str) -> None:
    """Applies "add:<path>" or "remove:<path>.<index>". A path that is not there changes nothing."""
    verb, _, path = action.partition(":")
    parts = path.split(".")
    with suppress(LookupError, TypeError, ValueError, AttributeError):
        node: Any = typed
        for part in parts if verb == "add" else parts[:-1]:
            node = node[int(part) if isinstance(node, list) else part]
        if verb == "add":
            node.append({})
        elif verb == "remove":
            del node[int(parts[-1])]


def paste_rows(model: type[Inputs], typed: dict[str, Any], path: str, text: str) -> None:
    """Adds a block of cells to the list at `path`, if there is one. Raises InputError for a faulty block."""
    *parents, name = path.split(".")
    try:
        holder: Any = typed
        for part in parents:
            if isinstance(holder, list):
                holder = holder[int(part)]
            else:
                holder, model = holder[part], nested_model(model, part)
        rows, spec = holder[name], asked_specs(model)[name]
    except (LookupError, TypeError, ValueError, StopIteration):
        return
    if spec.kind == "rows" and spec.compact:
        holder[name] = with_pasted(nested_model(model, name), rows, text)


def _parsed(spec: Spec, value: Any) -> Any:
    # What does not parse stays text: it has a unit, or the method will say what is wrong with it.
    with suppress(ValueError):
        if spec.kind == "number" and isinstance(value, str):
            return parse_number(value)
        if spec.kind == "code":
            return four_digits(value)
    return value
