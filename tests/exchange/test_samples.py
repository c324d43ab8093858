"""Each sample gives expected.json, however it was saved."""

import json

import openpyxl
import pytest

from config import cli
from tests.exchange import tables
from tests.exchange.tables import EXPECTED, FILES, HEAD, SAMPLES, lines, merged_sample, sample, sources


@pytest.fixture
def predel_read(capsys, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # the command sets its own

    def run(*words):
        return cli.run(["read", *map(str, words)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", SAMPLES)
def test_the_command_prints_the_expected_sources(name, predel_read):
    code, out, _ = predel_read(FILES / name)
    assert (code, json.loads(out)) == (0, {"sources": EXPECTED})


def test_the_command_names_file_cell_and_cause_and_takes_answers(tmp_path, predel_read):
    path = tmp_path / "таблица.csv"
    path.write_bytes(lines(HEAD, "1;высокая;0;0;9876;1;2"))
    code, out, error = predel_read(path)
    assert (code, out) == (2, "")
    assert all(part in error for part in ("таблица.csv", "ячейка B2", "«высокая»", "code:9876", "--answer"))
    code, out, _ = predel_read(path, "--column", "b=", "--answer", "code:9876=301")
    emissions = [{"code": "0301", "g_s": 1, "t_year": 2}]
    assert json.loads(out) == {"sources": [{"number": "0001", "x_m": 0, "y_m": 0, "emissions": emissions}]}
    assert predel_read(tmp_path / "нет.csv")[0] == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866"])
@pytest.mark.parametrize(("separator", "decimal"), [";,", ";.", "\t,", ",.", ",,", "|,"])
def test_the_merged_table_saved_as_text(encoding, separator, decimal):
    rows, _ = merged_sample()
    assert sources(tables.as_csv(rows, (), separator, decimal, encoding)) == EXPECTED


@pytest.mark.parametrize("ending", ["\n", "\r", "\r\n", "\r\r\n"])
@pytest.mark.parametrize("first", ["", "sep=;\n", "\n\n", ";;;;\n"])
def test_line_ends_and_first_lines(ending, first):
    text = first + "\n".join(sample("inventory-3.2.csv").decode("cp1251").splitlines())
    assert sources(text.replace("\n", ending).encode("cp1251")) == EXPECTED


@pytest.mark.parametrize("save", tables.WORKBOOKS)
@pytest.mark.parametrize("merged", [True, False])
@pytest.mark.parametrize("as_text", [True, False])
def test_the_merged_table_in_each_kind_of_workbook(save, merged, as_text):
    rows, merges = merged_sample()
    if as_text:
        rows = [[str(c).replace(".", ",") if isinstance(c, int | float) else c for c in row] for row in rows]
    assert sources(save(rows, merges if merged else ())) == EXPECTED


@pytest.mark.parametrize("kind", ["ods", "xls", "xlsx"])
def test_the_workbook_saved_by_libreoffice(kind):
    assert sources(sample(f"libreoffice.{kind}")) == EXPECTED


def test_a_table_away_from_the_corner_with_its_header_on_each_page():
    rows, _ = merged_sample()
    rows[9:9] = [[], ["Продолжение таблицы 3.3"], *rows[2:5]]
    rows[8:8] = rows[2:5]  # even between the substances of one source
    assert sources(tables.as_xlsx([[], [], *([None, None, *row] for row in rows)])) == EXPECTED


@pytest.mark.parametrize("change", [lambda row: row[::-1], lambda row: [*row, "проверено"]])
def test_the_row_of_column_numbers_is_known_after_columns_are_moved_or_added(change):
    title, gap, *rows = sample("inventory-3.2.csv").decode("cp1251").splitlines()
    changed = (";".join(change(row.split(";"))) if row.count(";") > 9 else row for row in rows)
    assert sources(lines(title, gap, *changed)) == EXPECTED


def test_the_sheet_is_found_and_two_candidates_are_a_question():
    book = openpyxl.load_workbook(FILES / "merged-3.3.xlsx")
    twin = book.copy_worksheet(book["Таблица 3.3"])
    twin.title, twin["C7"] = "2027", 25
    [question] = tables.read(tables.saved(book))[1].open_questions
    assert list(question.options) == ["Таблица 3.3", "2027"]
    assert sources(tables.saved(book), sheet="2027")[0]["height_m"] == 25
    twin.sheet_state = "hidden"
    assert sources(tables.saved(book)) == EXPECTED


def test_the_wide_table_with_equipment_cleaning_and_sides():
    head = (
        "Произ-водство;Цех;Источник выделения загрязняющих веществ;;Число часов работы в году;"
        "Hаименование источника выброса вредных веществ;Номер источника выбросов на карте-схеме;"
        "Т И П    И З А;Высота источника выбросов, м;Диаметр устья трубы, м;"
        "Параметры газовоздушной смеси на выходе;;;"
        "Координаты источника на карте-схеме, м;;;;Угол поворота площадного источника;"
        "Наименование газоочистных установок;Вещество, по которому производится газоочистка;"
        "Коэффициент обеспеченности газоочисткой, %;Степень очистки, %;Код вещества;Наименование вещества;"
        "Выбросы загрязняющего вещества;;;Год достижения НДВ",
        ";;;;;;;;;;;;;точечного источника / центра площадного источника;;"
        "2-го конца линейного источника / длина, ширина площадного источника",
        ";;Наименование;Количество, шт.;;;;;;;Скорость, м/с;Объем смеси, м3/с;Темпе-ратура смеси, оС;"
        "Х1;Y1;X2;Y2;;;;;;;;г/с;мг/нм3;т/год",
        "1;2;3;4;5;6;7;7а;8;9;10;11;12;13;14;15;16;16a;17;18;19;20;21;22;23;24;25;26",
    )
    stack = (
        "001;01;Котёл;2;5000;Труба;0001;Т;12;0,4;5;0,6283;150;3;4;;;;Циклон;2902;100;85;0301;Азота диоксид"
    )
    area = "001;01;Склад;1;8760;Площадка;6001;П1;2;;;;;100;50;40;10;;;;;;0410;Метан;0,2;;3"
    first, second = sources(lines(*head, f"{stack};0,1;159;1,5;2027", area))
    mouth = {"height_m": 12, "diameter_m": 0.4, "speed_m_s": 5, "temperature_c": 150, "x_m": 3, "y_m": 4}
    emissions = [{"code": "0301", "g_s": 0.1, "t_year": 1.5}]
    assert first == {"number": "0001", "name": "Труба", **mouth, "emissions": emissions}
    assert [second[name] for name in ("x_m", "y_m", "x2_m", "y2_m", "width_m")] == [80, 50, 120, 50, 10]
