"""A variant's edits come to its site, and meet there what others have done meanwhile."""

import random

import pytest

from apps.accounts import log, writes
from apps.common.errors import InputError
from apps.drafting.edits import VariantEdits
from apps.drafting.services import apply_variant, create_variant
from apps.drafting.wording import edited_values
from apps.inventory import models
from apps.inventory.copying import next_number
from apps.inventory.snapshots import take_snapshot
from apps.runs.freshness import same_typed_data
from apps.volumes.models import VolumeText
from apps.volumes.topics import TOPICS
from tests.inventory.plants import unit

pytestmark = pytest.mark.slow


@pytest.fixture
def variant(ecologist, site, boiler):
    return create_variant(ecologist, site, "Что, если")


@pytest.fixture
def add(ecologist):
    return lambda model, **values: writes.save(ecologist, model(**values))


@pytest.fixture
def edit(ecologist):
    def change(row, **values):
        row.refresh_from_db()
        for name, value in values.items():
            setattr(row, name, value)
        return writes.save(ecologist, row)

    return change


def edits_of(variant):
    return VariantEdits(models.Site.objects.get(pk=variant.pk))


def settle(user, variant, side):
    return apply_variant(user, variant, {edit.key: side for edit in edits_of(variant).clashes})


def stack(site, number="0001"):
    return site.sources.get(number=number)


def test_a_fresh_variant_proposes_nothing_whatever_happens_on_the_site(
    variant, site, boiler, edit, ecologist
):
    edit(stack(site), height_m=12)
    writes.delete(ecologist, boiler)
    assert edits_of(variant).edits == []


def test_an_untouched_site_becomes_the_variant(variant, site, add, edit, ecologist):
    shop = add(models.Workshop, site=variant, number="1", name="Цех")
    new = add(models.Source, site=variant, number="0002", workshop=shop, height_m=5)
    group = add(models.EquipmentGroup, site=variant, name="ГПА", at_most=1)
    added = add(models.Equipment, source=new, group=group, hood_source=stack(variant), **unit(1))
    add(models.Cleaning, equipment=added, name="Циклон", code="0301", actual_percent=50)
    plan = {"first_year": 2030, "g_s_factor": 2, "reason": "Рост"}
    add(models.PlannedRate, site=variant, source=new, equipment=added, **plan)
    add(VolumeText, site=variant, topic=next(iter(TOPICS)), text="Новый текст")
    edit(stack(variant), workshop=shop, height_m=30)
    edit(variant, terrain=1.5, background_valid_until="2030-01-01")
    writes.delete(ecologist, variant.points.get())
    expected = take_snapshot(variant)
    expected.site.name = "Площадка"

    assert apply_variant(ecologist, variant, {}) == 10
    assert same_typed_data(take_snapshot(site), expected)
    assert site.volume_texts.get().text == "Новый текст"
    assert list(models.Site.objects.all()) == [site]
    assert log.history_of(site).filter(note="из варианта «Что, если»").count() == 10


def test_edits_of_different_values_are_both_kept(variant, site, boiler, edit, ecologist):
    first, second = [name for name, value in boiler.inputs.items() if type(value) in (int, float)][:2]
    theirs, mine = {first: boiler.inputs[first] * 1.01}, {second: boiler.inputs[second] * 1.02}
    start = dict(boiler.inputs)
    edit(boiler, inputs=start | theirs)
    edit(stack(variant).equipment.get(), inputs=start | mine)
    edit(stack(site), name="Дымовая труба")
    edit(stack(variant), height_m=30)
    apply_variant(ecologist, variant, {})
    assert (stack(site).name, stack(site).height_m) == ("Дымовая труба", 30)
    assert stack(site).equipment.get().inputs == start | theirs | mine


@pytest.mark.parametrize(("side", "height"), [("site", 12), ("variant", 30)])
def test_a_clash_is_shown_and_waits_for_a_choice(variant, site, edit, ecologist, side, height):
    edit(stack(site), height_m=12)
    edit(stack(variant), height_m=30, temperature_c=90)
    found = edits_of(variant)
    assert edited_values(found, *found.clashes) == [
        ("Высота, м", "10", "12", "30", True),
        ("Температура газа, °C", "120", "120", "90", False),
    ]
    with pytest.raises(InputError, match=r"0001 Труба.*выберите"):
        apply_variant(ecologist, variant, {})
    settle(ecologist, variant, side)
    assert (stack(site).height_m, stack(site).temperature_c) == (height, 90)


def test_a_position_is_taken_whole(variant, site, edit, ecologist):
    edit(stack(site), x_m=50)
    edit(stack(variant), y_m=70)
    settle(ecologist, variant, "variant")
    assert (stack(site).x_m, stack(site).y_m) == (0, 70)


@pytest.mark.parametrize("side", ["site", "variant"])
def test_a_number_taken_meanwhile_is_never_written_over(variant, site, add, ecologist, side):
    mine = add(models.Source, site=variant, number="0002", name="Моя")
    add(models.Equipment, source=mine, **unit(1))
    add(models.Source, site=variant, number="0003", name="Третья")
    add(models.Source, site=site, number="0002", name="Чужая")
    add(models.Equipment, source=stack(variant), **unit(1) | {"name": "Моё"})
    add(models.Equipment, source=stack(site), **unit(2) | {"name": "Чужое"})
    settle(ecologist, variant, side)
    sources = {"0001": "Труба", "0002": "Чужая", "0003": "Третья"}
    units = {("0001", 1, "Котёл"), ("0001", 2, "Чужое")}
    if side == "variant":
        sources |= {"0004": "Моя"}
        units |= {("0001", 3, "Моё"), ("0004", 1, unit(1)["name"])}
    assert dict(site.sources.values_list("number", "name")) == sources
    assert set(models.Equipment.objects.values_list("source__number", "number", "name")) == units


def test_a_variant_is_offered_no_number_that_its_site_has(variant, site, add):
    add(models.Source, site=site, number="0002")
    assert next_number(variant) == "0003"


@pytest.mark.parametrize(("side", "value"), [("site", 0.05), ("variant", 0.07)])
def test_one_background_added_on_both_sides_is_one_row(variant, site, add, ecologist, side, value):
    for where, mg_m3 in ((site, 0.05), (variant, 0.07)):
        add(models.Background, site=where, code="0301", mg_m3=mg_m3)
        add(models.ControlPoint, site=where, name="Школа", x_m=5, y_m=5)
    assert len(edits_of(variant).edits) == 1
    settle(ecologist, variant, side)
    assert (site.backgrounds.get().mg_m3, site.points.count()) == (value, 2)


@pytest.mark.parametrize(("side", "left"), [("site", 2), ("variant", 0)])
def test_a_deletion_names_what_it_would_take_along(variant, site, add, ecologist, side, left):
    writes.delete(ecologist, stack(variant))
    assert [edit.clash for edit in edits_of(variant).edits] == [""]
    add(models.Equipment, source=stack(site), **unit(1) | {"name": "Новая печь"})
    assert "Новая печь" in edits_of(variant).clashes[0].clash
    settle(ecologist, variant, side)
    assert models.Equipment.objects.count() == left


def test_a_row_moved_off_a_deleted_source_survives(site, boiler, add, edit, ecologist):
    add(models.NmuMeasure, site=site, source=stack(site), name="Снизить нагрузку", percent=10)
    variant = create_variant(ecologist, site, "Перенос")
    edit(variant.nmu_measures.get(), source=add(models.Source, site=variant, number="0002"))
    writes.delete(ecologist, stack(variant))
    # The new source takes the freed number, so each of the three edits needs another one first.
    edit(stack(variant, "0002"), number="0001")
    with pytest.raises(InputError, match="номером уже есть"):
        apply_variant(ecologist, variant, {})
    edit(stack(variant), number="0002")
    apply_variant(ecologist, variant, {})
    assert site.nmu_measures.get().source == site.sources.get()


def test_an_edit_of_what_the_site_deleted_waits_for_its_restoring(variant, site, add, edit, ecologist):
    edit(stack(variant), height_m=30)
    add(models.Equipment, source=stack(variant), **unit(1))
    deletion = writes.delete(ecologist, stack(site))
    assert [list(edit.options) for edit in edits_of(variant).edits] == [["site"], ["site"]]
    with pytest.raises(InputError, match="не переносить"):
        settle(ecologist, variant, "variant")
    writes.restore(ecologist, deletion)
    apply_variant(ecologist, variant, {})
    assert (stack(site).height_m, stack(site).equipment.count()) == (30, 2)


def test_one_refused_edit_leaves_the_site_and_the_variant_whole(variant, site, edit, ecologist):
    edit(variant, terrain=2)
    edit(stack(variant), x2_m=10, y2_m=0, width_m=3)
    edit(stack(variant).equipment.get(), count=3, simultaneous=3)
    edit(stack(site).equipment.get(), count=2)
    before = take_snapshot(site)
    with pytest.raises(InputError, match=r"Источник 0001, оборудование «Котёл».*от 1 до 2"):
        settle(ecologist, variant, "site")
    assert take_snapshot(site) == before
    assert site.variants.get() == variant


def test_what_was_not_shown_is_not_applied(variant, edit, ecologist):
    edit(stack(variant), height_m=30)
    shown = edits_of(variant).fingerprint
    edit(stack(variant), height_m=40)
    with pytest.raises(InputError, match="проверьте его заново"):
        apply_variant(ecologist, variant, {}, shown)


def test_an_applied_variant_can_be_restored_and_adds_nothing_twice(variant, site, add, ecologist):
    add(models.Equipment, source=add(models.Source, site=variant, number="0002"), **unit(1))
    apply_variant(ecologist, variant, {})
    with pytest.raises(InputError, match="уже применили"):
        apply_variant(ecologist, variant, {})
    restored = writes.restore(ecologist, log.history_of(variant).first())
    assert (restored.variant_of, edits_of(restored).edits) == (site, [])


def test_a_variant_never_comes_back_without_its_site(variant, site, ecologist):
    first = writes.delete(ecologist, variant)
    writes.delete(ecologist, site)
    with pytest.raises(InputError, match="сначала восстановите объект"):
        writes.restore(ecologist, first)
    assert not models.Site.objects.exists()


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_on_both_sides_merge_value_by_value(site, add, edit, ecologist, seed):
    chance, names = random.Random(seed), ("height_m", "temperature_c", "speed_m_s")
    numbers = ("0001", "0002", "0003")
    for number in numbers:
        add(models.Source, site=site, number=number, **dict.fromkeys(names, 10))
    variant, side = create_variant(ecologist, site, "Случайный"), chance.choice(["site", "variant"])
    expected = {number: dict.fromkeys(names, 10) for number in numbers}
    for where in (site, variant) if side == "variant" else (variant, site):  # the winner writes last
        for number in numbers:
            values = {name: chance.choice([11, 12]) for name in names if chance.random() < 0.5}
            edit(stack(where, number), **values)
            expected[number] |= values
    settle(ecologist, variant, side)
    assert {row.pop("number"): row for row in site.sources.values("number", *names)} == expected
