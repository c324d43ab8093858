"""The base of everything that belongs to an enterprise."""

from typing import TYPE_CHECKING, ClassVar

from django.db import models
from django.urls import reverse

if TYPE_CHECKING:
    from apps.accounts.models.people import Membership

SITE_MODEL = "inventory.site"  # of a higher layer, so it is known here by its label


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

    @classmethod
    def site_path(cls) -> str | None:
        """The query path from this model to the id of its site. None for what the enterprise shares."""
        if cls._meta.label_lower == SITE_MODEL:
            return "pk"
        owner = cls.owner_model()
        above = owner.site_path() if owner else None
        return f"{cls.owner_field}__{above}" if above else None

    @classmethod
    def shown_within(cls, member: "Membership") -> models.Q:
        """Which rows a limited member reads. A shared model that speaks of sites must narrow it."""
        path = cls.site_path()
        return models.Q(**{f"{path}__in": member.open_sites().values("pk")}) if path else models.Q()

    def is_confined_to(self, member: "Membership") -> bool:
        """For what the enterprise shares: whether a change of it reaches only a limited member's sites."""
        return False

    def check_unlocked(self, deleting: bool) -> None:
        """Raises InputError if the stored row may not be changed or deleted, whoever asks."""

    def uses_app(self, app_label: str) -> bool:
        """Whether that part of the product applies to this row, and so has its panels on the row's page."""
        return True

    def check_holds(self, row: "Owned") -> None:
        """Raises InputError if such a row may not be created anywhere under this one."""

    def clean_in_database(self) -> None:
        """Raises InputError for what only other rows can tell. `clean` must make no query."""

    def before_save(self, stored: "Owned | None", author: str) -> None:
        """Sets derived fields, after validation."""
