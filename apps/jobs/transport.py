"""Celery's filesystem broker, made safe for several workers.

The stock one lets a reader take a message, or the routing table, while it is still being written.
"""

import secrets
import time
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads

from apps.common.files import write_whole


class Channel(filesystem.Channel):
    # Messages go straight to a named queue, so no routing table has to be shared.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def _put(self, queue: str, payload: Any, **options: Any) -> None:  # type: ignore[override]
        name = f"{time.time_ns()}_{secrets.token_hex(4)}.{queue}.msg"
        Path(self.data_folder_out).mkdir(exist_ok=True)
        write_whole(Path(self.data_folder_out, name), dumps(payload).encode())

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            try:
                payload = path.read_bytes()
                path.unlink()  # succeeds for one reader only
                return loads(payload)
            except (FileNotFoundError, ValueError):
                continue
        raise Empty

    def _size(self, queue: str) -> int:
        return len(list(Path(self.data_folder_in).glob(f"*.{queue}.msg")))


class Transport(filesystem.Transport):
    Channel = Channel
