"""Rendered pages and scans, kept in a folder under the hash of what they were made from."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

_DIGEST = hashlib.sha256().digest_size


class Cache:
    """Any file in the folder may be deleted at any time. A file's modification time is its last use."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = None if folder is None else Path(folder)

    def get(self, source: bytes) -> bytes | None:
        if self.folder is None:
            return None
        path = self.folder / hashlib.sha256(source).hexdigest()
        try:
            stored = path.read_bytes()
            os.utime(path)
        except OSError:
            return None
        data = stored[_DIGEST:]
        return data if hashlib.sha256(data).digest() == stored[:_DIGEST] else None

    def put(self, source: bytes, data: bytes) -> None:
        if self.folder is not None:
            with suppress(OSError):  # a full disk slows the next print, and need not fail this one
                self.folder.mkdir(parents=True, exist_ok=True)
                path = self.folder / hashlib.sha256(source).hexdigest()
                path.write_bytes(hashlib.sha256(data).digest() + data)  # a torn file fails its checksum

    def trim(self, most_bytes: int) -> None:
        """Deletes the files that were used longest ago, until the rest fit."""
        files = []
        for path in self.folder.glob("[0-9a-f]*") if self.folder else ():
            with suppress(OSError):  # another process is trimming too
                status = path.stat()
                files.append((status.st_mtime, status.st_size, path))
        for _, size, path in sorted(files, reverse=True):
            most_bytes -= size
            if most_bytes < 0:
                with suppress(OSError):
                    path.unlink()
