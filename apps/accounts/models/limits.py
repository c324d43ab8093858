"""The branches and sites that a membership or an invitation is limited to."""

from collections.abc import Mapping
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q, QuerySet

from apps.accounts.models.owned import SITE_MODEL, Owned, Role
from apps.common.errors import InputError

BRANCH_LENGTH = 100


def tidy_branch(name: str) -> str:
    """Branches are matched by name, so a stray space must not make another one."""
    return " ".join(name.split())


class Limitable(Owned):
    """With both lists empty it gives the whole enterprise.

    The id of a deleted site stays in the list, so that deleting a member's last site never widens the access.
    """

    enterprise_id: int
    role: "models.CharField[str, str]"

    branches = models.JSONField(
        "Только эти филиалы", default=list, blank=True, help_text="Со всеми их объектами, включая будущие."
    )
    sites = models.JSONField(
        "Только эти объекты", default=list, blank=True, help_text="В дополнение к выбранным филиалам."
    )

    class Meta:
        abstract = True

    @property
    def is_limited(self) -> bool:
        return bool(self.branches or self.sites)

    def enterprise_sites(self) -> QuerySet[Any]:
        sites: QuerySet[Any] = apps.get_model(SITE_MODEL).objects.filter(enterprise=self.enterprise_id)
        return sites

    def open_sites(self) -> QuerySet[Any]:
        """The sites within the limit. A variant goes with its site."""
        real = Q(branch__in=self.branches) | Q(pk__in=self.sites)
        variants = Q(variant_of__branch__in=self.branches) | Q(variant_of__in=self.sites)
        return self.enterprise_sites().filter(real | variants)

    @staticmethod
    def describe_sites(state: Mapping[str, Any]) -> dict[str, str]:
        return {"Только эти объекты": "; ".join(site_names(state["sites"]).values())}

    @property
    def limit_text(self) -> str:
        names = [*(f"филиал «{name}»" for name in self.branches), *site_names(self.sites).values()]
        return "; ".join(names) or "всё предприятие"

    def clean(self) -> None:
        branches, sites = self.branches or [], self.sites or []
        if not isinstance(branches, list) or not all(
            isinstance(name, str) and 0 < len(tidy_branch(name)) <= BRANCH_LENGTH and "\0" not in name
            for name in branches
        ):
            raise ValidationError({"branches": f"нужен список названий не длиннее {BRANCH_LENGTH} знаков"})
        if not isinstance(sites, list) or not all(type(pk) is int and 0 < pk < 2**63 for pk in sites):
            raise ValidationError({"sites": "нужен список id объектов"})
        self.branches, self.sites = sorted(set(map(tidy_branch, branches))), sorted(set(sites))
        if self.is_limited and self.role == Role.ADMINISTRATOR:
            cause = "администратор сам назначает доступ, поэтому его нельзя ограничить филиалами и объектами"
            raise ValidationError({"role": cause})

    def clean_in_database(self) -> None:
        stored = type(self)._default_manager.filter(pk=self.pk).values_list("sites", flat=True).first()
        if added := set(self.sites) - set(stored or ()):
            known = self.enterprise_sites().filter(pk__in=added, variant_of=None).values_list("pk", flat=True)
            if unknown := added - set(known):
                raise InputError(f"на предприятии нет объекта с id {min(unknown)}", "sites")


def site_names(ids: list[int]) -> dict[int, str]:
    names = dict(apps.get_model(SITE_MODEL).objects.filter(pk__in=ids).values_list("pk", "name"))
    return {pk: names.get(pk, f"удалённый объект № {pk}") for pk in ids}
