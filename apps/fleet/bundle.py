"""The one ZIP of a job for many sites. It is written file by file, so its size costs no memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings

from apps.common.naming import file_stem
from apps.common.text import capital
from apps.documents.model import Cell, Column, Row, Table
from apps.documents.xlsx import tables_xlsx
from apps.fleet.batches import KINDS, BatchReport
from apps.inventory.models import Site
from apps.jobs.context import Context
from apps.jobs.models import Job

KEPT_BUNDLES = 10  # of an enterprise; any can be made again
STATUSES = {"done": "выполнено", "failed": "не выполнено"}


class SiteBundle:
    def __init__(self, name: str, archive: ZipFile) -> None:
        self.name, self._archive = name, archive  # `name` is for the job's file
        self._taken: set[str] = set()

    def add(self, site: Site, title: str, extension: str, data: bytes) -> str:
        """Puts the file in the folder of the site's branch, and returns its path there."""
        stem = f"{file_stem(site.branch)}/" * bool(site.branch) + file_stem(title)
        path, count = f"{stem}.{extension}", 1
        while path.casefold() in self._taken:  # two sites may have one name
            count += 1
            path = f"{stem} ({count}).{extension}"
        self._taken.add(path.casefold())
        self._archive.writestr(path, data)
        return path

    def add_list(self, report: BatchReport) -> None:
        """So that whoever is handed the ZIP alone sees what it lacks."""
        name = "Перечень, есть невыполненные" if report.failed else "Перечень"
        self._archive.writestr(f"{name}.xlsx", tables_xlsx([report_table(report)]))


@contextmanager
def bundle(context: Context) -> Iterator[SiteBundle]:
    _drop_old(context.job)
    name = context.store_file(b"", "zip")
    with ZipFile(Path(settings.MEDIA_ROOT, name), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        yield SiteBundle(name, archive)


def report_table(report: BatchReport, links: dict[int, str] | None = None) -> Table:
    """The failures first, then the sites with remarks."""
    has_files = any(one.files for one in report.sites)
    rows: list[Row] = [
        [
            Cell(one.name, href=(links or {}).get(one.site or 0, "")),
            STATUSES[one.status],
            "\n".join(map(capital, one.notes)),
            *["\n".join(one.files)] * has_files,
        ]
        for one in sorted(report.sites, key=lambda one: (one.status == "done", not one.notes))
    ]
    columns = [Column("Объект", 2), Column("Итог"), Column("Причина или замечание", 5)]
    return Table(report.about, columns + [Column("Файлы в архиве", 3)] * has_files, rows, sheet="Перечень")


def _drop_old(job: Job) -> None:
    bundled = Job.objects.filter(enterprise=job.enterprise_id, kind__in=KINDS).exclude(file="")
    for old in bundled.only("file")[KEPT_BUNDLES - 1 :]:
        Job.objects.filter(pk=old.pk).update(file="")
        old.file.delete(save=False)
