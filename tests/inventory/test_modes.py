"""Spellings of modes, and the matrix of modes and groups."""

import pytest

from apps.accounts import writes
from apps.inventory.models import Equipment, EquipmentGroup, Source
from tests.inventory.plants import unit
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


@pytest.fixture
def units(source, ecologist):
    modes = {"А": ["зима"], "Б": ["зима", "пуск"], "В": []}
    return [
        writes.save(ecologist, Equipment(source=source, **unit(1, name=name, modes=own)))
        for name, own in modes.items()
    ]


@pytest.fixture
def url(site):
    return f"/sites/{site.pk}/modes/"


def stored():
    return [(row.modes, row.group and row.group.name) for row in Equipment.objects.all()]


def test_the_form_offers_the_modes_in_use_and_a_typed_spelling_joins_them(units, client):
    url = f"/equipment/{units[2].pk}/edit/"
    assert 'name="modes-ticked-1" value="пуск"' in client.get(url).text
    submit(client, url, {"modes-ticked-1": "пуск", "modes": " Зима, Режим 1, режим1"})
    assert stored()[2][0] == ["пуск", "зима", "Режим 1"]
    submit(client, url, {"name": "Насос"})
    assert stored()[2][0] == ["пуск", "зима", "Режим 1"]


def test_the_last_user_of_a_mode_may_respell_it(units, ecologist):
    units[1].modes = ["зима", "Пуск"]
    assert writes.save(ecologist, units[1]).modes == ["зима", "Пуск"]


def test_stored_spellings_are_warned_of_and_merged_only_when_asked(units, source, client, url):
    Equipment.objects.filter(pk=units[2].pk).update(modes=["Зима"])
    submit(client, f"/equipment/{units[2].pk}/edit/", {"name": "Насос"})
    assert "Режимы «Зима» и «зима» считаются разными" in client.get(source.get_absolute_url()).text
    submit(client, url, {"mode-0": "зима"})
    assert [modes for modes, _ in stored()] == [["зима"], ["зима", "пуск"], ["зима"]]
    assert "считаются разными" not in client.get(source.get_absolute_url()).text


def test_one_save_adds_a_group_and_a_mode_and_renames_another(units, client, url):
    first, second, third = (row.pk for row in units)
    group = {"name-0": "ГПА", "limit-0": "1", f"group-{first}": "0", f"group-{second}": "0"}
    modes = {"mode-0": "Зима", "new-mode": "ремонт", f"tick-{third}-new": "on", f"tick-{second}-1": ""}
    assert submit(client, url, group | modes).status_code == 302
    assert stored() == [(["Зима"], "ГПА"), (["Зима"], "ГПА"), (["ремонт"], None)]
    submit(client, url, {f"delete-{EquipmentGroup.objects.get().pk}": "on"})
    assert [group for _, group in stored()] == [None] * 3
    assert not EquipmentGroup.objects.exists()


def test_a_rename_reaches_the_rows_that_the_search_hides(units, client, url):
    assert f"group-{units[0].pk}" not in fields_of(client.get(f"{url}?q=пуск"))
    submit(client, f"{url}?q=пуск", {"mode-0": "холода"})
    assert [modes for modes, _ in stored()] == [["холода"], ["холода", "пуск"], []]


def test_a_mode_is_removed_from_all_equipment_at_once(units, client, url):
    submit(client, url, {"remove-0": "on"})
    assert [modes for modes, _ in stored()] == [[], ["пуск"], []]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"name-0": "ГПА", "limit-0": "0"}, "Группа «ГПА»: Одновременно работают не более: допустимо от 1"),
        ({"name-0": "ГПА", "limit-0": "два"}, "Группа «ГПА»: Одновременно работают не более"),
        ({"mode-1": ""}, "Режим «пуск»: нужно название"),
        ({"new-mode": "ремонт"}, "Новый режим: отметьте оборудование"),
    ],
)
def test_a_refused_save_changes_nothing_and_keeps_what_was_typed(units, client, url, typed, cause):
    before, typed = stored(), {**typed, f"tick-{units[2].pk}-0": "on"}
    response = submit(client, url, typed)
    assert cause in response.text
    assert typed.items() <= fields_of(response).items()
    assert stored() == before


def test_a_colleagues_other_edits_are_kept(units, client, url, administrator):
    form = fields_of(client.get(url))
    units[0].modes, units[2].name = ["пуск"], "Насос"
    for row in (units[0], units[2]):
        writes.save(administrator, row)
    assert client.post(url, {**form, f"tick-{units[2].pk}-0": "on"}).status_code == 302
    assert [modes for modes, _ in stored()] == [["пуск"], ["зима", "пуск"], ["зима"]]
    assert Equipment.objects.last().name == "Насос"


def test_a_colleagues_edit_of_the_same_row_is_shown_before_it_is_replaced(units, client, url, administrator):
    form = fields_of(client.get(url))
    units[2].modes = ["пуск"]
    writes.save(administrator, units[2])
    response = client.post(url, {**form, f"tick-{units[2].pk}-0": "on"})
    assert (response.status_code, stored()[2][0]) == (409, ["пуск"])
    assert "«В»: режимы теперь — пуск" in response.text
    client.post(url, fields_of(response))
    assert stored()[2][0] == ["зима"]


def test_a_mode_that_a_colleague_renamed_does_not_come_back(units, client, url):
    form = fields_of(client.get(url))
    submit(client, url, {"mode-1": "запуск"})
    response = client.post(url, {**form, f"tick-{units[2].pk}-1": "on"})
    assert "Режима «пуск» больше нет" in response.text
    assert stored()[2][0] == []


def test_another_sites_group_cannot_be_chosen(units, site, ecologist, client, url):
    site.pk, site.name = None, "Другая"
    group = writes.save(ecologist, EquipmentGroup(site=writes.save(ecologist, site), name="Чужая", at_most=1))
    assert submit(client, url, {f"group-{units[0].pk}": group.pk}).status_code == 409
    assert stored()[0][1] is None


def test_a_sources_page_knows_the_modes_of_the_whole_site(units, site, ecologist, client):
    other = writes.save(ecologist, Source(site=site, number="0002", height_m=5))
    writes.save(ecologist, Equipment(source=other, **unit(1, modes=["пуск"])))
    assert "все режимы" not in client.get(other.get_absolute_url()).text
