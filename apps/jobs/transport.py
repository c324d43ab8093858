"""A broker for Celery that keeps its messages as files in a folder.

Kombu has one too, but it lets a reader take a message that is still being written, and it locks files by
calls that differ between systems. This one only renames and deletes files.
"""

import secrets
import time
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps, loads

from apps.common.files import write_whole


class Channel(virtual.Channel):
    # Messages go straight to a named queue, so no routing table has to be shared.
    supports_fanout = False

    @property
    def data_folder_in(self) -> Path:
        return Path(self.connection.client.transport_options["data_folder_in"])

    @property
    def data_folder_out(self) -> Path:
        return Path(self.connection.client.transport_options["data_folder_out"])

    def _put(self, queue: str, payload: Any, **options: Any) -> None:  # type: ignore[override]
        name = f"{time.time_ns()}_{secrets.token_hex(4)}.{queue}.msg"
        self.data_folder_out.mkdir(exist_ok=True)
        write_whole(self.data_folder_out / name, dumps(payload).encode())

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for path in self._messages(queue):
            try:
                payload = path.read_bytes()
                path.unlink()  # succeeds for one reader only
                return loads(payload)
            except (FileNotFoundError, ValueError):
                continue
            except PermissionError:  # on Windows, another worker has the file open
                continue
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._messages(queue))

    def _purge(self, queue: str) -> int:
        messages = self._messages(queue)
        for path in messages:
            path.unlink(missing_ok=True)
        return len(messages)

    def _messages(self, queue: str) -> list[Path]:
        return sorted(self.data_folder_in.glob(f"*.{queue}.msg"))


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "filesystem"
    # All connections of a process share what has been declared, as they would on a real broker.
    global_state = virtual.BrokerState()

    def __init__(self, client: Any, **options: Any) -> None:
        super().__init__(client, **options)
        self.state = self.global_state
