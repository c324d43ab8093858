"""What is read, what is a fault and what is a question."""

import datetime
import math

import openpyxl
import pytest

from tests.exchange import tables
from tests.exchange.tables import HEAD, as_xlsx, lines, read, sources


def emitted(data, **choices):
    return [(s["number"], *row.values()) for s in sources(data, **choices) for row in s["emissions"]]


def question_of(data):
    _, findings = read(data)
    assert not findings.faults
    [question] = findings.open_questions
    return question


@pytest.mark.parametrize(
    "typed",
    ["№6501", "№ 6501", "6501.0", "6501,00", "ИЗАВ-6503", "ист. 6505", "001.01.6501", "N6501", "6 501"],
)
def test_source_numbers_as_typed(typed):
    number = typed[-4:] if typed[-4:].isdigit() else "6501"
    assert emitted(lines(HEAD, f"{typed};2;0;0;301;1;2")) == [(number, "0301", 1, 2)]


@pytest.mark.parametrize(
    "typed",
    ["301", "301.0", "О3О1", "0301  Азота диоксид", "(0301) Азота диоксид", "Азота диоксид (0301)", "'0301"],
)
def test_codes_as_typed(typed):
    assert emitted(lines(HEAD, f"1;2;0;0;{typed};1;2")) == [("0001", "0301", 1, 2)]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("4 397 898,10", 4397898.1),
        ("4\xa0397\u202f898.1", 4397898.1),
        ("4397898, 10", 4397898.1),
        ("4,397,898.10", 4397898.1),
        ("4.397.898,10", 4397898.1),
        ("−40", -40),
        ("3,6Е-09", 3.6e-9),
        ("1e+3", 1000),
        ("0,125", 0.125),
    ],
)
def test_numbers_as_typed(typed, value):
    assert sources(lines(HEAD, f"1;2;{typed};0;301;1;2"))[0]["x_m"] == value


def test_other_units_are_converted_and_flow_gives_speed():
    head = "№ ИЗАВ;Диаметр, мм;Расход, м3/ч;Температура, К;Код ЗВ;Выброс, кг/ч;Выброс, кг/год"
    [source] = sources(lines(head, "1;500;7200;373,15;301;36;250"))
    assert source.pop("emissions") == [{"code": "0301", "g_s": 10, "t_year": 0.25}]
    speed = pytest.approx(2 / (math.pi * 0.25**2))
    assert source == {"number": "0001", "diameter_m": 0.5, "temperature_c": 100, "speed_m_s": speed}


def test_totals_are_not_emissions():
    rows = ["Цех 1. Котельная", "1;5;0;0;301;1;2", "Итого по цеху;;;;301;1;2", "Цех 2", "2;5;0;0;301;3;4"]
    totals = ["", "Всего по предприятию;;;;;4;6", "в том числе:", ";;;;301;4;6"]
    assert emitted(lines(HEAD, *rows, *totals)) == [("0001", "0301", 1, 2), ("0002", "0301", 3, 4)]


def test_names_and_remarks_are_not_totals():
    rows = [
        "1;Итоговая труба;5;301;1",
        ";;;304;2;всего два котла",
        "2;Всего одна свеча;5;410;3",
        ";Total;;;6",
    ]
    found = emitted(lines("№ ИЗАВ;Наименование ИЗАВ;Высота, м;Код ЗВ;г/с;Примечание", *rows))
    assert found == [("0001", "0301", 1), ("0001", "0304", 2), ("0002", "0410", 3)]


def test_an_emission_in_words_is_not_taken_for_a_workshop():
    [fault] = read(lines(HEAD, "1;5;0;0;301;1;2", ";;;;Метан;следы"))[1].faults
    assert fault.place == "ячейка F3"


def test_a_total_that_disagrees_is_noted():
    [note] = read(lines(HEAD, "1;5;0;0;301;1;2", "Всего;;;;;;7"))[1].notes
    assert note.place == "ячейка G3" and "7" in note.cause


def test_several_substances_in_one_cell():
    data = as_xlsx([HEAD.split(";"), [1, 5, 0, 0, "0301\n0304", "0,5\n0,25", "2\n1"]])
    assert emitted(data) == [("0001", "0301", 0.5, 2), ("0001", "0304", 0.25, 1)]


def test_a_list_with_no_header_is_read_by_named_columns():
    data = lines("1;2212345,5;451234;0;0", "6001;2212400;451300;2212450;451300")
    assert "не найден столбец «Номер источника»" in read(data)[1].faults[0].cause
    found = sources(data, columns=dict(zip("ABCDE", ["number", "x_m", "y_m", "x2_m", "y2_m"], strict=True)))
    assert [(s["x_m"], s.get("x2_m")) for s in found] == [(2212345.5, None), (2212400, 2212450)]


def test_all_faults_are_listed_at_once_by_sheet_cell_and_cause():
    rows = [
        HEAD.split(";"),
        [1, "высокая", 0, 0, 301, -1, 2],
        [2, datetime.date(2026, 5, 1), 0, 0, 301, "=1/3", "#DIV/0!"],
        ["12345", 5, 0, 0, 301, 1, "1-2"],
        [3, 5, 0, 0, 301, 1, 0.5],
        [3, 6, 0, 0, 304, 1, 2],
    ]
    book = openpyxl.Workbook()
    book.active.title = "Данные"
    for row in rows:
        book.active.append(row)
    book.active["G5"].number_format = "0%"
    causes = {
        "B2": "«высокая»",
        "F2": "отрицательным",
        "B3": "дата",
        "F3": "формула не вычислена",
        "G3": "#DIV/0!",
        "A4": "не номер источника",
        "G4": "«1-2»",
        "G5": "50%",
        "B6": "уже стоит «5»",
    }
    found = {
        p.place.removeprefix("лист «Данные», ячейка "): p.cause for p in read(tables.saved(book))[1].faults
    }
    assert found.keys() == causes.keys()
    assert all(causes[cell] in found[cell] for cell in causes), found


def test_a_source_with_no_number_does_not_join_the_one_above():
    _, findings = read(lines(HEAD, "1;5;0;0;301;1;2", ";9;10;10;304;1;2"))
    assert "укажите его номер" in findings.faults[0].cause


@pytest.mark.parametrize(
    ("rows", "answers"),
    [
        (["1;5;0;0;9876;1;2"], {"304": [("0304", 1, 2)], "skip": []}),
        (["1;5;0;0;Метан;1;2"], {"0410": [("0410", 1, 2)]}),
        (["1;5;0;0;(14) Взвешенные вещества;1;2"], {"2902": [("2902", 1, 2)]}),
        (["1;5;0;0;0301 Метан;1;2"], {"0301": [("0301", 1, 2)], "0410": [("0410", 1, 2)]}),
        (["1;5;0;0;;1;2"], {"301": [("0301", 1, 2)], "skip": []}),
        (["1;5;0;0;301;;2"], {"0,5": [("0301", 0.5, 2)], "0": [("0301", 0, 2)], "skip": []}),
        (["1;5;0;0;301;1;1,234"], {"fraction": [("0301", 1, 1.234)], "thousands": [("0301", 1, 1234)]}),
        (["1;5;0;0;301;0,5;1.234"], {"fraction": [("0301", 0.5, 1.234)]}),
        (
            ["1;5;0;0;301;1;2", ";;;;301;3;4"],
            {"sum": [("0301", 4, 6)], "max": [("0301", 3, 6)], "first": [("0301", 1, 2)]},
        ),
    ],
)
def test_what_is_unknown_or_ambiguous_is_asked(rows, answers):
    data = lines(HEAD, *rows)
    key = question_of(data).key
    for answer, expected in answers.items():
        assert [row[1:] for row in emitted(data, answers={key: answer})] == expected


def test_other_numbers_of_the_table_tell_what_a_comma_means():
    assert emitted(lines(HEAD, "1;5;0;0;301;0,5;1,234")) == [("0001", "0301", 0.5, 1.234)]
    assert emitted(lines(HEAD, "1;5;1,200,300.5;0;301;0.5;1,234")) == [("0001", "0301", 0.5, 1234)]


def test_an_answer_that_will_not_do_leaves_the_question_open():
    [question] = read(lines(HEAD, "1;5;0;0;9876;1;2"), answers={"code:9876": "9877"})[1].open_questions
    assert "кода 9877 нет в справочнике" in question.text


def test_flow_that_contradicts_speed_is_asked():
    data = lines("№ ИЗАВ;Диаметр, м;Скорость, м/с;Расход, м3/с", "1;1;10;2")
    assert "7,85" in question_of(data).text
    assert sources(data, answers={"flow": "speed"})[0]["speed_m_s"] == 10
    assert sources(data, answers={"flow": "flow"})[0]["speed_m_s"] == pytest.approx(8 / math.pi)


def test_a_strange_unit_and_a_doubled_column_are_asked():
    assert question_of(lines("№ ИЗАВ;Высота, м;Расход, нм3/ч", "1;5;900")).key == "unit:C"
    data = lines("№ ИЗАВ;Код ЗВ;2026 год, г/с;2027 год, г/с", "1;301;5;4")
    assert emitted(data, answers={question_of(data).key: "D"}) == [("0001", "0301", 4)]
