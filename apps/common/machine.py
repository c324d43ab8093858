"""What the computer gives this process."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LOW_PRIORITY = 10  # beside a process of the usual priority, about a tenth of a core
_sharers = ContextVar("sharers", default=1)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def give_way() -> None:
    """Where all cores are busy, this process and those that it starts let the others go first."""
    if hasattr(os, "nice"):  # Windows has none
        os.nice(max(LOW_PRIORITY - os.nice(0), 0))


@contextmanager
def sharing_cores(processes: int) -> Iterator[None]:
    """So many processes work side by side. If each took every core, they would be slower than one."""
    token = _sharers.set(processes)
    try:
        yield
    finally:
        _sharers.reset(token)


def fair_threads(wanted: int) -> int:
    """This process's part of them."""
    return max(wanted // _sharers.get(), 1)
