"""Tells the workers that a row awaits them. A message is only a hint: one that is lost is sent again."""

import logging
from collections.abc import Callable
from typing import Any

from apps.jobs.models import Queue
from config.celery import app

RUN_JOB, HELP_BATCH = "predel.run_job", "predel.help_batch"
logger = logging.getLogger(__name__)


def announce_job(job_id: int, queue: str) -> None:
    _send(RUN_JOB, job_id, queue)


def announce_batch(batch_id: int) -> None:
    _send(HELP_BATCH, batch_id, Queue.LONG)


def broker_answers() -> bool:
    return _with_broker(lambda connection: connection.default_channel)


def _send(task: str, row_id: int, queue: str) -> None:
    _with_broker(lambda link: app.send_task(task, [row_id], queue=str(queue), connection=link, retry=False))


def _with_broker(action: Callable[[Any], object]) -> bool:
    """One try, so that no page waits for a broker that is down."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            action(connection)
    except Exception as error:  # each transport has errors of its own
        logger.warning("broker away", extra={"cause": repr(error)})
        return False
    return True
