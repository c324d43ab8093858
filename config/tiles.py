"""The optional tile server of the base map. Only browsers ever ask it for anything."""

import os
import re

from apps.common.errors import InputError

# The origin goes into the Content-Security-Policy header, so it may hold nothing but a host and a port.
_ADDRESS = re.compile(r"(https?://[A-Za-z0-9.-]+(?::[0-9]{1,5})?)/\S*")


def tile_server() -> tuple[str, str]:
    """The template of a tile's address, and its origin. Both are empty when no server is named."""
    if not (address := os.environ.get("PREDEL_TILE_URL", "").strip()):
        return "", ""
    found = _ADDRESS.fullmatch(address)
    if not found or not all(part in address for part in ("{z}", "{x}", "{y}")):
        raise InputError("нужен адрес вида https://сервер/{z}/{x}/{y}.png", "PREDEL_TILE_URL")
    return address, found[1]
