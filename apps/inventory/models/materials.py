"""What an enterprise names once and then picks by name in the inputs of its equipment."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.apps import apps
from django.db import models

from apps.accounts.fields import unique
from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, Membership, Owned, User
from apps.common.errors import InputError, Problem
from apps.common.numbers import significant
from apps.inventory.models.calculated import Calculated, described_inputs, in_inputs, materials_of
from apps.inventory.models.stamped import Stamped
from apps.methods.core import Context, Inputs, Sheet, calculate, get_method
from apps.methods.core.inputs import StoredMaterials, Warn, label_of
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

    def label_in_inputs(self, path: str) -> str:
        return label_of(self.inputs_model(), path) if self.kind in MATERIALS else ""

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
        if stored and stored.kind != self.kind and (user := stored.first_user()):
            raise InputError(f"{stored.chosen_in(user)}, поэтому вид менять нельзя", "kind")
        if stored:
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

    def is_confined_to(self, member: Membership) -> bool:
        stored = Material.objects.filter(pk=self.pk).first()
        open_sites = set(member.open_sites().values_list("pk", flat=True))
        return stored is None or all(user.lineage()[1].pk in open_sites for user in stored.users())

    def chosen_in(self, user: Calculated) -> str:
        return f"состав выбран в «{user}»" if self.is_composition else f"запись выбрана в «{user}»"

    def first_user(self) -> Calculated | None:
        return next(self.users(), None)

    def users(self) -> Iterator[Calculated]:
        return (row for row in calculated_rows(self.enterprise_id) if self.name in row.material_names())

    def changed_users(self, stored: "Material") -> list[Calculated]:
        """The rows whose emissions this edit of `stored` changes. Raises InputError if it would break one."""
        if self.inputs == stored.inputs:
            return []
        return [user for user, changes in self.effects(stored) if changes]

    def effects(self, stored: "Material") -> list[tuple[Calculated, list[str]]]:
        """Each row that uses `stored`, with what this edit does to it. Raises InputError if it breaks one."""
        users = list(stored.users())
        if not users or self.inputs == stored.inputs:
            return [(user, []) for user in users]
        inputs = self.read()
        if isinstance(inputs, OwnMethod) and isinstance(earlier := stored.read(), OwnMethod):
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
        return [(user, _emission_changes(user, before, after)) for user in users]


def calculated_rows(enterprise_id: int, seen_by: User | None = None) -> Iterator[Calculated]:
    """Every row of the enterprise that may pick a material."""
    for model in apps.get_models():
        if issubclass(model, Calculated):
            rows = visible(seen_by, model) if seen_by else model._default_manager.all()
            rows = rows.select_related(model.enterprise_path().removesuffix("__pk"))
            yield from rows.filter(**{model.enterprise_path(): enterprise_id}).iterator()


def user_name(user: Calculated) -> str:
    """With its site and source, since every station has a «Котёл» of its own."""
    return f"«{user}» ({', '.join(str(owner) for owner in user.lineage()[1:-1])})"


def _emission_changes(user: Calculated, before: StoredMaterials, after: StoredMaterials) -> list[str]:
    nox_factor = user.lineage()[1].nox_factor  # type: ignore[attr-defined]
    try:
        old = calculate(user.method, user.inputs, Context(nox_factor, materials=before)).sheet
    except InputError:
        return ["не считается и без этой правки"]  # which may be the cure
    try:
        new = calculate(user.method, user.inputs, Context(nox_factor, materials=after)).sheet
    except InputError as error:
        causes = get_method(user.method).explain(error, user.inputs, after).problems
        raise _would_break(user, "; ".join(map(str, causes))) from None
    if lost := sorted(new.missing.keys() & old.emissions.keys()):
        raise _would_break(user, f"вещество {lost[0]}: {new.missing[lost[0]]}")
    changes = []
    for code in sorted({*old.emissions, *new.emissions}):
        was, will_be = (_amounts(sheet, code) for sheet in (old, new))
        if was != will_be:
            changes.append(f"{code}: было {_amounts_text(was)}, станет {_amounts_text(will_be)}")
    return changes


def _amounts(sheet: Sheet, code: str) -> list[float]:
    return [term.value for term in sheet.emissions.get(code, ()) if term is not None]


def _amounts_text(amounts: list[float]) -> str:
    units = zip(amounts, ("г/с", "т/год"), strict=False)
    return " и ".join(f"{significant(value)} {unit}" for value, unit in units) or "0"


def _would_break(user: Calculated, cause: str) -> InputError:
    site, *_, source = user.lineage()[1:-1]
    text = f"после этой правки «{user}» перестанет считаться (объект «{site}», источник {source}; {cause})"
    return InputError(f"{text}. {COPY_ADVICE}", "inputs")
