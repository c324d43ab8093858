"""A furnace and a vent whose masses are typed in, and readers of the finished filings."""

import subprocess

from apps.common.validation import validate
from apps.filings.books import archive_books
from apps.filings.records import FilingsArchive
from apps.reporting.archive import ReportingArchive
from tests.reporting.sites import emitter, norm, permit, snapshot_of

CONTROL = [{"source": "0001", "code": "0301", "times_a_year": 4, "frequency": "1 раз в квартал"}]
PERMIT = permit(norm("0001", "0301", 120, permanent=100), norm("0002", "0410", 10), control=CONTROL)


def furnace_and_vent():
    sources = {"0001": [emitter(1, "0301", name="Печь")], "0002": [emitter(1, "0410", name="Свеча")]}
    return snapshot_of(sources, oktmo="53701000")


def books(*periods, typed=None, **more):
    reporting = validate(ReportingArchive, {"periods": list(periods), "permits": [PERMIT], **more})
    return archive_books(furnace_and_vent(), reporting, validate(FilingsArchive, typed or {}))


def substance_rows(rows):
    """Columns 3 to 18 of the declaration's section 1, by the substance's code."""
    return {
        row[1][:4]: row[2:18]
        for row in rows
        if str(row[0]).isdigit() and str(row[1])[:4].isdigit() and " " in row[1]
    }


def summary_rows(rows):
    """The declaration's summary by the codes of its rows."""
    return {row[0]: row[2] for row in rows if len(str(row[0])) == 3 and row[0].isdigit()}


def pdf_text(data):
    done = subprocess.run(["pdftotext", "-", "-"], input=data, capture_output=True, check=True)
    return " ".join(done.stdout.decode().split())
