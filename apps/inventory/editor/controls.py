"""What the template needs to draw each input."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from apps.common.numbers import exact
from apps.inventory.editor.reading import INLINE, STORED
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import Inputs, asked_specs, is_blank, nested_model, specs
from apps.methods.core.units import split_unit, units_like


@dataclass
class Control:
    path: str
    spec: Spec
    errors: list[str]
    when: str  # JSON: the names of other controls, and the values at which this one is shown
    value: Any = ""
    placeholder: str = ""
    unit: str = ""
    options: Mapping[str, str] = field(default_factory=dict)  # choices, units or materials
    groups: list[list["Control"]] = field(default_factory=list)  # each row, or the fields of a material
    columns: list[Spec] = field(default_factory=list)  # of rows that are drawn as a table
    pasted: str = ""  # a block of cells that was refused, to show again
    material_kind: str = ""

    @property
    def wide(self) -> bool:
        if self.spec.compact:
            return False
        labels = self.options.values() if self.spec.kind == "choice" else ()
        return self.spec.kind in ("text", "flag") or any(len(label) > 24 for label in labels)


@dataclass
class Controls:
    """Each error is taken out of `errors` by the control that shows it."""

    materials: Mapping[str, Mapping[str, Any]]
    errors: dict[str, list[str]]
    pasted: Mapping[str, str] = field(default_factory=dict)  # refused blocks of cells, by the list's path

    def of(self, model: type[Inputs], typed: Mapping[str, Any], prefix: str = "") -> list[Control]:
        return [self._one(model, name, typed.get(name), prefix) for name in asked_specs(model)]

    def _one(self, model: type[Inputs], name: str, value: Any, prefix: str) -> Control:
        spec, path = specs(model)[name], prefix + name
        when = {f"in.{prefix}{key}": v if isinstance(v, tuple) else [v] for key, v in spec.when.items()}
        control = Control(path, spec, self.errors.pop(path, []), json.dumps(when) if when else "")
        if spec.kind == "rows":
            rows = value or ([{}] if spec.required else [])
            inner = nested_model(model, name)
            control.groups = [self.of(inner, row, f"{path}.{index}.") for index, row in enumerate(rows)]
            control.columns = list(asked_specs(inner).values()) if spec.compact else []
            control.pasted = self.pasted.get(path, "")
        elif spec.kind == "material":
            self._material(control, nested_model(model, name), value)
        elif spec.kind == "number":
            text = "" if is_blank(value) else value if isinstance(value, str) else exact(value)
            control.value, control.unit = split_unit(text, spec.unit)
            control.options = {unit: unit for unit in units_like(spec.unit)}
            control.placeholder = "" if spec.default is None else exact(spec.default)
        elif spec.kind == "flag":
            control.value = spec.default if value is None else value
        else:
            shown = spec.default if is_blank(value) else value
            control.value = "" if shown is None else f"{shown:g}" if isinstance(shown, float) else str(shown)
            control.options = {**({"": "—"} if spec.default is None else {}), **spec.choices}
        return control

    def _material(self, control: Control, model: type[Inputs], value: Any) -> None:
        control.material_kind = model.material_kind
        inline = isinstance(value, Mapping)
        names = [*self.materials.get(model.material_kind, {}), *([value] if value and not inline else [])]
        control.options = {"": "—", **{STORED + name: name for name in names}, INLINE: "ввести здесь…"}
        control.value = INLINE if inline else STORED + value if value else ""
        control.groups = [self.of(model, value, f"{control.path}.") if inline else []]
