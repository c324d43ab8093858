"""The filing copy says each doubt once, in its annex. The working copy says it in place."""

import dataclasses
import re

import pytest

from apps.documents.model import Group
from apps.inventory.claims import step_claim
from apps.volumes.advice import without_advice
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.flags import remarks_table
from tests.sharing import demo_result
from tests.volumes.helpers import plant_result

DOUBTS = re.compile(r"не сверен|опечатк|напечата|неофициальн|расходятся|не читается", re.IGNORECASE)
ADVICE = re.compile(r"проверьте|сверьте|задайте|укажите", re.IGNORECASE)
SIGNS = re.compile(r"\[((?:[ДНКСР]\d+(?:, )?)+)\]")
# Fewer than any full page of the annex holds in the printed demos, so the estimate errs upwards.
CHARACTERS_A_PAGE = 2800


def texts(value):
    """Every string inside a part of a document."""
    if isinstance(value, str):
        yield value
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield from texts(getattr(value, field.name))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from texts(item)


@pytest.fixture(scope="module")
def gas_field():
    return demo_result("gas-field")


@pytest.fixture(scope="module")
def filing(gas_field):
    return {one.key: one for one in build_volume(gas_field, VolumeExtras(), drawings=False).sections}


def annex_of(sections):
    rows = [row for row in sections["marks"].blocks[-1].rows if not isinstance(row, Group)]
    return {row[0]: " ".join(texts(row[1:])) for row in rows}


@pytest.mark.slow
def test_doubts_take_at_most_eight_pages_of_the_gas_field(filing):
    elsewhere = [text for key, one in filing.items() if key != "marks" for text in texts(one)]
    pages = -(-sum(map(len, texts(filing["marks"]))) // CHARACTERS_A_PAGE)
    assert pages + sum(bool(DOUBTS.search(text)) for text in elsewhere) <= 8
    assert not [text for one in filing.values() for text in texts(one) if ADVICE.search(text)]


@pytest.mark.slow
def test_every_sign_has_its_row_and_every_row_its_sign(filing):
    body = " ".join(text for key, one in filing.items() if key != "marks" for text in texts(one))
    assert {sign for run in SIGNS.findall(body) for sign in run.split(", ")} == set(annex_of(filing))


@pytest.mark.slow
def test_the_annex_holds_each_note_of_a_marked_step_and_a_misprint_only_once(filing, gas_field):
    sheets = [unit.sheet for source in gas_field.totals.sources for unit in source.equipment]
    notes = {(step.mark, step.note) for sheet in sheets for step in sheet.steps if step.mark and step.note}
    assert ("corrected", "Напечатано 4,073; принято 1,073.") in notes
    for mark, note in notes - {("user", note) for _, note in notes}:
        rows = [text for text in annex_of(filing).values() if note in text]
        assert len(rows) == 1 if mark == "corrected" else rows, note


@pytest.mark.slow
def test_the_working_copy_has_the_words_in_place(gas_field):
    sections = build_volume(gas_field, VolumeExtras(), drawings=False, working=True).sections
    body = " ".join(text for one in sections if one.key != "marks" for text in texts(one))
    assert body.count("Исправлена опечатка документа. Напечатано 4,073; принято 1,073.") == 4
    assert "Внимание! Метанол" in body and "сверьте" in body
    assert not SIGNS.search(body)


@pytest.mark.slow
def test_a_new_edition_of_a_method_makes_its_claims_lapse(gas_field):
    sheets = (unit.sheet for source in gas_field.totals.sources for unit in source.equipment)
    sheet, step = next((one, step) for one in sheets for step in one.steps if step.mark == "corrected")
    other_result = step.model_copy(update={"value": 2 * step.value})
    assert step_claim(sheet, other_result) == step_claim(sheet, step)
    assert step_claim(sheet.model_copy(update={"edition": "99"}), step) != step_claim(sheet, step)


@pytest.mark.parametrize(
    ("warning", "fact"),
    [
        ("Скорость выше звуковой: проверьте расход и диаметр.", "Скорость выше звуковой."),
        ("Источник 0019: скачок в 3,9 раза; проверьте температуру.", "Источник 0019: скачок в 3,9 раза."),
        ("Проверьте число агрегатов: их 3. Выброс занижен.", "Их 3. Выброс занижен."),
        (
            "Взят состав «Бензин» (прил. 14). Проверьте по прил. 9, подходит ли он.",
            "Взят состав «Бензин» (прил. 14).",
        ),
        ("Нет выброса: задайте его или время работы; принят нуль.", "Нет выброса: принят нуль."),
        ("Режим «Проверьте: котёл» не найден.", "Режим «Проверьте: котёл» не найден."),
        ("Если закачка и откачка совпадают, выберите режим.", ""),
    ],
)
def test_advice_leaves_a_warning_and_its_facts_stay(warning, fact):
    assert without_advice(warning) == fact


def test_flags_that_differ_in_figures_share_a_row():
    flags = [
        "Источник 0032: газ холоднее воздуха на 3 °C; принято ΔT = 0.",
        "Источник 0019: скачок в 3,9 раза; проверьте температуру.",
        "Источник 0033: газ холоднее воздуха на 6,9 °C; принято ΔT = 0.",
    ]
    assert remarks_table(Facts(plant_result(), VolumeExtras()), "", flags).rows == [
        ["Газ холоднее воздуха на … °C; принято ΔT = 0.", "0032\xa0(3), 0033\xa0(6,9)"],
        ["Скачок в 3,9 раза.", "0019"],
    ]
    working = remarks_table(Facts(plant_result(), VolumeExtras(), working=True), "", flags)
    assert "проверьте температуру" in working.rows[1][0]
