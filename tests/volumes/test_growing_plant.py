"""The volume of a plant with groups, growth, a hood, a sonic vent and the ecologist's own decisions."""

import math

import pytest

from apps.documents.model import Cell, Formula, Group, Table, Total
from apps.methods.own.computing import EXAMPLE_DEFINITION
from apps.runs.marks import marks_of
from apps.runs.result import RunResult
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from apps.volumes.sections.evidence import READY_VALUES
from apps.volumes.writing import write_volume
from tests.conftest import example_inputs
from tests.review.old_sites import old_result
from tests.runs.sites import SHARE_OF_1_G_S, boiler_house, entered, stack
from tests.sharing import demo_result
from tests.volumes.helpers import computed, flat, text_of_blocks, xlsx_tables

pytestmark = pytest.mark.slow

VENT_FLOW_M3_S = 660 * math.pi * 0.1**2 / 4


def growing_plant():
    """Two of three units run, 10 g/s each. A boiler of 5 g/s comes in 2029 and is doubled in 2031."""
    units = [stack(f"000{n}", entered(1, f"Агрегат {n}", 10, 3, group="ГПА")) for n in (1, 2, 3)]
    grinder = example_inputs("metalworking")
    grinder["inputs"] |= {"hood": True, "hood_percent": 80}
    cyclone = {"name": "Циклон", "code": "0123", "actual_percent": 50}
    purge = entered(1, "Продувка", 200, 0.1, "0410", release="salvo", salvo_times_year=1, salvo_minutes=8)
    own = {"method": "own", "inputs": {"definition": EXAMPLE_DEFINITION, "P": 15, "B": 4000}}
    sources = [
        *units,
        stack("0004", entered(1, "Новый котёл", 5, 2), first_year=2029),
        stack("0005", purge, diameter_m=0.1, speed_m_s=660, temperature_c=25, jet="widened"),
        stack("0006", name="Отсос"),
        stack("0007", {"number": 1, "name": "Большая топка", **example_inputs("large-furnace")}, x_m=-9000),
        stack(
            "6001",
            {"number": 1, "name": "Станок", "hood_source": "0006", "cleaning": [cyclone], **grinder},
            {"number": 2, "name": "Пересыпка", "settling": 1, **own},
        ),
    ]
    repair = {"source": "0004", "first_year": 2031, "last_year": 2031, "g_s_factor": 2, "reason": "Ремонт"}
    control = {"source": "0001", "times_a_year": 2, "place": "Лючок № 1", "performer": "ЦЛАТИ"}
    return boiler_house(
        {"minor_background": "zero", "daily_only": "annual", "strategy": "practical"},
        sources=sources,
        equipment_groups=[{"name": "ГПА", "at_most": 2}],
        planned_rates=[repair],
        control_choices=[{**control, "reason": "Согласовано письмом № 7"}],
        backgrounds=[{"code": "0330", "mg_m3": 0.05}, {"code": "0410", "mg_m3": 1}],
        zones=[{"kind": "boundary", "points": [[-9500, -50], [50, -50], [50, 50], [-9500, 50]]}],
    )


@pytest.fixture(scope="module")
def result():
    return computed(growing_plant())


@pytest.fixture(scope="module")
def volume(result):
    return build_volume(result, VolumeExtras(), drawings=False)


def rows_of(volume, caption):
    (table,) = (table for table in volume.tables if caption in table.caption)
    rows = [[row.text] if isinstance(row, Group) else getattr(row, "cells", row) for row in table.rows]
    return [[cell.value if isinstance(cell, Cell) else cell for cell in row] for row in rows]


def blocks_of(volume, key):
    return next(section.blocks for section in volume.sections if section.key == key)


def said(volume, key):
    return text_of_blocks(blocks_of(volume, key))


def test_a_group_is_listed_and_its_spare_unit_is_reconciled(volume):
    assert rows_of(volume, "Группы оборудования") == [[1, "ГПА", "0001/1, 0002/1, 0003/1", 3, 2]]
    dioxide = next(row for row in rows_of(volume, "Сверка выбросов") if row[0] == "0330")
    assert dioxide[4] == pytest.approx(10)
    assert "Других расхождений между инвентаризацией и нормативами нет." in said(
        volume, "norms-reconciliation"
    )


def test_growth_is_described_normed_and_checked_for_each_year(volume):
    assert rows_of(volume, "Ввод нового оборудования") == [["2029", "0004", "Труба", "Новый котёл", "0330"]]
    assert rows_of(volume, "Плановый рост")[0][-1] == "Ремонт"
    boiler = next(row for row in rows_of(volume, "по конкретным стационарным") if row[2:3] == ["0004"])
    assert boiler[3::3] == ["—", "—", "—", 5, 5, pytest.approx(10, rel=0.3), 5, 5]
    check = next(row for row in rows_of(volume, "рассеивания по годам") if row[0].startswith("0330"))
    assert check[2:] == pytest.approx([0.1 + g_s * SHARE_OF_1_G_S for g_s in (20, 25, 30)], rel=0.02)
    assert "превышен: 2031" in said(volume, "results-years")
    assert "Вводится в 2029 году" in said(volume, "sheet-0004")
    assert ["Источник 0004 в 2029 году"] in rows_of(volume, "которые вводятся")
    assert not any("0004" in row for row in rows_of(volume, "Стационарные источники"))


def test_a_hood_is_listed_under_the_source_that_it_leaves_by(volume, result):
    rows = rows_of(volume, "Источники выделения загрязняющих")
    hood, room = (row for row in rows if "6001/1" in row)
    assert (hood[-2:], room[-2:]) == (["0006", "местный отсос"], ["6001", "помимо местного отсоса"])
    assert (hood[-3], room[-3]) == ("Циклон", None)
    # Of what the wheel gives off the hood takes 80 %. Of the rest, a fifth does not settle in the room.
    assert hood[13] / room[13] == pytest.approx(0.8 / (0.2 * 0.2))
    assert sum(row[14] for row in rows[:-1]) == pytest.approx(rows[-1][-1])
    assert [row[5] for row in rows_of(volume, "обследования установок")] == ["0006"]
    outlet = next(row for row in rows_of(volume, "для расчёта загрязнения") if "0006" in row)
    assert outlet[1:3] == ["6001/1", "Станок (отсос)"]


@pytest.mark.parametrize("caption", ["для расчёта загрязнения", "Стационарные источники"])
def test_the_rows_of_a_wide_form_add_up_to_its_total(volume, caption):
    (table,) = (table for table in volume.tables if caption in table.caption)
    *rows, total = table.rows
    assert isinstance(total, Total) and table.columns[total.cells[0].span].path == ("Выброс", "т/год")
    assert sum(row[total.cells[0].span] for row in rows) == pytest.approx(total.cells[1])


def test_a_vent_is_given_as_built_and_as_computed(volume):
    as_computed = next(row for row in rows_of(volume, "для расчёта загрязнения") if "0005" in row)
    assert as_computed[9:12] == pytest.approx([0.1 * math.sqrt(2), 330, VENT_FLOW_M3_S])
    assert "замена устья" in as_computed[-1]
    as_built = next(row for row in rows_of(volume, "Стационарные источники") if row[0] == "0005")
    assert (as_built[5], as_built[14]) == (0.1, 660)
    assert rows_of(volume, "с заменой устья")[0][0] == "0005"


def test_rules_and_backgrounds_are_stated_with_their_reasons(volume):
    rule = rows_of(volume, "Правила учёта")[0]
    assert rule[1].startswith("не учитывать\xa0[Д") and "№ 581" in rule[2]
    assert {row[0]: row[3] for row in rows_of(volume, "Учёт фона")} == {"0330": True, "0410": False}
    assert "6204" in [row[0] for row in rows_of(volume, "Учёт групп суммации")]


def test_the_ecologists_changes_reach_the_control_schedule(volume):
    rows = rows_of(volume, "План-график")
    assert rows[1][-4:] == ["2 раза в год", "инструментальный\xa0*", "ЦЛАТИ", "Лючок № 1"]
    ((source, _, change, reason),) = rows_of(volume, "внесённые предприятием")
    assert (source, reason) == ("0001", "Согласовано письмом № 7")
    assert "Место отбора проб: Лючок № 1" in change
    assert "залповый выброс: отбор проб невозможен — источник 0005" in said(volume, "control")


def test_the_annex_holds_every_mark_of_the_page(volume, result):
    rows = [row for row in rows_of(volume, "Отмеченные величины") if len(row) > 1]
    printed = flat(" ".join(cell for row in rows for cell in row)).lower()
    for mark in marks_of(result):
        if mark.anchor and mark.source <= "0005":
            assert READY_VALUES.lower() in printed
        elif mark.anchor:
            letter = {"user": "Д", "unchecked": "Н", "corrected": "К"}[mark.kind]
            own = [row for row in rows if row[0][0] == letter and f"{mark.source}/{mark.equipment}" in row[3]]
            assert any(
                row[1] == mark.what or (mark.claim and mark.claim.value[:25] in row[2]) for row in own
            ), mark
        elif "фон" not in mark.what.lower():
            assert mark.what.lower() in printed and flat(mark.value).lower() in printed, mark
    settling = next(row for row in rows if "оседания F" in row[1])
    assert settling[3] == "ИВ 6001/2 «Пересыпка»" and settling[2].startswith("1\nВместо")


def test_ready_values_are_one_table_with_their_origin(volume):
    blocks = blocks_of(volume, "sheet-0001")
    assert not any(isinstance(block, Formula) for block in blocks)
    (table,) = (block for block in blocks if isinstance(block, Table))
    assert table.rows[0][2:] == [10, 3] and "Паспорт" in table.note


def test_a_substance_that_a_sheet_could_not_give_is_said_plainly(volume):
    for key in ("abstract", "substances"):
        assert "Выброс вещества 0703 рассчитан не для всего оборудования" in said(volume, key)
    assert "ИВ 0007/1 «Большая топка». Выброс вещества 0703" in said(volume, "substances")
    assert rows_of(volume, "Выбросы ИВ 0007/1")[-1][::2] == ["0703", "не рассчитан"]


def test_the_references_name_the_texts_that_the_sheets_follow(volume):
    references = said(volume, "references")
    assert EXAMPLE_DEFINITION["document"] in references and "металлов. — НИИ Атмосфера. [Н" in references
    assert any("в передаче сторонних программ" in row[-2] for row in rows_of(volume, "Отмеченные") if row[1:])
    assert "который укажет предприятие" not in references


def test_the_workbook_holds_every_numbered_table(volume, result):
    captions = {flat(str(caption)) for caption in xlsx_tables(write_volume(result, VolumeExtras(), "xlsx"))}
    assert {flat(table.title) for table in volume.tables if table.number} <= captions


@pytest.mark.parametrize("name", ["attained_year", "nmu_groups"])
def test_a_result_of_the_first_release_still_prints(name):
    old = build_volume(RunResult.model_validate(old_result(name)), VolumeExtras())
    assert all(table.rows for table in old.tables)
    if name == "attained_year":
        assert "основной вклад вносит источник 0001" in said(old, "results-total")
    else:
        assert rows_of(old, "Группы суммации")[0][0] == "6043"


def test_a_cut_that_drops_the_background_says_so():
    """The background alone is over the limit, so only a share of 0.1 or less can hold."""
    rules = {"minor_background": "zero", "strategy": "practical"}
    fence = {"kind": "boundary", "points": [[-50, -50], [50, -50], [50, 50], [-50, 50]]}
    sources = [stack("0001", entered(1, "Котёл", 6, 1))]
    site = boiler_house(rules, sources=sources, zones=[fence], backgrounds=[{"code": "0330", "mg_m3": 0.6}])
    cut = build_volume(computed(site), VolumeExtras(), drawings=False)
    assert "При допустимых выбросах фон вещества 0330 не учтён." in said(cut, "measures")
    assert "В проекте принято практичное снижение." in said(cut, "measures")
    (table,) = (table for table in cut.tables if table.caption == "Необходимое снижение выбросов")
    heads = {column.path[0] for column in table.columns}
    assert {"Практичное снижение", "Оптимальное снижение", "Равное снижение"} <= heads


def test_a_vehicles_factors_are_a_grid_and_its_steps_name_their_substance():
    park = {"number": 1, "name": "Стоянка", **example_inputs("car-park")}
    printed = build_volume(
        computed(boiler_house(sources=[stack("6001", park)])), VolumeExtras(), drawings=False
    )
    factors = rows_of(printed, "Удельные выбросы одной машины")
    assert (len(factors), factors[0][2:]) == (4, [8.19, 25.65, 4.5])
    headings = [one.text for one in blocks_of(printed, "sheet-6001") if getattr(one, "minor", False)]
    assert len(set(headings)) >= len(factors)


def test_the_stations_volume_adds_up_and_proposes_no_temporary_norm():
    station = build_volume(demo_result("compressor-station"), VolumeExtras(), drawings=False)
    assert all(table.rows for table in station.tables)
    assert "Других расхождений между инвентаризацией и нормативами нет." in said(
        station, "norms-reconciliation"
    )
    assert not any("ВРВ" in row for row in rows_of(station, "по конкретным стационарным"))
    assert "Допустимый уровень не превышен ни в одном году." in said(station, "results-years")
