"""A method's Excel template, out and in again."""

import json
from io import BytesIO

import openpyxl
import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.exchange.exporting import method_template
from apps.exchange.importing import Choices, import_table, preview_import
from apps.inventory.models import Equipment
from apps.methods.core import all_methods
from tests.conftest import ROOT
from tests.exchange.tables import saved

pytestmark = pytest.mark.slow
EXAMPLES = [json.loads(path.read_bytes()) for path in sorted((ROOT / "fixtures/examples").glob("*.json"))]


def emissions(site):
    units = Equipment.objects.filter(source__site=site)
    return [
        (unit.name, unit.count, unit.modes, found.code, found.g_s, found.t_year)
        for unit in units
        for found in unit.checked(site).record().emissions
    ]


def opened(data):
    return openpyxl.load_workbook(BytesIO(data))


def cell(sheet, name, row=5):
    """By the hidden row of keys."""
    return sheet.cell(row, next(key.column for key in sheet[4] if key.value.endswith(f":{name}")))


@pytest.mark.parametrize("method", all_methods().values(), ids=list(all_methods()))
def test_equipment_comes_back_from_its_template(method, source, site, ecologist):
    samples = [dict(method.example), *(e["inputs"] for e in EXAMPLES if e["method"] == method.id)]
    for index, inputs in enumerate(samples):
        own = {"name": f"=Агрегат {index}", "count": 2, "modes": ["зима", "пуск"]}
        writes.save(ecologist, Equipment(source=source, method=method.id, inputs=inputs, **own))
    before, data = emissions(site), method_template(site, method.id)
    assert cell(opened(data).worksheets[0], "@name").data_type == "s"
    assert import_table(ecologist, site, data, "шаблон").lines == []
    source.equipment.all().delete()
    import_table(ecologist, site, data, "шаблон")
    assert emissions(site) == before
    example = preview_import(ecologist, site, method_template(site, method.id, example=True), "пример")
    assert (example.findings.clear, example.outcome) == (True, "Добавлено: 1 единица оборудования.")


def test_an_edited_cell_changes_one_input(boiler, site, ecologist):
    book = opened(method_template(site, "boiler"))
    cell(book.worksheets[0], "gas_m3_h").value = "1,7"
    [line] = import_table(ecologist, site, saved(book), "шаблон").lines
    assert len(line.details) == 1 and line.details[0].endswith("→ 1,7 м³/ч")
    assert Equipment.objects.get().inputs["gas_m3_h"] == 1.7


def test_faults_of_all_rows_are_named_by_cell(boiler, site, ecologist):
    book = opened(method_template(site, "boiler"))
    sheet, first = book.worksheets[0], [found.value for found in book.worksheets[0][5]]
    spoiled = {
        6: ("gas_m3_h", -1),
        7: ("gas_m3_h", "много"),
        8: ("@release", "иной"),
        9: ("@source", "труба"),
    }
    for row, (name, value) in spoiled.items():
        sheet.append(first)
        cell(sheet, "@number", row).value = row
        cell(sheet, name, row).value = value
    with pytest.raises(InputError) as refusal:
        import_table(ecologist, site, saved(book), "шаблон")
    places = [
        f"лист «Оборудование», ячейка {cell(sheet, n, row).coordinate}" for row, (n, _) in spoiled.items()
    ]
    assert sorted(problem.place for problem in refusal.value.problems) == sorted(places)
    assert Equipment.objects.count() == 1


def test_a_lists_row_of_no_equipment_is_a_fault(source, site, ecologist):
    book = opened(method_template(site, "entered", example=True))
    cell(book["Выбросы"], "@unit").value = "Другой"
    faults = dict(preview_import(ecologist, site, saved(book), "шаблон").findings.faults)
    assert faults["лист «Выбросы», ячейка B5"] == "на листе «Оборудование» нет такой строки"


def test_a_missing_source_is_asked_about(site, ecologist):
    data = method_template(site, "boiler", example=True)
    with pytest.raises(InputError, match="Источника 0001 на объекте нет"):
        import_table(ecologist, site, data, "пример")
    import_table(ecologist, site, data, "пример", Choices(answers={"source": "add"}))
    assert Equipment.objects.get().source.number == "0001"


def test_an_empty_template_says_so(site, ecologist):
    with pytest.raises(InputError, match="нет ни одной строки"):
        import_table(ecologist, site, method_template(site, "boiler"), "шаблон")
