"""A stack whose concentration is known beforehand, and reports as the other program writes them.

It is the boiler house of ОНД-86, appendix 3: 12 g/s make 0.1864 mg/m³, or 0.373 ПДК, at the house 430 m away.
"""

import datetime
import io
from functools import cache

import docx

from apps.documents.reading import read_pasted
from apps.external.comparing import current_checks
from apps.external.matching import match_rows
from apps.external.parameters import digests
from apps.external.records import ExternalRecord, ResultsRecord, TaskRecord
from apps.external.report import read_report
from apps.runs.result import study_in
from tests.runs.sites import boiler_house, entered, stack
from tests.volumes.helpers import computed

SHARE = 0.1864 / 0.5
PROGRAM = {"program": "УПРЗА «Проба»", "program_version": "4.70"}
HEAD = ["№", "Коорд\nX(м)", "Коорд\nY(м)", "Высота\n(м)", "Концентр.\n(д. ПДК)", "Концентр.\n(мг/куб.м)"]
HEAD += ["Напр.\nветра", "Скор.\nветра", "Фон", "", "Фон до исключения", "", "Тип\nточки"]
UNITS = [""] * 8 + ["доли ПДК", "мг/куб.м"] * 2 + [""]
CONTRIBUTIONS = ["Площадка", "Цех", "Источник", "Вклад (д. ПДК)", "Вклад (мг/куб.м)", "Вклад %"]


def small_site(site=(), g_s=12, **more):
    return boiler_house(site, **{"sources": [stack("0001", entered(1, "Котёл", g_s, 9))], **more})


@cache
def small_result():
    """Shared between tests: do not change it. Point 1 is the house."""
    return computed(small_site())


def point_row(share, x="0,00", y="430,00", background="-", kind="4"):
    return ["1", x, y, "2,00", share, "0,186", "180", "2,20", background, "-", background, "-", kind]


def pasted(*rows, code="0330"):
    head = [" ".join(cell.split()) for cell in HEAD]
    return "\n".join("\t".join(row) for row in [[f"Вещество: {code}"], head, UNITS, *rows])


def word_report(*tables):
    """A text is a paragraph, and a list of rows is a table. A short row's last cell takes the rest of it."""
    document = docx.Document()
    for rows in tables:
        if isinstance(rows, str):
            document.add_paragraph(rows)
            continue
        table = document.add_table(len(rows), max(map(len, rows)))
        for row, cells in zip(table.rows, rows, strict=True):
            if len(cells) < len(row.cells):
                row.cells[len(cells) - 1].merge(row.cells[-1])
            for cell, text in zip(row.cells, cells, strict=False):
                cell.text = text
        if HEAD in rows:
            top = rows.index(HEAD)
            for left in (8, 10):
                table.cell(top, left).merge(table.cell(top, left + 1))
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def record_for(result, *reports, state="present", annexes=(), **fields):
    """What a site holds once these pasted reports have come back from the export of this result."""
    when = {"author": "Эколог"}
    now, axes = datetime.datetime(2026, 3, 2, tzinfo=datetime.UTC), result.snapshot.site.axes
    results = []
    for text in reports:
        readings = match_rows(read_report(read_pasted(text)), study_in(result, state), axes, None).readings
        results.append(ResultsRecord(**PROGRAM, **when, loaded_at=now, readings=readings, **fields))
    task = {"state": state, "parameters": digests(result, state), "exported_at": now, **when}
    return ExternalRecord(tasks=[TaskRecord(**task, results=results, annexes=list(annexes))])


def check_for(result, *reports, **fields):
    return current_checks(result, record_for(result, *reports, **fields))["present"]
