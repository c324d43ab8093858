"""Does one heavy piece of work in a process of its own, while the caller waits for the answer.

The work then cannot exhaust the web server's memory or hold its interpreter lock. It does not go through the
job queue, where a download would wait behind a run of many minutes.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import zipfile
from collections.abc import Callable
from io import BytesIO
from typing import Any, TypeVar

from apps.common.errors import InputError

T = TypeVar("T")

MEMORY_BYTES = 4 * 2**30
SECONDS = 900
TOO_HEAVY = "файл слишком велик: на него не хватило памяти или времени"
BUSY = "сервер занят другими большими файлами: повторите через несколько минут"
logger = logging.getLogger(__name__)

# One process works at a time. Two more callers may wait, which leaves most threads for other users' pages.
_turn = threading.Lock()
_places = threading.BoundedSemaphore(3)
_is_worker = False


def in_worker_process(function: Callable[..., T], *arguments: Any) -> T:
    """Returns what the function returns, or raises its InputError. All of these must pickle."""
    if _is_worker:
        return function(*arguments)
    if not _places.acquire(blocking=False):
        raise InputError(BUSY)
    try:
        with _turn:
            answer = _ask(pickle.dumps((function, arguments)))
    finally:
        _places.release()
    outcome: T = pickle.loads(answer)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def unpacked_size(data: bytes, suffix: str = "") -> int:
    """What a ZIP declares of its members that end so, or the size of any other file."""
    if not data.startswith(b"PK"):
        return len(data)
    # The list of members costs memory too, so a large ZIP is not even opened here.
    if len(data) > 8 * 2**20:
        return len(data)
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError, OSError):
        return len(data)  # its reader will say that it is damaged
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        return sys.maxsize  # zipfile does not hold the other methods to the declared size
    return sum(member.file_size for member in members if member.filename.lower().endswith(suffix))


def _ask(question: bytes) -> bytes:
    start = f"from {__name__} import _answer; _answer({MEMORY_BYTES})"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", start],
            input=question,
            capture_output=True,
            env=environment,
            timeout=SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(TOO_HEAVY) from None
    if done.returncode == 0:
        return done.stdout
    cause = done.stderr.decode(errors="replace")[-4000:]
    # A signal means that the system, or a library written in Rust, ended the process for lack of memory.
    if done.returncode < 0 or "MemoryError" in cause:
        logger.warning("worker process out of memory", extra={"code": done.returncode, "cause": cause})
        raise InputError(TOO_HEAVY)
    raise RuntimeError(f"the worker process failed:\n{cause}")


def _answer(memory_bytes: int) -> None:
    global _is_worker
    _is_worker = True
    if sys.platform == "linux":  # the other systems lack this limit or ignore it
        import resource

        present = resource.getrlimit(resource.RLIMIT_DATA)[0]
        if present == resource.RLIM_INFINITY or present > memory_bytes:
            resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, memory_bytes))
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        outcome = function(*arguments)
    except InputError as error:
        outcome = error
    pickle.dump(outcome, channel)
    channel.flush()
