"""The database, the queue and the logs."""

import os
from typing import Any

import dj_database_url

from config.settings.base import DATA_DIR

DATABASES: dict[str, Any] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "predel.sqlite3",
        # The web server and the workers write at once; a writer must queue rather than fail.
        "OPTIONS": {
            "timeout": 30,
            "transaction_mode": "IMMEDIATE",
            "init_command": "PRAGMA journal_mode=WAL",
        },
    }
}
if os.environ.get("DATABASE_URL"):
    DATABASES["default"] = dj_database_url.config(conn_max_age=60, conn_health_checks=True)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

JOB_ATTEMPTS = 3
JOB_HEARTBEAT_SECONDS = float(os.environ.get("PREDEL_HEARTBEAT_SECONDS") or 3)
JOB_MISSED_HEARTBEATS = 10  # then a worker is presumed dead
JOB_MODULES = os.environ.get("PREDEL_JOB_MODULES", "").split()

CELERY_BROKER_URL = os.environ.get("REDIS_URL") or "filesystem://"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 5}
if not os.environ.get("REDIS_URL"):
    _queue = DATA_DIR / "queue"
    _queue.mkdir(exist_ok=True)
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": _queue,
        "data_folder_out": _queue,
        "control_folder": _queue / "control",
        "polling_interval": 0.1,
    }
CELERY_TASK_IGNORE_RESULT = True
