"""A local hood that leads to another source.

The post burns 3.6 kg/h and 1,000 kg a year of УОНИ-13/55, whose table row gives 13.9 g/kg of iron oxide.
So it gives off 0.0139 g/s and 0.0139 t a year, and its hood takes 80 % of that.
"""

import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.inventory.copying import duplicate_source
from apps.inventory.models import Equipment, Source
from apps.inventory.one_source import totals_of_source
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from tests.inventory.plants import figures, groups, kinds, totals_of
from tests.web.forms import fields_of

IRON, GIVEN_OFF = "0123", 0.0139
FILTER = {"name": "Фильтр", "code": IRON, "actual_percent": 95}
INPUTS = {"electrode": "УОНИ-13/55", "kg_h": 3.6, "kg_year": 1000, "stubs_percent": 0, "settling": 1}


def post(**more):
    inputs = {**INPUTS, "hood": True, "hood_percent": 80}
    return {"name": "Сварочный пост", "method": "welding", "inputs": inputs, **more}


def iron(emissions):
    return next(emission for emission in emissions if emission.code == IRON)


def shares(totals):
    """What each source emits, as a share of what one post gives off."""
    return [figures(source.emissions).get(IRON, (0, 0))[0] / GIVEN_OFF for source in totals.sources]


def test_the_hoods_part_leaves_by_its_source_and_only_that_part_is_cleaned():
    totals = totals_of([post(hood_source=2, cleaning=[FILTER], count=2)], [])
    assert shares(totals) == pytest.approx([2 * 0.2, 2 * 0.8 * 0.05])
    room, hood = (iron(source.emissions) for source in totals.sources)
    assert (room.masses.caught, hood.masses.caught) == pytest.approx((0, 2 * GIVEN_OFF * 0.8 * 0.95))
    assert (room.t_year, hood.t_year) == pytest.approx((2 * GIVEN_OFF * 0.2, 2 * GIVEN_OFF * 0.04))
    assert [iron(source.variants[0].emissions).settling for source in totals.sources] == [3, 2]
    assert [(feed.home, feed.part) for feed in totals.feeds("0002")] == [("0001", "hood")]
    sheet = totals.sources[0].equipment[0].sheet
    assert (iron(sheet.emissions).g_s, iron(sheet.hood).g_s) == pytest.approx((room.g_s + hood.g_s, hood.g_s))
    assert iron(totals.substances).g_s == pytest.approx(2 * GIVEN_OFF * 0.24)


def test_with_no_other_source_both_parts_leave_by_its_own():
    totals = totals_of([post(cleaning=[FILTER])])
    assert shares(totals) == pytest.approx([0.24])
    assert iron(totals.sources[0].variants[0].emissions).settling == 3


@pytest.mark.parametrize("receiver", [{"active": False}, {"first_year": 2040}])
def test_nothing_is_lost_while_the_receiving_source_does_not_work(receiver):
    totals = totals_of([post(hood_source=2)], receiver)
    assert shares(totals)[0] == pytest.approx(1)
    assert "hood_without_source" in kinds(totals)


def test_a_hood_moves_to_its_stack_in_the_year_that_the_stack_is_built():
    (later,) = totals_of([post(hood_source=2)], {"first_year": 2033}).years
    assert (later.years, shares(later)) == ([2033], pytest.approx([0.2, 0.8]))


def test_a_post_and_its_hood_take_one_place_in_a_group():
    totals = totals_of([post(hood_source=2, group="посты")] * 3, [], lists=groups(посты=2))
    assert shares(totals) == pytest.approx([0.4, 1.6])
    assert iron(totals.substances).g_s == pytest.approx(2 * GIVEN_OFF)
    room, hood = (source.variants[0].uses for source in totals.sources)
    assert room.keys() != hood.keys()
    assert {group.name: group.at_most for group in totals.equipment_groups} == dict.fromkeys(room | hood, 2)


def test_a_source_for_a_hood_that_the_inputs_lack_is_warned_of():
    totals = totals_of([post(hood_source=2, inputs=INPUTS)], [])
    assert shares(totals) == pytest.approx([1, 0])
    assert "местного отсоса нет" in totals.sources[0].equipment[0].sheet.warnings[-1]


@pytest.fixture
def stack(source, site, ecologist):
    """Source 0002, which receives the hood of a post of source 0001."""
    row = writes.save(ecologist, Source(site=site, number="0002", height_m=8, x_m=0, y_m=0))
    writes.save(ecologist, Equipment(source=source, hood_source=row, **post()))
    return row


def test_each_sources_page_shows_its_own_part(source, stack, ecologist, client_of):
    client = client_of(ecologist)
    assert "0,00278" in client.get(source.get_absolute_url()).text
    text = client.get(stack.get_absolute_url()).text
    assert "0,01112" in text and "Сварочный пост" in text and "Оборудования пока нет" not in text
    assert shares(totals_of_source(stack)) == pytest.approx([0.8])
    form = client.get(f"/equipment/{source.equipment.get().pk}/edit/")
    assert fields_of(form)["hood_source"] == str(stack.pk)


def test_the_hood_follows_a_copy_and_a_new_number(source, stack, site, ecologist):
    duplicate_source(ecologist, source)
    duplicate_source(ecologist, stack)
    stack.number = "0009"
    writes.save(ecologist, stack)
    totals = compute_totals(take_snapshot(site))
    assert [result.number for result in totals.sources] == ["0001", "0003", "0004", "0009"]
    assert shares(totals) == pytest.approx([0.2, 0.2, 0, 1.6])


def test_a_receiving_source_is_deleted_only_with_its_site_or_after_its_hoods(source, stack, site, ecologist):
    with pytest.raises(InputError, match=r"отсосы оборудования «Сварочный пост» \(источник 0001\)"):
        writes.delete(ecologist, stack)
    writes.restore(ecologist, writes.delete(ecologist, site))
    assert Equipment.objects.get().hood_source == stack
    writes.delete(ecologist, source)
    writes.delete(ecologist, stack)
    assert not Source.objects.exists()
