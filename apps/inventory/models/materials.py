"""What an enterprise names once and then picks by name in the inputs of its equipment."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.apps import apps
from django.db import models

from apps.accounts.fields import unique
from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError, Problem
from apps.inventory.models.calculated import Calculated, described_inputs, in_inputs, materials_of
from apps.inventory.models.stamped import Stamped
from apps.methods.core import Context, Inputs, calculate, get_method
from apps.methods.core.inputs import StoredMaterials, Warn
from apps.methods.core.registry import read_inputs
from apps.methods.own.definition import OwnMethod
from apps.methods.shared.materials import COMPOSITIONS, MATERIAL_KINDS, MATERIALS
from apps.reference.services import require_known

COPY_ADVICE = "Создайте копию этой записи, измените копию и выберите её в оборудовании."


def material_kinds() -> dict[str, str]:
    """The choices are a function so that a new kind needs no migration."""
    return MATERIAL_KINDS


class Material(Stamped):
    """A gas, a liquid, a vehicle class, a turbine type or an own method. Inputs refer to it by name."""

    owner_field = "enterprise"
    feeds_runs = True

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="materials")
    kind = models.CharField("Вид", max_length=20, choices=material_kinds)
    name = models.CharField("Название", max_length=200)
    origin = models.CharField("Паспорт или протокол анализа", max_length=300, blank=True)
    inputs = models.JSONField("Состав и свойства", default=dict, blank=True)

    class Meta:
        ordering = ["kind", "name"]
        verbose_name = "состав, тип или методика"
        verbose_name_plural = "составы, типы и методики"
        constraints = [
            unique("enterprise", "name", name="one_material_name", message="такое название уже есть")
        ]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def describe_inputs(state: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        return described_inputs(MATERIALS[state["kind"]], state["inputs"])

    def inputs_model(self) -> type[Inputs]:
        return MATERIALS[self.kind]

    @property
    def is_composition(self) -> bool:
        """A gas or a liquid. The other kinds name their document among their inputs, for sheets to print."""
        return self.kind in COMPOSITIONS

    def read(self, warn: Warn = lambda warning: None) -> Inputs:
        """Raises InputError if the inputs are refused."""
        try:
            return read_inputs(self.inputs_model(), self.inputs, Context(), warn)
        except InputError as error:
            raise in_inputs(error) from None

    def warnings(self) -> list[str]:
        """Raises InputError if the inputs are refused."""
        found: list[str] = []
        self.read(found.append)
        return found

    def clean_in_database(self) -> None:
        self.check_inputs()
        stored = Material.objects.filter(pk=self.pk).first()
        if stored and (stored.name, stored.kind) != (self.name, self.kind) and (user := stored.first_user()):
            raise InputError(f"{stored.chosen_in(user)}, поэтому название менять нельзя", "name")
        if stored and not self.is_composition:
            self.changed_users(stored)

    def check_inputs(self) -> Inputs:
        """Like `read`, and also checks its substances against the enterprise's directory."""
        inputs = self.read()
        if isinstance(inputs, OwnMethod):
            for index, row in enumerate(inputs.factors):
                require_known(self.enterprise, [row.code], f"inputs.factors.{index}.code")
        return inputs

    def before_save(self, stored: Owned | None, author: str) -> None:
        if not self.is_composition:
            self.origin = self.inputs["document"][:300]
        super().before_save(stored, author)

    def check_unlocked(self, deleting: bool) -> None:
        if deleting and (user := self.first_user()):
            raise InputError(f"удалить нельзя: {self.chosen_in(user)}")

    def chosen_in(self, user: Calculated) -> str:
        return f"состав выбран в «{user}»" if self.is_composition else f"запись выбрана в «{user}»"

    def first_user(self) -> Calculated | None:
        return next(self.users(), None)

    def users(self) -> Iterator[Calculated]:
        return (row for row in calculated_rows(self.enterprise_id) if self.name in row.material_names())

    def changed_users(self, stored: "Material") -> list[Calculated]:
        """The rows whose emissions this edit of `stored` changes. Raises InputError if it would break one."""
        users = list(stored.users())
        if not users or self.inputs == stored.inputs:
            return []
        inputs, earlier = self.read(), stored.read()
        if isinstance(inputs, OwnMethod) and isinstance(earlier, OwnMethod):
            try:
                inputs.check_replaces(earlier)
            except InputError as error:
                advice = f"{stored.chosen_in(users[0])}. {COPY_ADVICE}"
                raise InputError(
                    Problem(f"inputs.{problem.place}", f"{problem.cause}: {advice}")
                    for problem in error.problems
                ) from None
        before = materials_of(self.enterprise)
        after = {**before, stored.kind: {**before[stored.kind], stored.name: self.inputs}}
        return [user for user in users if _emissions_change(user, before, after)]


def calculated_rows(enterprise_id: int) -> Iterator[Calculated]:
    """Every row of the enterprise that may pick a material."""
    for model in apps.get_models():
        if issubclass(model, Calculated):
            yield from model._default_manager.filter(**{model.enterprise_path(): enterprise_id}).iterator()


def _emissions_change(user: Calculated, before: StoredMaterials, after: StoredMaterials) -> bool:
    try:
        old = calculate(user.method, user.inputs, Context(materials=before)).sheet
    except InputError:
        return True  # it is broken already, and this edit may be the cure
    try:
        new = calculate(user.method, user.inputs, Context(materials=after)).sheet
    except InputError as error:
        causes = get_method(user.method).explain(error, user.inputs, after).problems
        raise _would_break(user, "; ".join(map(str, causes))) from None
    if lost := sorted(new.missing.keys() & old.emissions.keys()):
        raise _would_break(user, f"вещество {lost[0]}: {new.missing[lost[0]]}")
    return new.emissions != old.emissions


def _would_break(user: Calculated, cause: str) -> InputError:
    return InputError(f"после этой правки «{user}» перестанет считаться ({cause}). {COPY_ADVICE}", "inputs")
