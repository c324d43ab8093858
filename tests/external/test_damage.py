"""A seeded fuzz: a damaged report is read, or refused in words."""

import math
import random

from apps.common.errors import InputError
from apps.documents.reading import read_pasted
from apps.external.report import read_report
from tests.external.helpers import CONTRIBUTIONS, HEAD, UNITS, point_row

JUNK = ["", "-", "0", "-1", "1e999", "nan", "9" * 400, "1,2,3", "²", "Вещество:", "Вещество: 99999", "X", "%"]


def test_any_cells_in_a_report():
    dice, refused = random.Random(21), 0
    for _ in range(400):
        rows = [["Вещество: 0330"], [*HEAD], [*UNITS], point_row("0,37"), [*CONTRIBUTIONS], point_row("0,1")]
        for row in dice.choices(rows, k=3):
            row[dice.randrange(len(row))] = dice.choice(JUNK)
        text = "\n".join("\t".join(cell.replace("\n", " ") for cell in row) for row in rows)
        try:
            rows_read = read_report(read_pasted(text), "")
        except InputError:
            refused += 1
        else:
            numbers = [value for row in rows_read for value in row.numbers.values()]
            assert all(map(math.isfinite, numbers)), text
    assert 40 < refused < 360
