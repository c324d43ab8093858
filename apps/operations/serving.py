"""The web server."""

import argparse
import errno
import gc
import logging
import socket
import sys
import time
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.http import HttpRequest, HttpResponseBase
from waitress import create_server

from apps.common.errors import InputError
from apps.common.files import MAX_FILE_BYTES

LOOPBACK = "127.0.0.1"
THREADS = 8
FINISH_SECONDS = 60  # docker-compose.yml must wait longer than this
logger = logging.getLogger(__name__)


class LoggedHandler(WSGIHandler):
    def get_response(self, request: HttpRequest) -> HttpResponseBase:
        began = time.monotonic()
        response = super().get_response(request)
        # The route's pattern rather than the path, which may hold the secret of an invitation.
        route = f"/{request.resolver_match.route}" if request.resolver_match else None
        about = {"method": request.method, "route": route, "status": response.status_code}
        logger.info("request", extra={**about, "ms": round((time.monotonic() - began) * 1000)})
        return response


def add_port(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="по умолчанию 8000; 0 — любой свободный")


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError("допустимо от 0 до 65535", "--port")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"порт {port} занят другой программой: укажите свободный", "--port") from None
        raise InputError(f"не удаётся открыть адрес ({error.strerror})", f"{host}:{port}") from None


def address_of(listener: socket.socket) -> str:
    return settings.PUBLIC_URL or f"http://{LOOPBACK}:{listener.getsockname()[1]}"


def setup_address(listener: socket.socket) -> str | None:
    """The page that creates the first administrator, while there is no user."""
    from apps.people.setup import setup_path

    path = setup_path()
    return path and address_of(listener) + path


def _tune_for_threads() -> None:
    # After each row from the database a thread waits this long for a busy one, by default 5 ms.
    sys.setswitchinterval(0.0005)
    # A page of a large site makes tens of thousands of records. With the default thresholds, the collections
    # that they set off add a third or more to its time.
    gc.set_threshold(20_000, 20, 100)


def web_server(listener: socket.socket) -> Any:
    _tune_for_threads()
    return create_server(
        LoggedHandler(),
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,  # a browser keeps up to six open
        asyncore_use_poll=True,
        max_request_body_size=MAX_FILE_BYTES + 2**20,
        ident="Predel",
        # The settings and `proxies.py` decide how far the forwarded headers are believed.
        clear_untrusted_proxy_headers=False,
    )


def finish_requests(server: Any) -> None:
    """Takes no new connection, and waits until the requests in hand are answered and sent."""
    server.accepting = False
    logger.info("web server stopping")
    deadline = time.monotonic() + FINISH_SECONDS
    while time.monotonic() < deadline:
        channels = list(server.active_channels.values())
        if not any(one.request or one.requests or one.total_outbufs_len for one in channels):
            return
        time.sleep(0.05)
