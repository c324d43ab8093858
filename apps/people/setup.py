"""The first administrator of a new installation."""

from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.accounts import writes
from apps.accounts.models import Enterprise, User
from apps.common.errors import InputError


def setup_path() -> str | None:
    """While there is no user: the page that creates one. Only whoever starts the server is told of it."""
    return None if User.objects.exists() else reverse("setup", args=[_secret()])


def is_open(secret: str) -> bool:
    return constant_time_compare(secret, _secret()) and not User.objects.exists()


@transaction.atomic
def set_up(user: User, enterprise: Enterprise) -> None:
    # An empty table has no row to lock, so two requests queue on the row that describes the table.
    ContentType.objects.select_for_update().get(pk=ContentType.objects.get_for_model(User).pk)
    if User.objects.exists():
        raise InputError("первый администратор уже создан")
    user.save()
    writes.found(user, enterprise)


def _secret() -> str:
    # Derived from the installation's key, so that every process of it agrees.
    return salted_hmac("predel.setup", "", algorithm="sha256").hexdigest()[:40]
