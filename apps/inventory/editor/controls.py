"""What the template needs to draw each input."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from apps.common.numbers import exact
from apps.inventory.editor.folding import Examples, is_typed, rare_inputs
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
    title: str = ""  # of the group of inputs that it belongs to
    is_rare: bool = False
    is_typed: bool = False

    @property
    def sets(self) -> list["ControlSet"]:
        return [ControlSet(controls) for controls in self.groups]

    @property
    def wide(self) -> bool:
        if self.spec.compact:
            return False
        labels = self.options.values() if self.spec.kind == "choice" else ()
        return self.spec.kind in ("text", "flag") or any(len(label) > 22 for label in labels)


@dataclass
class ControlSet:
    """The inputs of a method, or of one row: the usual ones, and the rare ones that are folded under them."""

    controls: list[Control]

    @property
    def usual(self) -> list[tuple[str, Control]]:
        return _with_titles([control for control in self.controls if not control.is_rare])

    @property
    def rare(self) -> list[tuple[str, Control]]:
        return [("", control) for control in self.controls if control.is_rare]

    @property
    def is_open(self) -> bool:
        """Neither an error nor a value that counts may be out of sight."""
        return any(one.is_rare and (one.errors or one.is_typed) for one in self.controls)


def _with_titles(controls: list[Control]) -> list[tuple[str, Control]]:
    """The first control of each group carries the group's title, unless its own label says the same."""
    titled, last = [], ""
    for control in controls:
        titled.append(("" if control.title in (last, control.spec.label) else control.title, control))
        last = control.title
    return titled


@dataclass
class Controls:
    """Each error is taken out of `errors` by the control that shows it."""

    materials: Mapping[str, Mapping[str, Any]]
    errors: dict[str, list[str]]
    pasted: Mapping[str, str] = field(default_factory=dict)  # refused blocks of cells, by the list's path

    def of(
        self, model: type[Inputs], typed: Mapping[str, Any], prefix: str = "", examples: Examples = ()
    ) -> list[Control]:
        """Without `examples`, which tell the usual inputs from the rare, nothing is folded."""
        rare, title, controls = rare_inputs(model, examples) if examples else set(), "", []
        for name, spec in asked_specs(model).items():
            control = self._one(model, name, typed.get(name), prefix, examples)
            control.title = title = spec.group or title
            control.is_rare, control.is_typed = name in rare, is_typed(spec, typed.get(name))
            controls.append(control)
        return controls

    def _one(self, model: type[Inputs], name: str, value: Any, prefix: str, examples: Examples) -> Control:
        spec, path = specs(model)[name], prefix + name
        when = {f"in.{prefix}{key}": v if isinstance(v, tuple) else [v] for key, v in spec.when.items()}
        control = Control(path, spec, self.errors.pop(path, []), json.dumps(when) if when else "")
        if spec.kind == "rows":
            rows = value or ([{}] if spec.required else [])
            inner = nested_model(model, name)
            usual = [row for example in examples for row in example.get(name) or []]
            control.groups = [self.of(inner, row, f"{path}.{at}.", usual) for at, row in enumerate(rows)]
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
