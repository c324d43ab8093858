"""Runs in the database: computing one in a job, storing it, and telling whether it is out of date."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.utils import timezone

from apps.accounts import log, writes
from apps.accounts.models import User
from apps.inventory.models import Site
from apps.inventory.snapshots import checksum, take_snapshot
from apps.jobs import services as jobs
from apps.jobs.context import Context
from apps.jobs.models import Job
from apps.runs.basis import basis_of
from apps.runs.computing import compute_run
from apps.runs.freshness import outdated_reasons, stale_reasons
from apps.runs.marks import marks_of
from apps.runs.memory import RunMemory
from apps.runs.models import Run, RunPart, parts_of
from apps.runs.result import RunResult, summary_of
from apps.runs.spreading import Spreading

KEPT_RUNS = 10


@dataclass
class Current:
    """The result for a site's present data. Call `save` inside the job's `finishing`."""

    result: RunResult
    run: Run  # not yet saved, unless an earlier run was of the very same data
    parts: list[RunPart]

    def save(self, user: User) -> Run:
        if self.run.pk:
            Run.objects.filter(pk=self.run.pk).update(
                changes_seen=self.run.changes_seen, last_change=self.run.last_change
            )
        else:
            save_run(user, self.run, self.parts)
            _drop_old(self.run.site)
        return self.run


def start_run(user: User, site: Site, then_url: str = "") -> Job:
    """Queues a run, or returns the one under way. Its progress bar goes on to `then_url`, or to the run."""
    job = jobs.latest(user, site, "run")
    if job and job.is_active:
        return jobs.asked_again(job)
    return jobs.start(user, site, "run", **({"then_url": then_url} if then_url else {}))


def current_result(context: Context, site: Site, start: float = 0, end: float = 1) -> Current:
    """Fills the job's bar from `start` to `end`."""
    context.progress(start, "Снимок исходных данных")
    revision = log.revision(site, feeding_runs=True)
    snapshot = take_snapshot(site)
    run, parts = latest_run(site), list[RunPart]()
    same_data = run and run.snapshot_checksum == checksum(snapshot.model_dump(mode="json"))
    if run and same_data and not outdated_reasons(run):
        result = run.result()
    else:
        # A working copy begins with what its original has worked out.
        sites = [site.pk, *filter(None, [site.variant_of_id])]
        spreading = Spreading(context, len(snapshot.sources))
        memory = RunMemory(settings.DATA_DIR / "cache" / "runs", sites, spreading)
        result = compute_run(snapshot, None, context.span(start, end), memory.work, memory.recall)
        context.progress(end, "Сохранение расчёта")
        run, parts = new_run(site, result.model_dump(mode="json"), result, log.author_of(context.user))
    run.changes_seen, run.last_change = revision
    return Current(result, run, parts)


def new_run(
    site: Site, stored: dict[str, Any], result: RunResult, author: str, at: datetime.datetime | None = None
) -> tuple[Run, list[RunPart]]:
    """Unsaved. `stored` is the JSON of `result`, kept exactly as given, since its checksum is printed."""
    run = Run(
        site=site,
        created_at=at or timezone.now(),
        author=author,
        program=result.program,
        snapshot_checksum=checksum(stored["snapshot"]),
        checksum=checksum(stored),
        brief=summary_of(result).model_dump(mode="json"),
        basis=basis_of(result).model_dump(mode="json"),
    )
    return run, parts_of(run, stored, marks_of(result))


def save_run(user: User, run: Run, parts: list[RunPart]) -> Run:
    writes.save(user, run)
    RunPart.objects.bulk_create(parts, batch_size=200)
    return run


def latest_run(site: Site) -> Run | None:
    return site.runs.first()


def is_stale(run: Run) -> bool:
    """Whether a new run could give other figures. `freshness.stale_reasons` says why."""
    return bool(stale_reasons(run))


def _drop_old(site: Site) -> None:
    """A run that nothing refers to can be computed again, so only the last few are kept."""
    links = [link.name for link in Run._meta.related_objects if link.related_model is not RunPart]
    unused = site.runs.filter(issued=False, **{f"{name}__isnull": True for name in links})
    Run.objects.filter(pk__in=list(unused.values_list("pk", flat=True)[KEPT_RUNS:])).delete()
