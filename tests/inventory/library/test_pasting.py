"""Blocks of cells as Excel puts them on the clipboard."""

import pytest

from apps.common.errors import InputError
from apps.common.numbers import parse_number
from apps.inventory.editor.pasting import with_pasted
from apps.methods.general.entered import EnteredRow
from apps.methods.own.definition import OwnInput
from apps.methods.vehicles.classes import VehicleFactors

TWO = [("0301", 0.5, 1.25), ("0703", 3.6e-9, 1e-7)]
BLOCKS = {
    "bare": "0301\t0,5\t1,25\r\n0703\t3,6E-09\t1E-07\r\n",
    "lost zeros": "301\t0.5\t1.25\n703\t3,6·10⁻⁹\t0,0000001",
    "names beside": "301\tАзота диоксид\t0,5\t1,25\n703\tБенз/а/пирен\t3,6e-9\t1e-7",
    "names first": "Азота диоксид\t301\t0,5\t1,25\n3,4-Бензпирен\t703\t3,6e-9\t1e-7",
    "code with name": "0301 Азота диоксид\t0,5\t1,25\nБенз(а)пирен (0703)\t3,6e-9\t1e-7",
    "semicolons": "301;0,5;1,25\n703;3,6e-9;1e-7",
    "header and total": '"Код\nвещества"\tг/с\tт/год\n301\t0,5\t1,25\n\n703\t3,6e-9\t1e-7\nИтого\t0,5\t1,25',
    "totals of substances": "301\tВсего\t0,5\t1,25\n703\tВсего\t3,6e-9\t1e-7\n\tВсего\t0,5\t1,25",
    "serial numbers": "1\t301\t0,5\t1,25\n2\t703\t3,6e-9\t1e-7",
    "tonnes first": "Код\tВыброс, т/г\tВыброс, г/сек\n301\t1,25\t0,5\n703\t1e-7\t3,6e-9",
    "official form": "№\tКод\tПДК, мг/м3\tВыброс\t\n\t\t\tг/с\tт/год\n1\t2\t3\t4\t5\n"
    "7\t301\t0,2\t0,5\t1,25\n8\t703\t-\t3,6e-9\t1e-7",
}


def pasted(text, rows=()):
    return [
        (row["code"], *(parse_number(row[name]) if row.get(name) else None for name in ("g_s", "t_year")))
        for row in with_pasted(EnteredRow, list(rows), text)
    ]


@pytest.mark.parametrize("text", BLOCKS.values(), ids=BLOCKS)
def test_a_block_fills_the_rows(text):
    assert pasted(text) == TWO


def test_a_blank_cell_keeps_its_column():
    assert pasted("301\tАзота диоксид\t\t1,25") == [("0301", None, 1.25)]
    assert pasted("301\t0,5\t—\n337\t\t2") == [("0301", 0.5, None), ("0337", None, 2)]


def test_thousands_are_told_from_fractions_by_the_other_numbers():
    assert pasted("410\t1,234\t0,5") == [("0410", 1.234, 0.5)]
    assert pasted("410\t1,234\t5,678.9") == [("0410", 1234, 5678.9)]
    assert pasted("410\t1\u00a0234,5\t2") == [("0410", 1234.5, 2)]


def test_a_substance_replaces_its_row_and_the_others_stay():
    rows = [{"code": "301", "g_s": "9"}, {"code": "0337", "g_s": "2"}, {"code": "", "g_s": ""}]
    assert pasted(BLOCKS["bare"], rows) == [("0337", 2, None), *TWO]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "нет строк"),
        ("0,5\n0,7", "один столбец"),
        ("0,5\t1,25", "нет кодов"),
        ("301\t0,5\t1\n2-Метилпропан\t0,5\t1", "строка 2 вставки"),
        ("301\t0,2\t0,5\t1,25", "какие столбцы"),
        ("Код\tг/с\tт/год\tг/с\tт/год\n301\t1\t2\t3\t4", "какие столбцы"),
        ("Код\tмг/с\tт/год\n301\t1\t2", "какие столбцы"),
        ("301\t1,234\t0.5", "дробь «1,234» или тысячи"),
        ("301\t1\t1\n" * 501, "не больше 500"),
    ],
)
def test_a_block_that_could_be_misread_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        pasted(text)


def test_other_tables_take_their_own_columns_in_order():
    (row,) = with_pasted(VehicleFactors, [{}], "Вещество\tТ\tП\tХ\nСажа\t0,02\t\t0,04")
    assert list(row.values()) == ["0328", "0,02", "", "0,04"]
    rows = with_pasted(OwnInput, [], "Обозначение\tНазвание\nS\tПлощадь")
    assert rows == [{"symbol": "S", "label": "Площадь"}]
