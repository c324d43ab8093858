"""The lists that show emissions before any run, and the search."""

import json

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Equipment, Site
from apps.inventory.present import PresentEmissions
from apps.inventory.records import Snapshot
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from tests.runs.sites import boiler_house, entered, named_rows, pick, stack
from tests.runs.station import station_snapshot

pytestmark = pytest.mark.slow


def loaded(user, enterprise, data):
    return load_snapshot(user, enterprise, check_snapshot(validate(Snapshot, data))).site


@pytest.fixture
def plant(ecologist, enterprise):
    """One of two boilers runs at a time. A furnace comes later, and a vent opens only in an accident."""
    boilers = (
        entered(1, "Большой котёл", 30, 9, group="Котлы"),
        entered(2, "Малый котёл", 10, 3, group="Котлы"),
    )
    sources = [
        stack("0001", *boilers),
        stack("0002", entered(1, "Печь", 8, 18), entered(2, "Горелка", 1, 2, "0301"), name="Дымоход"),
        stack("0003", entered(1, "Новая печь", 5, 7), first_year=2030),
        stack("0004", entered(1, "Сброс", 100, 50, release="accident")),
    ]
    data = boiler_house(sources=sources, equipment_groups=[{"name": "Котлы", "at_most": 1}])
    return loaded(ecologist, enterprise, data)


def lines(client, site, **query):
    page = client.get(reverse("source-list", args=[site.pk]), query)
    return {line["source"].number: line for line in page.context["lines"]}


def test_each_source_computed_alone_has_the_figures_of_a_run(ecologist, enterprise):
    site = loaded(ecologist, enterprise, station_snapshot())  # it has groups, a hood and a future source
    totals = compute_totals(take_snapshot(site))
    for source in site.sources.filter(active=True):
        alone, whole = PresentEmissions(site, [source.pk]), totals.source[source.number]
        assert alone.of_source(source.number) == whole.emissions
        assert alone.mouths(source.number) == [variant.mouth for variant in whole.variants]


def test_the_source_table_shows_and_sorts_by_emissions(plant, ecologist, client_of):
    shown = lines(client_of(ecologist), plant, sort="-emission")
    assert [(number, line["t_year"]) for number, line in shown.items()] == [
        ("0002", 20),
        ("0001", 12),
        ("0003", None),
        ("0004", None),
    ]
    assert [total.code for total, _ in shown["0002"]["leaders"]] == ["0330", "0301"]


def test_a_page_of_the_table_computes_only_its_own_sources(plant):
    first = plant.sources.get(number="0001")
    assert set(PresentEmissions(plant, [first.pk]).units) == {("0001", 1), ("0001", 2)}


def test_a_computed_flow_fills_its_blank_cell_and_follows_an_edit(plant, ecologist, client_of):
    client, source = client_of(ecologist), plant.sources.get(number="0002")
    cells = {name: (typed, computed) for name, _, typed, computed in lines(client, plant)["0002"]["cells"]}
    assert cells["flow_m3_s"] == ("", "10,8")  # π · 1,4² / 4 · 7
    assert cells["speed_m_s"] == ("7", "")
    posted = {name: typed for name, (typed, _) in cells.items()} | {"seen_version": source.version}
    answer = client.post(reverse("source-line", args=[source.pk]), posted | {"diameter_m": "2"})
    assert json.loads(answer.context["computed"]) == {"flow_m3_s": "22"}


def test_who_emits_a_substance_is_known_before_a_run(plant, ecologist, client_of):
    rows = named_rows(client_of(ecologist), "site-emitters", plant, "emitters", code="0330")
    assert pick(rows, "Оборудование", "г/с", "т/год", "Доля за год, %")[1:5] == [
        ["Печь", 8, 18, 60],
        ["Большой котёл", 30, 9, 30],
        ["Малый котёл", 10, 3, 10],
        ["Сброс", 100, 50, ""],
    ]
    assert pick(rows, "Источник", "г/с", "т/год")[0] == ["Весь объект", 38, 30]


def test_an_edit_shows_at_once(plant, ecologist, client_of):
    client, furnace = client_of(ecologist), Equipment.objects.get(name="Печь")
    assert lines(client, plant)["0002"]["t_year"] == 20
    furnace.count = 2
    writes.save(ecologist, furnace)
    assert lines(client, plant)["0002"]["t_year"] == 38


def test_a_sum_that_lacks_broken_equipment_never_passes_for_a_whole_one(plant, ecologist, client_of):
    Equipment.objects.filter(name="Печь").update(inputs={})
    client = client_of(ecologist)
    line = lines(client, plant)["0002"]
    assert line["is_broken"] and line["t_year"] is None
    url = reverse("site-emitters", args=[plant.pk])
    assert "Суммы неполные" in client.get(url).text
    assert "ошибки в источниках 0002" in client.get(url, {"download": "emitters.csv"}).content.decode()


def test_the_list_of_equipment_is_searched(plant, ecologist, client_of):
    rows = named_rows(client_of(ecologist), "site-equipment", plant, "equipment", q="ПЕЧЬ")
    assert pick(rows, "Оборудование", "Выброс, т/год") == [["Печь", 18], ["Новая печь", 7]]
    assert rows[1]["Когда работает"] == "с 2030 года"


def found(client, wanted, **query):
    groups = client.get(reverse("search"), {"find": wanted, **query}).context["groups"]
    return {title: hits for title, _, hits, _ in groups}


def test_one_search_finds_each_kind_of_thing(plant, ecologist, client_of):
    client = client_of(ecologist)
    assert [hit.url for hit in found(client, "котельная")["Объекты"]] == [plant.get_absolute_url()]
    assert [hit.label for hit in found(client, "дымоход")["Источники"]] == ["0002 Дымоход"]
    assert [hit.label for hit in found(client, "МАЛЫЙ котел 0001")["Оборудование"]] == ["Малый котёл"]
    assert "Источники" not in found(client, "котельная")
    soot = found(client, "сажа")["Вещества"][0]
    assert soot.url == reverse("site-emitters", args=[plant.pk]) + "?code=0328"


def test_the_search_finds_nothing_that_the_user_may_not_open(plant, neighbour, regulator, client_of):
    for user in (neighbour, regulator):
        for wanted in ("котельная", "дымоход", "печь", "0330"):
            assert not found(client_of(user), wanted, site=plant.pk)


def test_a_variant_is_searched_only_from_within(plant, site, ecologist, client_of):
    Site.objects.filter(pk=plant.pk).update(variant_of=site)
    assert not found(client_of(ecologist), "дымоход")
    assert found(client_of(ecologist), "дымоход", site=plant.pk)


@pytest.mark.parametrize("site_id", ["", "x", "²", "9" * 30])
def test_a_damaged_search_address_still_answers(ecologist, client_of, site_id):
    page = client_of(ecologist).get(reverse("search"), {"find": "a\0 <b>", "site": site_id})
    assert "Ничего не найдено" in page.text
