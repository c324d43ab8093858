"""The base of everything that belongs to an enterprise."""

from typing import ClassVar

from django.db import models
from django.urls import reverse


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", "Администратор"
    ECOLOGIST = "ecologist", "Эколог"
    REGULATOR = "regulator", "Инспектор (только просмотр)"


STAFF = (Role.ADMINISTRATOR, Role.ECOLOGIST)


class Owned(models.Model):
    """Declares who may see and change a row. The gate and the write services do the rest."""

    owner_field: ClassVar[str]  # the foreign key to its parent; the chain ends at the enterprise
    readers: ClassVar[tuple[Role, ...]] = STAFF
    writers: ClassVar[tuple[Role, ...]] = STAFF
    regulator_sees: ClassVar[models.Q | None] = None  # None: it is a draft, and regulators see no row
    feeds_runs: ClassVar[bool] = False  # a change makes the site's last run out of date
    fields_outside_runs: ClassVar[tuple[str, ...]] = ()  # an edit of only these makes no run out of date
    disposable: ClassVar[bool] = False  # can be made again, so it is not kept when its owner is deleted
    unlogged_fields: ClassVar[tuple[str, ...]] = ()  # secrets, and bulky values that never change

    version = models.PositiveIntegerField("Версия записи", default=1, editable=False)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(str(self._meta.model_name), args=[self.pk])

    @classmethod
    def owner_model(cls) -> type["Owned"] | None:
        related = cls._meta.get_field(cls.owner_field).related_model if cls.owner_field else None
        return related if isinstance(related, type) and issubclass(related, Owned) else None

    @classmethod
    def enterprise_path(cls) -> str:
        """The query path from this model to the id of its enterprise."""
        owner = cls.owner_model()
        return f"{cls.owner_field}__{owner.enterprise_path()}" if owner else "pk"

    def lineage(self) -> list["Owned"]:
        """From the enterprise down to this row."""
        return [*getattr(self, self.owner_field).lineage(), self] if self.owner_field else [self]

    def check_unlocked(self, deleting: bool) -> None:
        """Raises InputError if the stored row may not be changed or deleted, whoever asks."""

    def check_holds(self, row: "Owned") -> None:
        """Raises InputError if such a row may not be created anywhere under this one."""

    def clean_in_database(self) -> None:
        """Raises InputError for what only other rows can tell. `clean` must make no query."""

    def before_save(self, stored: "Owned | None", author: str) -> None:
        """Sets derived fields, after validation."""
