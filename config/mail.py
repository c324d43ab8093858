"""The optional mail server, given as one address."""

import os
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from apps.common.errors import InputError

PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class MailServer(NamedTuple):
    scheme: str = "smtp"
    host: str = ""
    port: int = 25
    user: str = ""
    password: str = ""

    def django_settings(self) -> dict[str, Any]:
        return {
            "EMAIL_HOST": self.host,  # with no host, no letter is sent
            "EMAIL_PORT": self.port,
            "EMAIL_HOST_USER": self.user,
            "EMAIL_HOST_PASSWORD": self.password,
            "EMAIL_USE_TLS": self.scheme == "smtp+tls",
            "EMAIL_USE_SSL": self.scheme == "smtps",
        }


def mail_server() -> MailServer:
    if not (address := os.environ.get("PREDEL_SMTP_URL")):
        return MailServer()
    try:
        url = urlsplit(address)
        if url.scheme in PORTS and url.hostname:
            login = unquote(url.username or ""), unquote(url.password or "")
            return MailServer(url.scheme, url.hostname, url.port or PORTS[url.scheme], *login)
    except ValueError:
        pass
    raise InputError("нужен адрес вида smtp+tls://имя:пароль@сервер:587", "PREDEL_SMTP_URL")
