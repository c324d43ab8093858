"""Small sites whose masses are typed in, so that every expected figure is plain arithmetic."""

import datetime
import io

import openpyxl

from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.loading import load_snapshot
from apps.inventory.records import Snapshot
from apps.reporting.archive import ReportingArchive, archive_ledger, check_reporting, import_reporting
from tests.runs.sites import boiler_house, stack


def emitter(number, *codes, name="Установка", **more):
    emissions = [{"code": code, "g_s": 1, "t_year": 1000} for code in codes]
    inputs = {"origin": "Паспорт", "emissions": emissions}
    return {"number": number, "name": name, "method": "entered", "inputs": inputs, **more}


def snapshot_of(sources, **site):
    """`sources` holds each source's equipment by its number."""
    stacks = [stack(number, *units) for number, units in sources.items()]
    return check_snapshot(validate(Snapshot, boiler_house({"category": "II", **site}, sources=stacks)))


def masses(tonnes):
    return {f"emissions[{code}].t_year": mass for code, mass in tonnes.items()}


def period(quarter, tonnes, year=2026, **more):
    """`tonnes` is {"0001": {"0301": 5}}. "0001.2" is the source's second equipment; None means idle."""
    activities = [
        {"source": key[:4], "equipment": int(key[5:] or 1), "idle": own is None, "inputs": masses(own or {})}
        for key, own in tonnes.items()
    ]
    return {"year": year, "quarter": quarter, "activities": activities, **more}


def norm(source, code, tonnes, permanent=None, **more):
    """The same in all seven years. With `permanent`, `tonnes` is a ВСВ."""
    stages = {"t_year": [tonnes] * 8, "g_s": [1] * 8, "temporary": [permanent is not None] * 8}
    return {"source": source, "code": code, **stages, "permissible_t_year": permanent, **more}


def permit(*lines, number="1", start="2026-01-01", end="2032-12-31", **more):
    norms = {"first_year": 2026, "lines": list(lines), **more}
    return {"number": number, "start": start, "end": end, "norms": norms}


def ledger(snapshot, *periods, **more):
    return archive_ledger(_archive(snapshot, periods, more), snapshot)


def stored_site(user, enterprise, snapshot, *periods, **more):
    site = load_snapshot(user, enterprise, snapshot).site
    import_reporting(user, site, _archive(snapshot, periods, more))
    return site


def _archive(snapshot, periods, more):
    return check_reporting(validate(ReportingArchive, {"periods": list(periods), **more}), snapshot)


def day(text):
    return datetime.date.fromisoformat(text)


def set_today(monkeypatch, text):
    monkeypatch.setattr("django.utils.timezone.localdate", lambda *_: day(text))


def sheet_rows(data, name):
    return list(openpyxl.load_workbook(io.BytesIO(data))[name].iter_rows(values_only=True))


def section_one(data):
    """Columns 2 to 7 of a workbook's rows 101 to 109, once the form's sums are seen to hold."""
    rows = {int(row[0]): row[3:9] for row in sheet_rows(data, "2-ТП") if str(row[0]) in ROWS}
    assert len(rows) == len(ROWS)
    for column in range(6):
        assert round(rows[102][column] + rows[103][column], 3) == rows[101][column]
        assert round(sum(rows[row][column] for row in range(104, 110)), 3) == rows[103][column]
    for uncleaned, organised, to_cleaning, caught, _, emitted in rows.values():
        assert round(uncleaned + to_cleaning - caught, 3) == emitted
        assert organised <= uncleaned
    return rows


ROWS = [str(row) for row in range(101, 110)]
