"""What the pages and the API call to take or give an archive. A large one goes to a worker process."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from django.conf import settings
from django.db import connection

from apps.accounts.models import Enterprise, User
from apps.common.errors import InputError, Problem
from apps.common.worker_process import in_worker_process, unpacked_size
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import Exported, export_issued, export_site, import_site
from apps.exchange.archive.wording import worded_problems
from apps.exchange.django_process import call_with_django
from apps.inventory.loading import Loaded
from apps.inventory.models import Equipment, Site
from apps.review.models import Issue

T = TypeVar("T")

# Below these sizes the work takes less time than a new process takes to start.
LIGHT_JSON_BYTES = 2**20
LIGHT_UNPACKED_BYTES = 50 * 2**20
LIGHT_SHEETS = 500


def receive_archive(user: User, enterprise: Enterprise, data: bytes) -> Loaded:
    if _is_light(data):
        return _load(user, enterprise, data)
    return _in_worker(_load, user, enterprise, data)


def problems_in_words(problems: list[Problem], data: bytes) -> list[str]:
    """The words take the sources' numbers from the archive, so it is parsed once more."""
    if _is_light(data):
        return worded_problems(problems, data)
    if any(problem.place for problem in problems):
        with suppress(InputError):  # the server is busy, so rows are named by their order
            return _in_worker(worded_problems, problems, data)
    return worded_problems(problems, b"")


def archive_of_site(site: Site) -> Exported:
    is_light = _sheets(site) * (1 + site.issues.count()) <= LIGHT_SHEETS
    return export_site(site) if is_light else _in_worker(export_site, site)


def archive_of_issue(issue: Issue) -> Exported:
    return export_issued(issue) if _sheets(issue.site) <= LIGHT_SHEETS else _in_worker(export_issued, issue)


def _is_light(data: bytes) -> bool:
    return unpacked_size(data, ".json") <= LIGHT_JSON_BYTES and unpacked_size(data) <= LIGHT_UNPACKED_BYTES


def _load(user: User, enterprise: Enterprise, data: bytes) -> Loaded:
    return import_site(user, enterprise, checked(parse_archive(data)))


def _sheets(site: Site) -> int:
    return Equipment.objects.filter(source__site=site).count()


def _in_worker(function: Callable[..., T], *arguments: Any) -> T:
    # Another process sees neither what an open transaction has written nor a database in memory.
    if connection.in_atomic_block or "mode=memory" in str(connection.settings_dict["NAME"]):
        return function(*arguments)
    storage = {"DATABASES": {"default": connection.settings_dict}, "MEDIA_ROOT": settings.MEDIA_ROOT}
    outcome: T = in_worker_process(call_with_django, storage, pickle.dumps((function, arguments)))
    return outcome
