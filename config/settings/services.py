"""The database, the queue and the logs."""

import os
from typing import Any

from config import environment
from config.settings.base import DATA_DIR

DATABASES: dict[str, Any] = {
    "default": environment.database()
    or {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "predel.sqlite3",
        # The web server and the workers write at once; a writer must queue rather than fail.
        "OPTIONS": {
            "timeout": 30,
            "transaction_mode": "IMMEDIATE",
            "init_command": "PRAGMA journal_mode=WAL",
            "cached_statements": 1000,  # the usual 128 are fewer than a few pages need
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# It counts API requests and password letters, and all processes of the web server must count together.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "cache" / "counts",
        "OPTIONS": {"MAX_ENTRIES": 2000},
    }
}

JOB_ATTEMPTS = 3
JOB_HEARTBEAT_SECONDS = environment.seconds("PREDEL_HEARTBEAT_SECONDS", 3)
JOB_MISSED_HEARTBEATS = 10
# A worker that has been silent for this long is presumed dead, and its job goes to another.
JOB_SILENCE_SECONDS = environment.seconds(
    "PREDEL_SILENCE_SECONDS", JOB_MISSED_HEARTBEATS * JOB_HEARTBEAT_SECONDS
)
JOB_MODULES = os.environ.get("PREDEL_JOB_MODULES", "").split()

CELERY_BROKER_URL = environment.redis_url() or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 5}
if not environment.redis_url():
    CELERY_BROKER_TRANSPORT = "apps.jobs.transport:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": DATA_DIR / "queue",
        "data_folder_out": DATA_DIR / "queue",
        "polling_interval": 0.1,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

# These warn of what is routine: a page not found, a busy second, a font table left out.
_TALKATIVE = ["django.request", "fontTools", "waitress.queue", "weasyprint"]
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "apps.operations.logs.JsonLines"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": environment.log_level()},
        "django": {"handlers": [], "level": "WARNING"},
        **{name: {"level": "ERROR"} for name in _TALKATIVE},
    },
}
