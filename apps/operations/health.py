"""Whether the database, the broker and the workers answer."""

import logging
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils.log import log_response
from django.views.decorators.http import require_safe

from apps.jobs.messages import broker_answers
from apps.jobs.models import Queue, Worker

logger = logging.getLogger(__name__)


def state() -> dict[str, Any]:
    """It is public, so the causes go to the log only."""
    database, workers = True, dict.fromkeys(Queue.values, 0)
    try:
        workers = {queue: Worker.objects.serving(queue).count() for queue in Queue.values}
    except Error as error:
        logger.warning("database away", extra={"cause": str(error)})
        database = False
    broker = broker_answers()
    ok = database and broker and all(workers.values())
    return {"ok": ok, "database": database, "broker": broker, "workers": workers}


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    found = state()
    response = JsonResponse(found, status=200 if found["ok"] else 503)
    log_response("health", response=response, level="debug")  # or Django logs each 503 as an error
    return response
