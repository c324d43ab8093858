"""Links that set a forgotten password: by e-mail, from an administrator, or from the server's console."""

import logging
import re

from axes.utils import reset as forget_failures
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.urls import reverse

from apps.accounts import log
from apps.accounts.gate import memberships, require_write
from apps.accounts.models import Change, Membership, Role, User
from apps.common.errors import InputError
from apps.people import second_factor

NOBODY = 0  # the issuer of a link that was mailed or printed on the console
logger = logging.getLogger(__name__)


def reset_path(user: User, issuer: int = NOBODY) -> str:
    """It stops working once the user signs in or changes the password or the address."""
    logger.info("password reset link issued", extra={"user": user.pk, "issuer": issuer})
    return reverse("password-reset", args=[f"{user.pk}-{issuer}-{_tokens(issuer).make_token(user)}"])


def may_reset(administrator: User, user: User) -> bool:
    """Only if the account leads nowhere else. Revoked access counts, since it can be given back."""
    own = memberships(administrator).filter(role=Role.ADMINISTRATOR).values("enterprise")
    return user != administrator and not user.memberships.exclude(enterprise__in=own).exists()


def reset_path_for_member(administrator: User, member: Membership) -> str:
    _log_reset(administrator, member, "выдана ссылка для смены пароля")
    return reset_path(member.user, administrator.pk)


@transaction.atomic
def remove_second_factor(administrator: User, member: Membership) -> None:
    """For a user who has lost both the phone and the recovery codes. A new password does not do this."""
    _log_reset(administrator, member, "отключены одноразовые коды")
    second_factor.remove(member.user)


def _log_reset(administrator: User, member: Membership, note: str) -> None:
    require_write(administrator, member)
    if not may_reset(administrator, member.user):
        raise InputError("пароль этого пользователя вы сбросить не можете")
    log.entry(administrator, member, Change.Action.CHANGED, log.state_of(member), note).save()


def holder_of(secret: str) -> User | None:
    """An administrator's right is checked again, as the user may have joined another enterprise since."""
    match = re.fullmatch(r"([0-9]{1,15})-([0-9]{1,15})-(.+)", secret)
    user = User.objects.filter(pk=match[1], is_active=True).first() if match else None
    if not (match and user and _tokens(int(match[2])).check_token(user, match[3])):
        return None
    if int(match[2]) == NOBODY:
        return user
    issuer = User.objects.filter(pk=match[2]).first()
    return user if issuer and may_reset(issuer, user) else None


@transaction.atomic
def finish(user: User) -> None:
    """Saves the new password, which ends all sessions, and revokes what its last holder may have kept."""
    user.save()
    user.tokens.all().delete()
    forget_failures(username=user.username)
    logger.info("password reset", extra={"user": user.pk})


def _tokens(issuer: int) -> PasswordResetTokenGenerator:
    tokens = PasswordResetTokenGenerator()
    tokens.key_salt = f"predel.reset.{issuer}"
    return tokens
