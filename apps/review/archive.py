"""Issued volumes as a site archive carries them. A stored format: fields are only added, with a default."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field

from apps.accounts import log, writes
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.common.validation import Record, validate
from apps.inventory.checking import problems_of
from apps.inventory.mirror import record_of, row_of
from apps.inventory.models import Site
from apps.inventory.records import Snapshot
from apps.inventory.snapshots import checksum
from apps.review import files
from apps.review.models import NOTE_LENGTH, Issue, Outcome
from apps.review.services import freeze
from apps.runs.freshness import same_typed_data
from apps.runs.models import Run
from apps.runs.result import RunResult
from apps.runs.services import new_run, save_run
from apps.volumes.extras import VolumeExtras

SIGNATURES = {"pdf": b"%PDF-", "docx": b"PK", "xlsx": b"PK"}


class OutcomeRecord(Record):
    kind: str
    decided_on: datetime.date
    remarks: str = ""
    permit_number: str = ""
    permit_start: datetime.date | None = None
    permit_end: datetime.date | None = None


class IssueRecord(Record):
    number: int = Field(ge=1, le=100_000)
    issued_at: datetime.datetime
    author: str = Field(min_length=1, max_length=320)
    note: str = Field(default="", max_length=NOTE_LENGTH)
    outcome: OutcomeRecord | None = None
    extras: VolumeExtras
    files: dict[str, str]  # as `Issue.files`
    computed_at: datetime.datetime
    computed_by: str = Field(min_length=1, max_length=320)
    checksum: str  # of `result`; the volume prints it
    result: dict[str, Any]  # a RunResult exactly as it was stored, whichever release reads it

    def parsed(self) -> RunResult:
        return validate(RunResult, self.result)

    def damage(self, content: Mapping[str, bytes] | None) -> Iterator[Problem]:
        """How it differs from what was issued. `content` holds the archive's files by their SHA-256."""
        if checksum(self.result) != self.checksum:
            yield Problem(
                "result", "данные или результаты изменены после выпуска: контрольная сумма не совпадает"
            )
        for name, sha256 in self.files.items():
            if content is not None and sha256 not in content:
                yield Problem(f"files.{name}", "файла с такой контрольной суммой нет в архиве")

    def problems(self, content: Mapping[str, bytes]) -> Iterator[Problem]:
        yield from self.damage(content)
        for name, start in SIGNATURES.items():
            if not content.get(self.files.get(name, ""), start).startswith(start):
                yield Problem(f"files.{name}", f"это не файл {name.upper()}")
        for index, attachment in enumerate(self.extras.attachments):
            if attachment.file not in self.files:
                yield Problem(f"extras.attachments.{index}.file", "этого файла нет среди файлов версии")
        for annex in self.extras.external.annexes if self.extras.external else ():
            if annex.file not in self.files:
                yield Problem("extras.external", f"файла «{annex.title}» нет среди файлов версии")
        if self.outcome:
            yield from problems_of(Outcome, self.outcome, "outcome")
        try:
            self.parsed()
        except InputError as error:
            yield from (Problem(f"result.{problem.place}", problem.cause) for problem in error.problems)


def export_issue(issue: Issue) -> IssueRecord:
    run, outcome = issue.run, getattr(issue, "outcome", None)
    return record_of(
        IssueRecord,
        issue,
        outcome=outcome and record_of(OutcomeRecord, outcome),
        computed_at=run.created_at,
        computed_by=run.author,
        checksum=run.checksum,
        result=run.stored(),
    )


def import_issues(user: User, site: Site, records: list[IssueRecord], content: Mapping[str, bytes]) -> None:
    """The records have no `problems`. Permits come with the archive's reporting, so none is recorded here."""
    runs: dict[str, Run] = {}
    for record in sorted(records, key=lambda one: one.number):
        if record.checksum not in runs:
            run, parts = new_run(site, record.result, record.parsed(), record.computed_by, record.computed_at)
            run.imported = True
            runs[record.checksum] = save_run(user, run, parts)
        for sha256 in record.files.values():
            files.keep(content[sha256])
        issue = row_of(Issue, record, site=site, run=runs[record.checksum], imported=True)
        issue.extras = record.extras.model_dump(mode="json")  # they hold dates, which JSON keeps as text
        freeze(user, issue)
        if record.outcome:
            writes.save(user, row_of(Outcome, record.outcome, issue=issue))


def mark_unchanged_issues(site: Site, snapshot: Snapshot) -> None:
    """Call it when an import is complete, with the snapshot of the archive.

    An import fits the data to its new enterprise, which is no change since the issue. So a version that had
    the archive's own data counts as up to date with the log as it is now.
    """
    entries = log.revision(site, feeding_runs=True).entries
    for run in site.runs.filter(imported=True):
        if same_typed_data(run.whole_snapshot(), snapshot):
            Run.objects.filter(pk=run.pk).update(changes_seen=entries)
