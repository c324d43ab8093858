"""Tells the workers that a row awaits them. A message is only a hint: one that is lost is sent again."""

import logging

from apps.jobs.models import Queue
from config.celery import app

RUN_JOB, HELP_BATCH = "predel.run_job", "predel.help_batch"
logger = logging.getLogger(__name__)


def announce_job(job_id: int, queue: str) -> None:
    _send(RUN_JOB, job_id, queue)


def announce_batch(batch_id: int) -> None:
    _send(HELP_BATCH, batch_id, Queue.LONG)


def _send(task: str, row_id: int, queue: str) -> None:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            app.send_task(task, [row_id], queue=str(queue), connection=connection, retry=False)
    except Exception as error:  # each transport has errors of its own
        logger.warning("message not sent", extra={"task": task, "row": row_id, "cause": repr(error)})
