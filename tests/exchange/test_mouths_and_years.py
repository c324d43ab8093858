"""What the exports say of jets, groups and years, and what an import makes of our own exports."""

import math

import pytest

from apps.accounts import writes
from apps.documents.csv import table_csv
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.exchange.exporting import integral_xml, method_template
from apps.exchange.importing import Choices, import_table, preview_import
from apps.exchange.tables.columns import JET_WORDS, OWN_COLUMNS
from apps.inventory.models import Equipment, EquipmentGroup, Source
from apps.inventory.models.sources import JETS
from apps.inventory.source_download import download_table
from tests.exchange.tables import lines, read, sources
from tests.reporting.sites import emitter

KEEP = Choices(answers={"equipment": "keep"})
VIRTUAL = {
    "jet": "virtual",
    "virtual_height_m": 14.5,
    "virtual_diameter_m": 1.25,
    "virtual_speed_m_s": 40,
    "virtual_temperature_c": -12,
    "virtual_origin": "Расчёт № 7",
}
HEAD = "Номер источника;Высота, м;X;Y;Код вещества;Выброс, г/с"


@pytest.fixture
def vents(site, ecologist):
    """Three vents of 0.1 m at 1,320 m/s: one widened, one virtual, and one of 2029. One runs at a time."""
    group = writes.save(ecologist, EquipmentGroup(site=site, name="Свечи--цеха", at_most=1))
    mouth = {"height_m": 6, "diameter_m": 0.1, "speed_m_s": 1320, "temperature_c": 10, "x_m": 0, "y_m": 0}
    for number, own in {"0001": {"jet": "widened"}, "0002": VIRTUAL, "0003": {"first_year": 2029}}.items():
        source = writes.save(ecologist, Source(site=site, number=number, **mouth, **own))
        writes.save(ecologist, Equipment(source=source, group=group, **emitter(1, "0410", name="Свеча")))
    return site


def mouths(site):
    return list(
        site.sources.values("number", "height_m", "diameter_m", "speed_m_s", "flow_m3_s", *OWN_COLUMNS)
    )


def test_the_xml_has_the_computed_mouths_and_states_what_it_cannot_hold(vents):
    data = integral_xml(vents)
    found = [(s["number"], s["height_m"], s["diameter_m"], s["speed_m_s"]) for s in sources(data)]
    # A fourth of the speed needs four times the area, which is twice the diameter.
    assert found == [("0001", 6, pytest.approx(0.2), 330), ("0002", 14.5, 1.25, 40)]
    text = data.decode("cp1251")
    assert "(источники 0001, 0002, 0003) одновременно работают не более 1" in text
    assert "не вошли: 0003 «Свеча» (с 2029 года)" in text
    assert "а не настоящее: 0001, 0002" in text


@pytest.mark.parametrize("edited", [False, True])
def test_our_own_xml_never_replaces_the_real_mouth(vents, ecologist, edited):
    data = integral_xml(vents)
    if edited:
        source = vents.sources.get(number="0001")
        source.speed_m_s = 900
        writes.save(ecologist, source)
    before = mouths(vents)
    plan = import_table(ecologist, vents, data, "xml", KEEP)
    assert (plan.lines, mouths(vents)) == ([], before)
    assert "оставлено как есть: 0001, 0002" in plan.findings.notes[-1].cause


def test_a_flow_that_a_method_gave_is_not_typed_in_by_our_own_xml(boiler, source, site, ecologist):
    source.speed_m_s = None
    writes.save(ecologist, source)
    data = integral_xml(site)
    assert sources(data)[0]["speed_m_s"] > 0
    assert import_table(ecologist, site, data, "xml", KEEP).lines == []


def test_a_new_real_mouth_is_still_imported(vents, ecologist):
    import_table(ecologist, vents, lines("Номер источника;Диаметр, м;Скорость, м/с", "1;0,15;800"), "файл")
    assert vents.sources.values_list("diameter_m", "speed_m_s").get(number="0001") == (0.15, 800)


def test_the_table_of_sources_gives_both_mouths_and_reads_back_the_real_one(vents, ecologist):
    table, before = download_table(vents, vents.sources.all()), mouths(vents)
    data = table_csv(table)
    first = dict(zip((column.header for column in table.columns), table.rows[0], strict=True))
    assert first["Диаметр устья, м"] == 0.1
    assert math.isclose(first["Справочно: устье в расчёте, диаметр, м"], 0.2)
    assert "одновременно не более 1" in first["Справочно: группы оборудования"]
    assert import_table(ecologist, vents, data, "файл").lines == []
    vents.sources.all().delete()
    import_table(ecologist, vents, data, "файл")
    assert mouths(vents) == before
    assert "jet" not in sources(data)[0]


def test_the_reader_knows_the_models_own_words():
    for name, column in OWN_COLUMNS.items():
        assert column.label == Source._meta.get_field(name).verbose_name
    assert all(JETS[jet].startswith(JET_WORDS[jet]) for jet in JETS)


@pytest.mark.parametrize(("cells", "cause"), [("2029,5;", "не год"), (";быстрая", "допустимые значения")])
def test_a_wrong_year_or_jet_names_its_cell(cells, cause):
    [fault] = read(lines("Номер источника;Высота, м;Год ввода в работу;Струя быстрее звука", f"1;5;{cells}"))[
        1
    ].faults
    assert "ячейка" in fault.place and cause in fault.cause


def test_an_imported_source_starts_with_its_jet_widened(site, source, ecologist):
    import_table(ecologist, site, lines(HEAD, "1;5;0;0;301;1", "2;5;0;0;301;1"), "файл")
    assert list(site.sources.values_list("jet", flat=True)) == ["as_given", "widened"]


@pytest.mark.parametrize(
    ("imported", "origin", "found"),
    [(True, "Проект 2024 года", True), (None, "Импорт: файл", True), (False, "Импорт: мой", False)],
)
def test_an_import_knows_its_equipment_whatever_its_origin_says(site, ecologist, imported, origin, found):
    import_table(ecologist, site, lines(HEAD, "1;5;0;0;301;1"), "файл")
    unit = Equipment.objects.get(imported=True)
    unit.imported, unit.inputs["origin"] = imported, origin
    writes.save(ecologist, unit)
    plan = preview_import(ecologist, site, lines(HEAD, "1;5;0;0;301;2"), "файл")
    assert [line.action for line in plan.lines] == (["changed"] if found else [])
    assert plan.findings.clear == found


def test_an_archive_keeps_the_jets_and_the_years_that_it_has(vents, ecologist, enterprise):
    archive = checked(parse_archive(export_site(vents).data))
    assert mouths(import_site(ecologist, enterprise, archive).site) == mouths(vents)


@pytest.mark.parametrize(
    ("name", "code"), [("Сажа", "0328"), ("Сернистый ангидрид", "0330"), ("метиловый спирт", "1052")]
)
def test_a_common_name_is_offered_first(name, code):
    [question] = read(lines("Номер источника;Наименование вещества;Выброс, г/с", f"1;{name};1"))[
        1
    ].open_questions
    assert next(iter(question.options)) == code


def test_a_new_import_keeps_the_tie_of_ready_values(site, ecologist):
    import_table(ecologist, site, lines(f"{HEAD};Выброс, т/год", "1;5;0;0;301;1;2"), "файл")
    unit = Equipment.objects.get()
    unit.inputs |= {"tied_to": "fuel", "amount": 500, "amount_unit": "т"}
    writes.save(ecologist, unit)
    assert not preview_import(ecologist, site, lines(HEAD, "1;5;0;0;301;1"), "файл").findings.clear
    import_table(ecologist, site, lines(f"{HEAD};Выброс, т/год", "1;5;0;0;301;1;3"), "файл")
    inputs = Equipment.objects.get().inputs
    assert (inputs["tied_to"], inputs["emissions"][0]["t_year"]) == ("fuel", 3)


def test_a_template_spells_a_mode_as_the_site_or_its_first_row_does(source, site, ecologist):
    for number, modes in enumerate((["зима", "Пуск"], ["ЗИМА", "пуск"]), 1):
        Equipment.objects.create(source=source, modes=modes, **emitter(number, "0301", name=f"Печь {number}"))
    data = method_template(site, "entered")
    source.equipment.all().delete()
    writes.save(ecologist, Equipment(source=source, modes=["Зима"], **emitter(3, "0301")))
    import_table(ecologist, site, data, "шаблон")
    assert [unit.modes for unit in source.equipment.all()] == [["Зима", "Пуск"], ["Зима", "Пуск"], ["Зима"]]
