"""The one gate. Every query, from a page, the API or a job, starts from what the user may see."""

from typing import TypeVar

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.utils import timezone

from apps.accounts.models import Membership, Owned, Role, User

T = TypeVar("T", bound=Owned)
Visitor = User | AnonymousUser


def memberships(user: Visitor) -> QuerySet[Membership]:
    """Those in force today. It is a subquery, never cached, so a revocation acts at once."""
    if not isinstance(user, User) or not user.is_active:
        return Membership.objects.none()
    in_force = Q(until=None) | Q(until__gte=timezone.localdate())
    return Membership.objects.filter(in_force, user=user, revoked=False)


def visible(user: Visitor, model: type[T]) -> QuerySet[T]:
    def within(*roles: Role) -> Q:
        enterprises = memberships(user).filter(role__in=roles).values("enterprise")
        return Q(**{f"{model.enterprise_path()}__in": enterprises})

    allowed = within(*model.readers)
    if model.regulator_sees is not None:
        shown = model.regulator_sees
        if shown:  # a subquery, because a condition on a row's children would repeat the row
            shown = Q(pk__in=model._default_manager.filter(shown).values("pk"))
        allowed |= within(Role.REGULATOR) & shown
    return model._default_manager.filter(allowed)


def fetch(user: Visitor, model: type[T], pk: int) -> T:
    """Missing and not yours look the same: 404."""
    parents = model.enterprise_path().removesuffix("pk").removesuffix("__")
    rows = visible(user, model).filter(pk=pk)
    found = (rows.select_related(parents) if parents else rows).first()
    if found is None:
        raise Http404
    return found


def role_in(user: Visitor, row: Owned) -> Role | None:
    """The user's role in the enterprise that the row belongs to."""
    role = memberships(user).filter(enterprise=row.lineage()[0].pk).values_list("role", flat=True).first()
    return Role(role) if role else None


def may_write(user: Visitor, row: Owned) -> bool:
    return role_in(user, row) in row.writers


def require_write(user: Visitor, row: Owned) -> None:
    if not may_write(user, row):
        raise PermissionDenied("Ваша роль не позволяет это изменять.")


def check_place(user: User, row: Owned, stored: Owned | None) -> None:
    """Raises InputError if the row may not stand where this user puts it."""
    for owner in row.lineage()[:-1]:
        owner.check_holds(row)


def may_found(user: Visitor) -> bool:
    """A further enterprise is added by someone who already administers one."""
    return memberships(user).filter(role=Role.ADMINISTRATOR).exists()


def require_founder(user: Visitor) -> None:
    if not may_found(user):
        raise PermissionDenied("Добавить предприятие может только администратор.")
