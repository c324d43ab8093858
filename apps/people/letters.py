"""E-mail, where the installation has a mail server. Nothing depends on it."""

import logging
from email.utils import parseaddr
from typing import Any

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.http import HttpRequest
from django.template.loader import render_to_string

logger = logging.getLogger(__name__)


def can_send() -> bool:
    return bool(settings.EMAIL_HOST)


def address_of(request: HttpRequest, path: str) -> str:
    """The configured address comes first, so that a forged Host header cannot redirect a link."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def server_takes_mail() -> bool:
    """Goes as far as naming the sender, and sends nothing."""
    try:
        with get_connection() as backend:
            smtp = getattr(backend, "connection", None)
            if smtp is None:  # a backend that talks to no server
                return True
            smtp.ehlo_or_helo_if_needed()
            status, answer = smtp.mail(parseaddr(settings.DEFAULT_FROM_EMAIL)[1])
            if status != 250:
                raise OSError(status, answer)
    except (OSError, ValueError) as error:
        logger.warning("letter not sent", extra={"cause": str(error)})
        return False
    return True


def send(to: str, subject: str, template: str, **context: Any) -> bool:
    if not (to and can_send()):
        return False
    try:
        send_mail(subject, render_to_string(template, context), None, [to])
    except (OSError, ValueError) as error:
        logger.warning("letter not sent", extra={"cause": str(error)})
        return False
    return True
