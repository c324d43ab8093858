"""Tiny stations whose masses are typed in, and the workbooks that their users fill."""

import io
import zipfile

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.accounts import writes
from apps.documents.reading import read_pasted
from apps.fleet.batches import BatchReport
from tests.jobs.helpers import finish
from tests.reporting.sites import emitter, snapshot_of, stored_site

MASS = "Валовый выброс (0410 Метан)"


def station(user, enterprise, name, *periods, branch="", code="", site=(), **more):
    """One vent of methane."""
    snapshot = snapshot_of({"0001": [emitter(1, "0410", name="Свеча")]}, name=name, code=code, **dict(site))
    made = stored_site(user, enterprise, snapshot, *periods, **more)
    made.branch = branch
    return writes.save(user, made)


def pasted(*rows):
    return read_pasted("\n".join("\t".join(map(str, row)) for row in rows))


def quarter_rows(*masses):
    """Each of `masses` is a station's name and its tonnes."""
    head = ["Объект", "Источник", "№ оборудования", "Величина", "За период"]
    return [head, *([name, "0001", 1, MASS, tonnes] for name, tonnes in masses)]


def csv_file(rows):
    return SimpleUploadedFile("книга.csv", "\n".join(";".join(map(str, row)) for row in rows).encode())


def filled_quarter(template, tonnes_of):
    """The downloaded table with `tonnes_of(name)` in each station's row of the mass."""
    book = openpyxl.load_workbook(io.BytesIO(template))
    heads = [cell.value for cell in book.active[2]]
    for row in book.active.iter_rows(min_row=3):
        if row[heads.index("Величина")].value == MASS:
            row[heads.index("За период")].value = tonnes_of(row[0].value)
    return saved(book)


def filled_copies(template, rows):
    """The downloaded template with a row added for each dictionary of values by their headings."""
    book = openpyxl.load_workbook(io.BytesIO(template))
    heads = [cell.value for cell in book.active[2]]
    for number, row in enumerate(rows, 4):
        for heading, value in row.items():
            book.active.cell(number, heads.index(heading) + 1, value)
    return saved(book)


def saved(book):
    book.save(output := io.BytesIO())
    return output.getvalue()


def outcomes(job):
    """Runs it, and gives each site's outcome by its name."""
    return {one.name: one for one in BatchReport.model_validate(finish(job).result).sites}


def files_in(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
