"""A source table meets a site."""

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts import writes
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.exchange.importing import Choices, import_table, preview_import
from apps.inventory.models import Equipment, Source, Workshop
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from tests.exchange.tables import EXPECTED, HEAD, SAMPLES, lines, sample


def state():
    return [list(model.objects.values()) for model in (Workshop, Source, Equipment, Change)]


def totals(site):
    results = compute_totals(take_snapshot(site)).sources
    return {(s.number, e.code): (e.g_s, e.t_year) for s in results for e in s.emissions}


@pytest.fixture
def load(site, ecologist):
    return lambda data, **answers: import_table(ecologist, site, data, "файл", Choices(answers=answers))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_becomes_sources_whose_totals_are_the_tables(name, site, load):
    load(sample(name))
    for row, expected in zip(site.sources.all(), EXPECTED, strict=True):
        assert all(getattr(row, field) == expected[field] for field in expected.keys() - {"emissions"})
    emitted = {(s["number"], e["code"]): (e["g_s"], e["t_year"]) for s in EXPECTED for e in s["emissions"]}
    assert totals(site) == {key: pytest.approx(pair) for key, pair in emitted.items()}


def test_a_preview_writes_nothing_and_a_second_import_changes_nothing(site, ecologist, load):
    before = state()
    plan = preview_import(ecologist, site, sample("merged-3.3.xlsx"), "файл")
    assert (plan.outcome, state()) == ("Добавлено: 3 источника, 3 единицы оборудования, 1 цех.", before)
    load(sample("merged-3.3.xlsx"))
    after = state()
    assert len(after[3]) == len(before[3]) + 7
    assert str(site.sources.first().workshop) == "01 Основное производство"
    assert {load(sample(name)).outcome for name in SAMPLES} == {"Изменений нет."}
    assert state() == after


def test_a_changed_table_shows_and_logs_only_what_differs(site, load):
    load(lines(HEAD, "1;5;0;0;301;1;2", ";;;;304;3;4", "2;5;0;0;301;1;2", "3;5;0;0;301;1;2"))
    logged = Change.objects.count()
    plan = load(lines(HEAD, "1;7,5;0;0;301;1,5;2", "2;;0;0;301;1;2"))
    assert [line.details for line in plan.lines] == [
        ["Высота, м: 5 → 7,5"],
        ["0301: 1 г/с, 2 т/год → 1,5 г/с, 2 т/год", "0304: 3 г/с, 4 т/год → пусто"],
    ]
    assert list(site.sources.values_list("height_m", "version")) == [(7.5, 2), (5, 1), (5, 1)]
    assert totals(site) == {("0001", "0301"): (1.5, 2), ("0002", "0301"): (1, 2), ("0003", "0301"): (1, 2)}
    assert Change.objects.count() == logged + 2


def test_an_empty_cell_continues_a_workshop_and_a_dash_ends_it(site, load):
    rows = [f"{shop};{number};2;0;0;301;1;2" for number, shop in enumerate(["7", "", "—", ""], 1)]
    load(lines(f"Цех;{HEAD}", *rows))
    assert list(site.sources.values_list("workshop__number", flat=True)) == ["7", "7", None, None]


def test_a_new_speed_replaces_an_old_flow(site, load):
    load(lines("№ ИЗАВ;Диаметр, м;Расход, м3/с", "1;0,5;2"))
    load(lines("№ ИЗАВ;Скорость, м/с", "1;7"))
    assert site.sources.values_list("diameter_m", "speed_m_s", "flow_m3_s").get() == (0.5, 7, None)


def test_faults_of_reading_and_of_range_come_together_and_nothing_is_written(load):
    before = state()
    rows = [
        "1;5;0;0;301;1;2",
        "2;900;0;0;301;1;2",
        "3;5;0;0;301;много;2",
        "4;5;0;0;301;2e7;2",
        "5;5;0;0;9876;1;2",
    ]
    with pytest.raises(InputError) as refusal:
        load(lines(HEAD, *rows))
    found = dict(refusal.value.problems)
    assert found.keys() == {"ячейка B3", "ячейка F4", "ячейка F5", "ячейка E6"}
    assert "от 0 до 500" in found["ячейка B3"]
    assert state() == before


def test_a_failure_in_the_middle_of_writing_leaves_nothing(load):
    def full_disk(execute, sql, *rest):
        if sql.startswith('INSERT INTO "inventory_equipment"'):
            raise OSError("no space left")
        return execute(sql, *rest)

    before = state()
    with connection.execute_wrapper(full_disk), pytest.raises(OSError, match="no space"):
        load(sample("merged-3.3.xlsx"))
    assert state() == before


def test_a_preview_that_is_no_longer_true_is_refused(source, site, ecologist):
    data = lines("№ ИЗАВ;Высота, м", "1;20")
    seen = preview_import(ecologist, site, data, "файл").fingerprint
    source.height_m = 15
    writes.save(ecologist, source)
    with pytest.raises(InputError, match="данные изменились"):
        import_table(ecologist, site, data, "файл", fingerprint=seen)
    assert site.sources.get().height_m == 15


def test_emissions_do_not_add_to_computed_ones_unasked(boiler, site, load):
    data, own = lines(HEAD, "1;10;0;0;410;1;2"), totals(site)
    with pytest.raises(InputError, match="уже есть оборудование: «Котёл»"):
        load(data)
    load(data, equipment="keep")
    assert totals(site) == own
    for _ in range(2):
        load(data, equipment="add")
    assert totals(site) == {**own, ("0001", "0410"): (1, 2)}


def test_a_regulator_cannot_import(site, regulator):
    with pytest.raises(PermissionDenied):
        import_table(regulator, site, sample("plain.csv"), "файл")


def test_queries_do_not_grow_with_the_table(load):
    def queries(numbers, height):
        with CaptureQueriesContext(connection) as captured:
            load(lines(HEAD, "Цех 1", *(f"{n};{height};0;0;301;{height};2" for n in numbers)))
        return len(captured)

    queries([99], 5)
    few, many = range(1, 3), range(3, 28)
    assert (queries(few, 5), queries(few, 6)) == (queries(many, 5), queries(many, 6))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_downloaded_table_of_sources_imports_again(kind, site, ecologist, load, client_of):
    load(sample("merged-3.3.xlsx"))
    mouth = {"mouth_length_m": 0.4, "mouth_width_m": 0.3, "flow_m3_s": 0.25, "height_m": 3}
    writes.save(ecologist, Source(site=site, number="0003", name="=1+1", x_m=-5, y_m=0.125, **mouth))
    data = client_of(ecologist).get(f"/sites/{site.pk}/sources/", {"download": f"sources.{kind}"}).content
    assert load(data).lines == []
    names = [field.name for field in Source._meta.fields if field.name.endswith(("_m", "_s", "_c", "name"))]
    before = list(site.sources.values("number", "workshop", *names))
    site.sources.all().delete()
    load(data)
    assert list(site.sources.values("number", "workshop", *names)) == before
