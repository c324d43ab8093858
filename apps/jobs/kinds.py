"""The kinds of job that the higher layers declare."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import TypeVar

from django.conf import settings
from django.utils.module_loading import autodiscover_modules

from apps.jobs.models import Queue

__all__ = ["Kind", "Queue", "all_kinds", "job_kind"]

F = TypeVar("F", bound=Callable[..., None])


@dataclass(frozen=True)
class Kind:
    title: str
    queue: Queue
    function: Callable[..., None]


_KINDS: dict[str, Kind] = {}


def job_kind(name: str, title: str, queue: str = Queue.SHORT) -> Callable[[F], F]:
    """Registers `function(context, subject, **params)`. The queue is "short" or "long"."""

    def register(function: F) -> F:
        if name in _KINDS:
            raise ValueError(f"the job kind {name!r} is declared twice")
        _KINDS[name] = Kind(title, Queue(queue), function)
        return function

    return register


@cache
def all_kinds() -> dict[str, Kind]:
    # Found on first use: these modules import the numerical and printing libraries, which is slow.
    autodiscover_modules("tasks")
    for module in settings.JOB_MODULES:
        import_module(module)
    return _KINDS
