"""The rows that this process is working on, whose heartbeats the worker's pulse keeps fresh."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import InterfaceError, OperationalError, connection
from django.db.models import QuerySet

DATABASE_AWAY = (OperationalError, InterfaceError)
logger = logging.getLogger(__name__)
held: list[QuerySet[Any]] = []
served: list[str] = []  # the queues of this process, the short one first; none unless it is a worker


@contextmanager
def holding(rows: QuerySet[Any]) -> Iterator[None]:
    held.append(rows)
    try:
        yield
    finally:
        held.remove(rows)


@contextmanager
def unless_database_away() -> Iterator[None]:
    """For a step that can be skipped or repeated, so that a short outage does not cost a long job."""
    try:
        yield
    except DATABASE_AWAY as error:
        if connection.in_atomic_block:
            raise
        logger.warning("database away", extra={"cause": str(error)})
        connection.close()
