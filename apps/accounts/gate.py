"""The one gate. Every query, from a page, the API or a job, starts from what the user may see."""

import datetime
from functools import lru_cache
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404
from django.utils import timezone

from apps.accounts.models import Membership, Owned, Role, User
from apps.accounts.models.limits import tidy_branch
from apps.common.errors import InputError

T = TypeVar("T", bound=Owned)
Visitor = User | AnonymousUser
REMEMBERED_QUERIES = 2048


def memberships(user: Visitor, **conditions: Any) -> QuerySet[Membership]:
    """Those in force today. Its rows are never cached, so a revocation acts at once."""
    if not isinstance(user, User) or not user.is_active:
        return Membership.objects.none()
    return _in_force(user.pk, timezone.localdate()).filter(**conditions)


@lru_cache(maxsize=REMEMBERED_QUERIES)
def _in_force(user_id: int, day: datetime.date) -> QuerySet[Membership]:
    """Django takes longer to compose a query than to run it. Only copies of this one are ever run."""
    return Membership.objects.filter(Q(until=None) | Q(until__gte=day), user=user_id, revoked=False)


def limited_memberships(user: Visitor) -> list[Membership]:
    """Those that give only some branches or sites. For an ordinary member it makes no query."""
    if not (isinstance(user, User) and user.was_limited):
        return []
    return list(memberships(user, limited_at__isnull=False))


def limit_note(user: Visitor, enterprise: Owned) -> str:
    """What must stand by any sum over sites, or a limited member would take it for the enterprise's."""
    is_limited = any(member.enterprise_id == enterprise.pk for member in limited_memberships(user))
    return "Вам открыта только часть объектов предприятия: списки и суммы даны по ним." if is_limited else ""


def visible(user: Visitor, model: type[T]) -> QuerySet[T]:
    if not isinstance(user, User) or not user.is_active:
        return model._default_manager.none()
    if limited := limited_memberships(user):
        return _visible(user.pk, timezone.localdate(), model, limited)
    return _visible_without_limits(user.pk, timezone.localdate(), model).all()


@lru_cache(maxsize=REMEMBERED_QUERIES)
def _visible_without_limits(user_id: int, day: datetime.date, model: type[Owned]) -> QuerySet[Any]:
    """As in `_in_force`, the query is remembered and its rows are not."""
    return _visible(user_id, day, model, [])


def _visible(user_id: int, day: datetime.date, model: type[T], limited: list[Membership]) -> QuerySet[T]:
    def within(*roles: Role) -> Q:
        unlimited = _in_force(user_id, day).filter(role__in=roles, limited_at__isnull=True)
        enterprises = unlimited.values("enterprise")
        found = Q(**{f"{model.enterprise_path()}__in": enterprises})
        for member in limited:
            if member.role in roles:
                found |= Q(**{model.enterprise_path(): member.enterprise_id}) & model.shown_within(member)
        return found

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
    """The user's role in the enterprise that the row belongs to. A limited member has none in other sites."""
    member = _member_for(user, row)
    return Role(member.role) if member else None


def may_write(user: Visitor, row: Owned) -> bool:
    return not _refusal(user, row)


def require_write(user: Visitor, row: Owned) -> None:
    if refusal := _refusal(user, row):
        raise PermissionDenied(refusal)


def check_place(user: User, row: Owned, stored: Owned | None) -> None:
    """Raises InputError if the row may not stand where this user puts it."""
    for owner in row.lineage()[:-1]:
        owner.check_holds(row)
    if row.site_path() == "pk" and (member := _member_for(user, row)) and member.is_limited:
        _check_branch(member, row, stored)


def branch_for(user: User, enterprise: Owned, wanted: str) -> str:
    """Where a new site goes when its form does not ask: a limited member's stays in one of their branches."""
    member = _member_for(user, enterprise)
    return str(member.branches[0]) if member and member.branches and wanted not in member.branches else wanted


def _member_for(user: Visitor, row: Owned) -> Membership | None:
    lineage = row.lineage()
    member = next(iter(memberships(user, enterprise=lineage[0].pk).order_by()), None)
    if member is None or not member.is_limited or not row.site_path():
        return member
    site: Any = lineage[1]
    # The stored site decides, and not the branch that a request may just have put into it.
    if known := site.pk or site.variant_of_id:
        return member if member.open_sites().filter(pk=known).exists() else None
    return member  # a new site, whose branch `check_place` looks at


def _refusal(user: Visitor, row: Owned) -> str:
    member = _member_for(user, row)
    if member is None or member.role not in row.writers:
        return "Ваша роль не позволяет это изменять."
    if member.is_limited and not row.site_path() and not row.is_confined_to(member):
        return (
            "Эта запись действует и на объекты, к которым у вас нет доступа. "
            "Изменить её может тот, кому открыто всё предприятие."
        )
    return ""


def _check_branch(member: Membership, site: Any, stored: Any) -> None:
    """A branch gives access, so a limited member neither moves a site nor makes one elsewhere."""
    if stored is not None:
        if site.branch != stored.branch:
            raise InputError("филиал объекта меняет тот, кому открыто всё предприятие", "branch")
    elif not site.variant_of_id and tidy_branch(str(site.branch)) not in member.branches:
        if not member.branches:
            raise InputError("вам открыты только отдельные объекты: новый создаст администратор", "branch")
        names = ", ".join(f"«{name}»" for name in member.branches)
        raise InputError(f"укажите один из открытых вам филиалов: {names}", "branch")


def may_found(user: Visitor) -> bool:
    """A further enterprise is added by someone who already administers one."""
    return memberships(user).filter(role=Role.ADMINISTRATOR).exists()


def require_founder(user: Visitor) -> None:
    if not may_found(user):
        raise PermissionDenied("Добавить предприятие может только администратор.")
