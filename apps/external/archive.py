"""A site's external runs as records and back: for the volume, the issued version and the site archive."""

from collections.abc import Mapping

from django.db import transaction

from apps.accounts import writes
from apps.accounts.models import User
from apps.common.errors import InputError, located
from apps.external.annexes import add_annex, annex_bytes
from apps.external.models import ExternalAnnex, ExternalResult, ExternalTask
from apps.external.parameters import code_of
from apps.external.records import AnnexRecord, ExternalRecord, ResultsRecord, TaskRecord
from apps.inventory.mirror import record_of, row_of
from apps.inventory.models import Site


def task_record(task: ExternalTask) -> TaskRecord:
    return record_of(
        TaskRecord,
        task,
        results=[record_of(ResultsRecord, row) for row in task.results.all()],
        annexes=[record_of(AnnexRecord, row, file=row.file_name) for row in task.annexes.all()],
    )


def external_of(site: Site) -> ExternalRecord | None:
    tasks = site.external_tasks.prefetch_related("results", "annexes").reverse()
    return ExternalRecord(tasks=[task_record(task) for task in tasks]) if tasks else None


def external_files(site: Site) -> dict[str, bytes]:
    """By `AnnexRecord.file`."""
    return {row.file_name: annex_bytes(row) for row in ExternalAnnex.objects.filter(externaltask__site=site)}


@transaction.atomic
def import_external(
    user: User, site: Site, record: ExternalRecord | None, files: Mapping[str, bytes]
) -> None:
    for one in record.tasks if record else ():
        task = writes.save(user, row_of(ExternalTask, one, site=site, code=code_of(one.parameters)))
        for results in one.results:
            writes.save(user, row_of(ExternalResult, results, externaltask=task))
        for annex in one.annexes:
            with located(f"Распечатка «{annex.title}»"):
                if annex.file not in files:
                    raise InputError(f"в архиве нет файла «{annex.file[:200]}»")
                add_annex(user, task, annex.kind, annex.title, files[annex.file])
