"""One job for many sites. It takes them in turn, and a site that fails does not stop the rest."""

import errno
import logging
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models.functions import Now
from django.urls import reverse

from apps.accounts.writes import Conflict
from apps.common.errors import InputError
from apps.common.files import write_whole
from apps.common.validation import Record
from apps.jobs.context import Context, Superseded, claimed
from apps.jobs.holding import DATABASE_AWAY
from apps.jobs.models import Job, Queue, Status, beats_ago
from apps.jobs.running import run_job
from apps.jobs.turns import line_of

Item = TypeVar("Item")
Product = TypeVar("Product")
KINDS = {
    "sites-run": "Расчёт объектов",
    "sites-print": "Печать документов объектов",
    "sites-open": "Открытие периода",
    "sites-close": "Закрытие периода",
    "sites-reopen": "Открытие периода заново",
    "sites-filings": "Отчёты объектов",
    "sites-enter": "Ввод периода из книги",
    "sites-copy": "Создание объектов по образцу",
}
MOST_CAUSES = 10  # of one site; a period may lack data for thousands of units
MOST_LET_THROUGH = 3  # other jobs between two sites, so that this one ends too
logger = logging.getLogger(__name__)


class SiteOutcome(Record):
    site: int | None  # None for a site that was not made
    name: str
    status: Literal["done", "failed"] = "done"
    notes: list[str] = []  # why it failed, or what its user should know of a success
    files: list[str] = []  # in the ZIP


class BatchReport(Record):
    """The `result` of such a job. It grows while the job runs."""

    about: str = ""
    total: int = 0
    sites: list[SiteOutcome] = []

    @property
    def failed(self) -> list[SiteOutcome]:
        return [one for one in self.sites if one.status == "failed"]


class SiteTurn(NamedTuple):
    """One site's share of the job. `work` fills in the outcome, or raises InputError."""

    site: int | None
    name: str
    work: Callable[["TurnContext", SiteOutcome], None]


class TurnContext(Context):
    """Lets the job of one site run inside a job for many. What it finishes is kept, whatever follows."""

    def __init__(self, whole: Context, name: str, index: int, total: int) -> None:
        super().__init__(whole.job, whole.user)
        self._whole, self._index, self._total = whole, index, total
        self._title = f"Объект {index + 1} из {total}: {name[:100]}"
        self._unsaved: list[Path] = []
        self.own_job = Job()  # takes the result that the site's own job would have had

    def progress(self, fraction: float, stage: str = "") -> None:
        title = f"{self._title}. {stage}" if stage else self._title
        self._whole.progress((self._index + min(fraction, 1)) / self._total, title)

    def fan_out(self, function: Callable[[Item], Product], items: Iterable[Item]) -> Iterator[Product]:
        return self._whole.fan_out(function, items)

    def store_file(self, data: bytes, extension: str) -> str:
        """Outside the job's folder, which is emptied if the job is cancelled."""
        name = f"drafts/{secrets.token_hex(16)}.{extension}"
        path = Path(settings.MEDIA_ROOT, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, data)
        self._unsaved.append(path)
        return name

    @contextmanager
    def finishing(self) -> Iterator[Job]:
        with transaction.atomic():
            if not claimed(self.job).update(heartbeat_at=Now()):
                raise Superseded
            yield self.own_job
        self._unsaved.clear()

    def remove_unsaved_files(self) -> None:
        for path in self._unsaved:
            path.unlink(missing_ok=True)


def take_turns(context: Context, about: str, turns: Sequence[SiteTurn], resume: bool = True) -> BatchReport:
    """With `resume`, an attempt after a worker's death goes on from the site that it had reached."""
    report = BatchReport.model_validate(context.job.result if resume else {})
    report.about, report.total = about, len(turns)
    for index in range(len(report.sites), len(turns)):
        _let_others_through()
        turn = turns[index]
        report.sites.append(_outcome(turn, TurnContext(context, turn.name, index, len(turns))))
        if not claimed(context.job).update(result=report.model_dump(mode="json")):
            raise Superseded
    return report


def finish(context: Context, report: BatchReport, file: str = "") -> None:
    with context.finishing() as job:
        job.result, job.result_url = report.model_dump(mode="json"), reverse("job-sites", args=[job.pk])
        job.file, job.file_title = file, report.about if file else ""


def causes_of(error: InputError) -> list[str]:
    causes = [problem.text for problem in error.problems]
    rest = len(causes) - MOST_CAUSES
    return causes[:MOST_CAUSES] + [f"и ещё {rest}"] * (rest > 0)


def _outcome(turn: SiteTurn, context: TurnContext) -> SiteOutcome:
    outcome = SiteOutcome(site=turn.site, name=turn.name)
    try:
        context.progress(0)
        turn.work(context, outcome)
        return outcome
    except InputError as error:
        causes = causes_of(error)
    except PermissionDenied as error:
        causes = [str(error)]
    except Conflict:
        causes = ["эти данные только что изменил другой пользователь"]
    except DATABASE_AWAY:
        raise  # no other site would fare better, and the job is tried again
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        logger.exception("site crashed", extra={"job": context.job.pk, "site": turn.site})
        causes = [f"внутренняя ошибка ({type(error).__name__}): сообщите о ней администратору"]
    finally:
        context.remove_unsaved_files()
    return SiteOutcome(site=turn.site, name=turn.name, status="failed", notes=causes, files=outcome.files)


def _let_others_through() -> None:
    """Runs the jobs that no worker has taken for a while, since this one may hold the only worker."""
    waiting = Job.objects.filter(status=Status.QUEUED, created_at__lt=beats_ago(1)).exclude(kind__in=KINDS)
    if overdue := set(waiting.filter(patient=False).values_list("pk", flat=True)):
        line = [job.pk for queue in Queue for job in line_of(queue) if job.pk in overdue]
        for pk in line[:MOST_LET_THROUGH]:
            run_job(pk)
