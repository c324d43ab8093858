"""The only way into an existing enterprise: a single-use link from its administrator."""

import secrets

from django.db import transaction
from django.urls import reverse

from apps.accounts import log, writes
from apps.accounts.gate import may_write, role_in
from apps.accounts.models import Membership, Token, User
from apps.common.errors import InputError
from apps.people import letters
from apps.people.models import Invitation

SPENT = "приглашение уже использовано, отозвано или устарело: попросите у администратора новое"


def invite(user: User, invitation: Invitation) -> str:
    """Saves the invitation and returns its path, which is never shown again."""
    secret = secrets.token_hex(24)
    invitation.inviter, invitation.digest = user, Token.digest_of(secret)
    writes.save(user, invitation)
    return reverse("join", args=[secret])


def mail(invitation: Invitation, link: str) -> bool:
    subject = "Приглашение в «Предел»"
    return letters.send(invitation.email, subject, "people/invitation.txt", row=invitation, link=link)


def usable(secret: str) -> Invitation | None:
    """A link lapses with its author's role, so that nobody can keep a way back in."""
    found = Invitation.objects.filter(digest=Token.digest_of(secret)).first()
    return found if found and not found.expired and may_write(found.inviter, found) else None


@transaction.atomic
def accept(secret: str, user: User) -> Membership:
    """`user` may be new and unsaved. The access is granted, and logged, in the inviter's name."""
    Invitation.objects.select_for_update().filter(digest=Token.digest_of(secret)).first()
    invitation = usable(secret)
    if invitation is None:
        raise InputError(SPENT)
    if user.pk is None:
        user.save()
    if role_in(user, invitation):
        raise InputError("у вас уже есть доступ к этому предприятию; роль меняет его администратор")
    member = invitation.enterprise.memberships.filter(user=user).first()
    if member and member.revoked and log.history_of(member).filter(at__gt=invitation.created_at).exists():
        raise InputError("ваш доступ отозван позже, чем создано приглашение: попросите новое")
    member = member or Membership(enterprise=invitation.enterprise, user=user)
    member.role, member.until, member.revoked = invitation.role, invitation.until, False
    member.branches, member.sites = invitation.branches, _sites_that_remain(invitation)
    writes.save(invitation.inviter, member, note=f"по приглашению «{invitation}»")
    writes.delete(invitation.inviter, invitation, note=f"принято: {log.author_of(user)}")
    return member


def _sites_that_remain(invitation: Invitation) -> list[int]:
    """An empty limit would give the whole enterprise, so a link to deleted sites alone is refused."""
    sites = list(invitation.enterprise_sites().filter(pk__in=invitation.sites).values_list("pk", flat=True))
    if invitation.is_limited and not (sites or invitation.branches):
        raise InputError("объекты, к которым вас пригласили, удалены: попросите новое приглашение")
    return sites
