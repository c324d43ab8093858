"""More processes for the web server, since one Python process uses one core.

They all accept connections from the one socket that the first has opened, so nothing stands in front of them.
Windows cannot hand a socket on in this way, and has one process.
"""

import argparse
import os
import socket

from apps.common.errors import InputError
from apps.common.machine import usable_cores
from apps.operations.processes import Child
from apps.operations.serving import FINISH_SECONDS

MOST_PROCESSES = 64
SHARES_SOCKETS = os.name == "posix"


def usual_count() -> int:
    """Each process keeps up to eight connections to PostgreSQL, which admits a hundred."""
    cores = usable_cores()
    return min(cores, 4) if SHARES_SOCKETS else 1


def add_processes(parser: argparse.ArgumentParser, default: int) -> None:
    parser.add_argument(
        "--processes", type=int, default=default, help=f"процессов веб-сервера; здесь по умолчанию {default}"
    )


def check_count(count: int) -> None:
    if not 1 <= count <= MOST_PROCESSES:
        raise InputError(f"допустимо от 1 до {MOST_PROCESSES}", "--processes")
    if count > 1 and not SHARES_SOCKETS:
        raise InputError("в этой системе у веб-сервера может быть только один процесс", "--processes")


class WebChild(Child):
    stop_seconds = FINISH_SECONDS + 2
    died = "web process died"

    def __init__(self, listener: socket.socket) -> None:
        self.inherited = (listener.fileno(),)
        super().__init__("")

    def words(self) -> list[str]:
        return ["web", "--socket", str(self.inherited[0])]

    def is_starting(self) -> bool:
        return False  # the first process answers meanwhile
