import io

import openpyxl
import pytest

from apps.common.errors import InputError
from apps.documents.reading import read_pasted, read_sheets
from apps.external import wording
from apps.external.assignment import assignment_of
from apps.external.matching import match_rows
from apps.external.report import read_report
from apps.external.workbook import assignment_workbook
from apps.geodesy.axes import PLAIN_AXES
from tests.external.helpers import (
    CONTRIBUTIONS,
    HEAD,
    SHARE,
    UNITS,
    check_for,
    pasted,
    point_row,
    small_result,
    small_site,
    word_report,
)
from tests.volumes.helpers import computed


def matched(sheets, code=""):
    return match_rows(read_report(sheets, code), small_result().present, PLAIN_AXES, None)


def brief(readings):
    return [(one.code, one.averaging, one.x_m, one.y_m, one.share) for one in readings]


def test_a_word_report_gives_its_points_and_nothing_of_its_other_tables():
    emissions = [
        ["Вещество: 0330\nСера диоксид"],
        ["№ пл.", "№ цех.", "№ ист.", "Тип", "Выброс (г/с)", "Cm/ПДК"],
    ]
    contribution = ["1", "2", "1", "0,37", "0,186", "100,0"]
    report = word_report(
        [*emissions, ["1", "0", "430", "1", "12,0", "0,37"]],
        "Расчетные точки",
        [["Код", "X", "Y", "Высота (м)", "Тип точки"], ["1", "0,00", "430,00", "2,00", "жилая зона"]],
        "Результаты расчета и вклады по веществам",
        [["Вещество: 0330\nСера диоксид"], HEAD, UNITS, point_row("0,37"), CONTRIBUTIONS, contribution],
        [point_row("1,25E-03", "4397898, 10", "-12,5", kind="3"), contribution],
        [["Вещество: 6204\nАзота диоксид, серы диоксид"], HEAD, UNITS, point_row("0,24", background="0,01")],
        "Расчет средних концентраций по МРР-2017",
        [["Вещество: 330"], HEAD, UNITS, point_row("0,05")],
    )
    readings, notes = matched(read_sheets(report, ""))
    assert brief(readings) == [
        ("0330", "one_time", 0, 430, 0.37),
        ("0330", "one_time", 4397898.1, -12.5, 0.00125),
        ("6204", "one_time", 0, 430, 0.24),
        ("0330", "annual", 0, 430, 0.05),
    ]
    first = readings[0]
    assert (first.mg_m3, first.wind_from_deg, first.wind_m_s, first.kind) == (0.186, 180, 2.2, "housing")
    assert [one.background_share for one in readings] == [0, 0, 0.01, 0]
    assert "не из задания (1 точка)" in notes[0]
    assert "6204" in notes[1]


def test_the_exported_workbook_comes_back_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(assignment_workbook(assignment_of(small_result(), "present"))))
    for row in book["Результаты"].iter_rows(min_row=3):
        if row[2].value == 1 and row[1].value == "разовая":
            row[6].value = 0.19
        if row[2].value == 1 and row[1].value == "среднесуточная":
            row[5].value = 0.3
    file = io.BytesIO()
    book.save(file)
    found = brief(matched(read_sheets(file.getvalue(), "")).readings)
    assert found == [("0330", "one_time", 0, 430, 0.38), ("0330", "daily", 0, 430, 0.3)]


@pytest.mark.parametrize(
    "text",
    [
        pasted(point_row("0,37")),
        pasted(point_row("0,37", "430", "0")),  # the program's axes are the other way round
        "\n".join("\t".join(row) for row in [["Вещество: 0330\nСера диоксид"], HEAD, point_row("0,37")]),
        "Что;;Где;Сколько\nКод;Осреднение;№ точки;Доли ПДК\n0330;м.р.;1;0,37\nИтого;;;0,37",
        "№ точки;Концентрация, доли ПДК\n1;0.37",
        "Код вещества,X,Y,Доли ПДК\n330,0,430,0.37",
    ],
)
def test_a_paste_is_read_however_it_is_laid_out(text):
    assert brief(matched(read_pasted(text), "0330").readings) == [("0330", "one_time", 0, 430, 0.37)]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (pasted(point_row("0,3?")), "ячейка E4: «0,3?» — не число"),
        (pasted(point_row("-0,3")), "ячейка E4: -0,3 — недопустимое значение"),
        (pasted(point_row("0,37", "900", "900")), "ни одна точка отчёта не совпадает"),
        (pasted(point_row("0,37")).partition("\n")[2], "не указано вещество"),
        ("Код;№ точки;Доли ПДК\n0330;77;0,3", "строка 2: в задании нет точки № 77"),
        ("Код;№ точки;мг/м³\n6204;1;0,3", "нужна концентрация в долях ПДК"),
        ("Код;Осреднение;№ точки;Доли ПДК\n0330;за смену;1;0,3", "ячейка B2: осреднение бывает"),
        ("Номер источника;Высота, м\n1;35", "не найдена заполненная таблица"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(text, fault):
    with pytest.raises(InputError) as refusal:
        matched(read_pasted(text))
    assert fault in str(refusal.value)


@pytest.mark.parametrize(
    ("share", "differs"), [("0,390", False), ("0,395", True), ("0,356", False), ("0,354", True)]
)
def test_a_difference_over_five_per_cent_is_flagged(share, differs):
    [pair] = check_for(small_result(), pasted(point_row(share))).pairs
    assert pair.ours == pytest.approx(SHARE, rel=0.002)
    assert pair.differs == differs


def test_the_reports_rounding_is_no_difference():
    result = computed(small_site(g_s=0.45))  # 0.014 ПДК
    assert not check_for(result, pasted(point_row("0,01"))).differences
    assert check_for(result, pasted(point_row("0,010"))).differences


def test_the_highest_of_several_reports_counts():
    check = check_for(small_result(), *(pasted(point_row(share)) for share in ("0,20", "1,01", "0,37")))
    assert [pair.theirs.share for pair in check.pairs] == [1.01]
    assert [limit.code for limit in check.unforeseen] == ["0330"]


def test_an_exceedance_counts_at_a_place_and_for_a_code_that_we_did_not_export():
    reports = pasted(point_row("0,37"), point_row("1,20", "50", "50")), pasted(point_row("1,10"), code="6204")
    assert [limit.code for limit in check_for(small_result(), *reports).exceedances] == ["0330", "6204"]


def test_results_without_the_background_prove_no_compliance():
    result = computed(small_site(backgrounds=[{"code": "0330", "mg_m3": 0.1}]))
    check = check_for(result, pasted(point_row("0,37")))
    assert (check.limit("0330", "one_time").missing, check.differences) == ([1], [])
    assert "не превышен" not in wording.outcome(result, check)
    check = check_for(result, pasted(point_row("0,57", background="0,20")))
    assert (check.limit("0330", "one_time").missing, check.differences) == ([], [])
