"""Typed inputs addressed by dotted path, for quarters, spreadsheets and the change log."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from apps.methods.core.fields import Spec
from apps.methods.core.inputs import Inputs, is_blank, nested_model, specs


def typed_fields(
    model: type[Inputs], typed: Mapping[str, Any], prefix: str = ""
) -> Iterator[tuple[str, Spec, Any]]:
    """The path, Spec and typed value (or None) of each field that applies, down into rows and materials."""
    known: dict[str, Any] = {}
    for name, spec in specs(model).items():
        if not spec.applies(known):
            continue
        value = None if is_blank(typed.get(name)) else typed[name]
        known[name] = spec.default if value is None else str(value) if spec.kind == "choice" else value
        if spec.kind == "rows":
            for index, row in enumerate(value or []):
                yield from typed_fields(nested_model(model, name), row, f"{prefix}{name}.{index}.")
        elif spec.kind == "material" and isinstance(value, Mapping):
            yield from typed_fields(nested_model(model, name), value, f"{prefix}{name}.")
        else:
            yield prefix + name, spec, value


def with_values(typed: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `typed` with the given paths set; rows and groups on the way are created."""
    result = copy.deepcopy(dict(typed))
    for path, value in values.items():
        node: Any = result
        *parents, last = path.split(".")
        for part, following in zip(parents, [*parents[1:], last], strict=False):
            if isinstance(node, list):
                node.extend({} for _ in range(int(part) + 1 - len(node)))
                node = node[int(part)]
            else:
                node = node.setdefault(part, [] if following.isdigit() else {})
        node[last] = value
    return result
