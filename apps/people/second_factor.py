"""One-time codes from a phone (RFC 6238), and recovery codes for the day when the phone is lost."""

import hashlib
import logging

from django.db import transaction
from django.utils.crypto import get_random_string
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.accounts.gate import memberships
from apps.accounts.models import User

RECOVERY_CODES = 10
RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none of them looks like another on paper
RECOVERY_LENGTH = 12
logger = logging.getLogger(__name__)


def is_set_up(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


def is_required(user: User) -> bool:
    return memberships(user).filter(enterprise__sign_in_rule__second_factor=True).exists()


def recovery_codes_left(user: User) -> int:
    return StaticToken.objects.filter(device__user=user).count()


def unconfirmed_device(user: User, key: str) -> TOTPDevice:
    return TOTPDevice(user=user, name="телефон", key=key, confirmed=False)


@transaction.atomic
def set_up(user: User, key: str, code: str) -> bool:
    """Keeps the key only if the code proves that the user's phone has it too."""
    device = unconfirmed_device(user, key)
    device.save()
    if not device.verify_token(_bare(code)):
        device.delete()
        return False
    device.confirmed = True
    device.save()
    TOTPDevice.objects.filter(user=user).exclude(pk=device.pk).delete()
    logger.info("second factor set up", extra={"user": user.pk})
    return True


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    """They replace the old ones, and are never shown again."""
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="запасные коды")
    codes = [get_random_string(RECOVERY_LENGTH, RECOVERY_LETTERS) for _ in range(RECOVERY_CODES)]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=_digest(code)) for code in codes)
    return [f"{code[:4]}-{code[4:8]}-{code[8:]}" for code in codes]


@transaction.atomic
def accepts(user: User, code: str) -> bool:
    """Each code works once, and every wrong one doubles the wait before the next is looked at."""
    code = _bare(code)
    model, token = (StaticDevice, _digest(code)) if len(code) == RECOVERY_LENGTH else (TOTPDevice, code)
    device = model.objects.select_for_update().filter(user=user, confirmed=True).first()
    accepted = device is not None and bool(device.verify_token(token))
    if not accepted:
        logger.warning("wrong one-time code", extra={"user": user.pk})
    return accepted


@transaction.atomic
def remove(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()
    logger.info("second factor removed", extra={"user": user.pk})


def _bare(code: str) -> str:
    return "".join(code.lower().replace("-", "").split())


def _digest(code: str) -> str:
    """django-otp would keep the code itself, in a field of 16 characters."""
    return hashlib.sha256(code.encode()).hexdigest()[:16]
