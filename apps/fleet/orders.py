"""Starts the jobs for many sites. Pages and the API call these."""

from collections.abc import Iterable, Sequence
from typing import Any

from apps.accounts.models import Enterprise, User
from apps.common.errors import InputError
from apps.fleet.batches import BatchReport
from apps.fleet.states import LISTED_FIELDS, site_order, sites_of
from apps.inventory.models import Site
from apps.jobs.models import Job
from apps.jobs.services import start
from apps.volumes.papers.kinds import check_document

# What can be ordered for a selection, and what each is told besides the sites.
ACTIONS: dict[str, tuple[str, ...]] = {
    "run": (),
    "print": ("document", "extension", "working"),
    "open": ("year", "quarter"),
    "close": ("year", "quarter"),
    "reopen": ("year", "quarter", "reason"),
    "filings": ("year", "filings"),
}


def selected(user: User, enterprise: Enterprise, ids: Iterable[int]) -> list[Site]:
    """Those of them that are the user's real sites in this enterprise, in the table's order."""
    wanted = set(ids)
    sites = sites_of(user, enterprise).only(*LISTED_FIELDS)
    return sorted((site for site in sites if site.pk in wanted), key=site_order)


def start_batch(user: User, enterprise: Enterprise, action: str, sites: Sequence[Site], **given: Any) -> Job:
    if not sites:
        raise InputError("отметьте хотя бы один объект", "sites")
    if action == "print":
        check_document(given["document"], given["extension"])
    if action == "filings":
        given["filings"] = list(dict.fromkeys(given["filings"]))
    params = {name: given[name] for name in ACTIONS[action]}
    return start(user, enterprise, f"sites-{action}", by=user.pk, sites=[site.pk for site in sites], **params)


def start_entering(
    user: User, enterprise: Enterprise, year: int, quarter: int, entries: list[dict[str, Any]], close: bool
) -> Job:
    params = {"year": year, "quarter": quarter, "entries": entries, "close": close}
    return start(user, enterprise, "sites-enter", by=user.pk, **params)


def start_copying(user: User, model: Site, copies: Sequence[dict[str, Any]]) -> Job:
    if not copies:
        raise InputError("все объекты из этой таблицы уже есть")
    return start(user, model.enterprise, "sites-copy", by=user.pk, model=model.pk, copies=list(copies))


def repeat_failed(user: User, job: Job) -> Job:
    """The same order, for the sites that failed."""
    action = job.kind.removeprefix("sites-")
    if action not in ACTIONS:
        raise InputError("исправьте таблицу и загрузите её ещё раз")
    failed = [one.site for one in BatchReport.model_validate(job.result).failed if one.site]
    given = {name: job.params[name] for name in ACTIONS[action]}
    return start_batch(user, job.enterprise, action, selected(user, job.enterprise, failed), **given)
