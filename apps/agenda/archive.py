"""The calendar's part of a site archive. It is a stored format: only add fields, with a default."""

import datetime
from collections.abc import Iterator

from apps.accounts import writes
from apps.accounts.models import User
from apps.agenda.models import Deadline, DeadlineMark
from apps.common.errors import Problem
from apps.common.validation import Record
from apps.inventory.checking import problems_of, repeats
from apps.inventory.loading import NOTE
from apps.inventory.mirror import record_of, row_of
from apps.inventory.models import Site


class DeadlineRecord(Record):
    key: str = ""
    replaces: str = ""
    name: str = ""
    repeats: str = ""
    month: int | None = None
    day: int | None = None
    notice_days: int = 30
    category_1: bool = True
    category_2: bool = True
    category_3: bool = True
    category_4: bool = True
    basis: str


class DeadlineMarkRecord(Record):
    deadline: str
    year: int
    quarter: int = 0
    done_on: datetime.date
    not_required: bool = False
    note: str = ""


class CalendarArchive(Record):
    deadlines: list[DeadlineRecord] = []  # the enterprise's own
    marks: list[DeadlineMarkRecord] = []


def export_calendar(site: Site) -> CalendarArchive:
    return CalendarArchive(
        deadlines=[record_of(DeadlineRecord, row) for row in site.enterprise.deadlines.all()],
        marks=[record_of(DeadlineMarkRecord, row) for row in site.deadline_marks.all()],
    )


def calendar_problems(archive: CalendarArchive, path: str = "calendar") -> Iterator[Problem]:
    """It makes no query."""
    for index, deadline in enumerate(archive.deadlines):
        yield from problems_of(Deadline, deadline, f"{path}.deadlines.{index}")
    for index, mark in enumerate(archive.marks):
        yield from problems_of(DeadlineMark, mark, f"{path}.marks.{index}")
    yield from repeats(f"{path}.marks", archive.marks, "year", "quarter", "deadline")


def import_calendar(user: User, site: Site, archive: CalendarArchive) -> list[str]:
    """Returns warnings. Deadlines belong to the enterprise, so those of its other sites stay as they are."""
    writes.create_many(user, [row_of(DeadlineMark, mark, site=site) for mark in archive.marks], note=NOTE)
    enterprise, warnings = site.enterprise, []
    own = {row.key: record_of(DeadlineRecord, row) for row in enterprise.deadlines.all()}
    alone = not enterprise.sites.exclude(pk=site.pk).exists()
    for record in archive.deadlines:
        row, key = row_of(Deadline, record, enterprise=enterprise), record.replaces or record.key
        if alone and key not in own:
            own[writes.save(user, row, note=NOTE).key] = record
        elif own.get(key) != record:
            warnings.append(
                f"Срок «{row}» из архива не перенесён: сроки общие для всех объектов предприятия."
            )
    return warnings
