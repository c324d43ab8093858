"""The base of every row that holds a method and its inputs."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import models

from apps.accounts.models import Enterprise
from apps.common.errors import InputError
from apps.common.numbers import exact
from apps.inventory.models.sites import Site
from apps.inventory.models.stamped import Stamped
from apps.methods.core import Context, Inputs, all_methods, calculate, get_method
from apps.methods.core.inputs import label_of
from apps.methods.core.paths import typed_fields
from apps.methods.core.registry import Calculation
from apps.reference.services import require_known


def materials_of(enterprise: Enterprise) -> dict[str, dict[str, Any]]:
    materials: dict[str, dict[str, Any]] = {}
    for row in enterprise.materials.all():
        materials.setdefault(row.kind, {})[row.name] = row.inputs
    return materials


def context_of(site: Site, year_share: float = 1) -> Context:
    return Context(site.nox_factor, year_share, materials_of(site.enterprise))


def in_inputs(error: InputError) -> InputError:
    """Moves a method's problems under the model's `inputs` field."""
    return error.under("inputs")


def described_inputs(model: type[Inputs], typed: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for path, spec, value in typed_fields(model, typed):
        if isinstance(value, bool):
            yield label_of(model, path), "да" if value else "нет"
        elif isinstance(value, int | float) and spec.kind == "number":
            yield label_of(model, path), f"{exact(value)} {spec.unit}".strip()
        elif value is not None:
            yield label_of(model, path), spec.choices.get(str(value), str(value))


class Calculated(Stamped):
    """A method with its inputs, as they were typed."""

    method = models.CharField("Методика", max_length=60)
    inputs = models.JSONField("Исходные данные", default=dict, blank=True)

    class Meta:
        abstract = True

    @staticmethod
    def describe_inputs(state: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        return described_inputs(get_method(state["method"]).inputs_for(state["inputs"]), state["inputs"])

    @staticmethod
    def describe_method(state: Mapping[str, Any]) -> dict[str, str]:
        return {"Методика": get_method(state["method"]).title}

    def inputs_model(self) -> type[Inputs]:
        return get_method(self.method).inputs_for(self.inputs)

    def label_in_inputs(self, path: str) -> str:
        return label_of(self.inputs_model(), path) if self.method in all_methods() else ""

    def checked(self, site: Site, year_share: float = 1) -> Calculation:
        """Computes the inputs, or raises InputError with places under "inputs"."""
        get_method(self.method)
        try:
            calculation = calculate(self.method, self.inputs, context_of(site, year_share))
        except InputError as error:
            raise in_inputs(error) from None
        require_known(site.enterprise, calculation.sheet.emissions, "inputs")
        return calculation

    def material_names(self) -> set[str]:
        fields = typed_fields(self.inputs_model(), self.inputs)
        return {value for _, spec, value in fields if spec.kind == "material" and value}
