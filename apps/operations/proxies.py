"""Finds the client's address behind proxies, for the limits on wrong passwords and on API requests."""

from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse


class ClientAddressMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        peer, forwarded = request.META.get("REMOTE_ADDR", ""), request.META.get("HTTP_X_FORWARDED_FOR", "")
        request.META["REMOTE_ADDR"] = client_address(peer, forwarded)
        return self.get_response(request)


def client_address(peer: str, forwarded_for: str) -> str:
    """Each proxy adds whom it saw to the end of the header. The rest of it is the client's own word."""
    client = _parsed(peer)
    if client is None:
        return peer
    for passed, hop in enumerate(reversed(forwarded_for.split(","))):
        # Users of a public address do not sit at the server, so what comes from there is a proxy.
        is_proxy = passed < settings.PROXY_COUNT or (bool(settings.PUBLIC_URL) and client.is_loopback)
        seen = _parsed(hop)
        if not is_proxy or seen is None:
            break
        client = seen
    return str(client)


def _parsed(text: str) -> IPv4Address | IPv6Address | None:
    """Takes the spellings that proxies use: with a port, in brackets, and IPv4 inside IPv6."""
    text = text.strip().strip('"')
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        return address.ipv4_mapped
    return address
