"""Groups of equipment. The expected values are plain arithmetic, or the same plant written out as modes."""

import itertools
import math
import random

import pytest

from apps.common.errors import InputError
from apps.dispersion.running import heaviest_load
from tests.inventory.plants import figures, groups, kinds, totals_of, unit


def furnace(mg_m3, flow_m3_s, hours=1000, **more):
    """It gives its stack a flow, and emits mg_m3 × flow_m3_s / 1000 g/s."""
    inputs = {
        "protocol": "Протокол",
        "flow_m3_s": flow_m3_s,
        "flow_at": "actual",
        "concentration_at": "actual",
        "temperature_c": 150,
        "hours_year": hours,
        "samples": [{"code": "0301", "highest_mg_m3": mg_m3, "mean_mg_m3": mg_m3}],
    }
    return {"name": "Печь", "method": "measured", "inputs": inputs, **more}


def test_two_of_three_give_the_two_largest_rates_and_all_the_tonnes():
    turbines = [[unit(g_s, 10, group="ГПА")] for g_s in (3, 5, 4)]
    totals = totals_of(*turbines, [unit(1)], lists=groups(ГПА=2))
    assert figures(totals.substances) == {"0301": (10, 31)}
    assert [source.variants[0].uses for source in totals.sources] == [{"ГПА": 1}] * 3 + [{}]


def test_on_a_stack_with_a_typed_mouth_the_variants_add_up():
    units = [unit(1), unit(2, group="свечи"), unit(4, group="свечи")]
    (source,) = totals_of(units, lists=groups(свечи=1), diameter_m=0.1, speed_m_s=5).sources
    variants = [(v.equipment, v.emissions[0].g_s, v.uses, v.choice) for v in source.variants]
    assert variants == [([1], 1, {}, ""), ([2], 2, {"свечи": 1}, ""), ([3], 4, {"свечи": 1}, "")]
    assert figures(source.emissions) == {"0301": (5, 3)}


def test_eight_of_twelve_like_units_on_one_stack_are_one_variant():
    units = [furnace(500, 2, hours=1000 + 100 * index, group="печи") for index in range(12)]
    (source,) = totals_of(units, lists=groups(печи=8), diameter_m=2).sources
    (variant,) = source.variants
    assert (variant.uses, variant.mouth.flow_m3_s) == ({"печи": 8}, 16)
    # Each gives 1 g/s, and together they work 18,600 hours.
    assert (variant.emissions[0].g_s, variant.emissions[0].t_year) == pytest.approx((8, 18_600 * 0.0036))


def test_too_many_different_mouths_are_refused_with_a_way_out():
    units = [furnace(500, 1 + index, group="печи") for index in range(14)]
    with pytest.raises(InputError, match=r"Источник 0001: .*задайте расход и температуру"):
        totals_of(units, lists=groups(печи=7), diameter_m=2)
    typed = totals_of(units, lists=groups(печи=7), diameter_m=2, flow_m3_s=70, temperature_c=150)
    assert typed.substances[0].g_s == pytest.approx(0.5 * sum(range(8, 15)))


def test_a_row_of_several_units_is_said_to_take_one_place():
    totals = totals_of([unit(1, count=3, group="ГПА")], lists=groups(ГПА=2))
    assert totals.substances[0].g_s == 3
    assert "units_in_one_place" in kinds(totals)


def test_an_archive_may_not_name_a_group_that_it_lacks():
    with pytest.raises(InputError, match=r"sources\.0\.equipment\.0\.group"):
        totals_of([unit(1, group="ГПА")])


def random_plant(rng):
    """Each group has a stack that takes its flow from its members, and members on vents that do not."""
    limits, sources = {"А": rng.randint(1, 3), "Б": rng.randint(1, 2)}, []

    def some_modes():
        return rng.choice([[], [], ["зима"], ["лето"]])

    for group in limits:
        members = [rng.choice([group, group, group, None]) for _ in range(rng.randint(1, 4))]
        sources.append(
            [
                furnace(rng.choice([200, 900]), rng.choice([1, 3]), group=g, modes=some_modes())
                for g in members
            ]
        )
    for _ in range(2):
        members = [rng.choice([*limits, None]) for _ in range(2)]
        sources.append([unit(rng.uniform(0.1, 3), group=g, modes=some_modes()) for g in members])
    return sources, limits


def written_as_modes(sources, limits):
    """One mode for every way to fill the groups."""
    units = [one for source in sources for one in source]
    modes_of = {id(one): [] for one in units}
    for mode in sorted({mode for one in units for mode in one["modes"]}) or ["всегда"]:
        able = [one for one in units if not one["modes"] or mode in one["modes"]]
        ways = []
        for group, most in limits.items():
            members = [one for one in able if one["group"] == group]
            ways.append(itertools.combinations(members, min(most, len(members))))
        for index, chosen in enumerate(itertools.product(*ways)):
            for one in itertools.chain((one for one in able if one["group"] is None), *chosen):
                modes_of[id(one)].append(f"{mode} {index}")
    return [[{**one, "group": None, "modes": modes_of[id(one)]} for one in source] for source in sources]


def worst_load(totals, phase):
    """Stands for a concentration at some place and wind: any positive function of a variant's mouth."""
    at_most = {group.name: group.at_most for group in totals.equipment_groups}
    variants = [(int(source.number), v) for source in totals.sources for v in source.variants]
    worst = 0
    for mode in totals.modes or [""]:
        able = [(number, v) for number, v in variants if not v.modes or mode in v.modes]
        loads = [
            v.emissions[0].g_s * (1.01 + math.sin(phase * (number + (v.mouth.flow_m3_s or 0))))
            for number, v in able
        ]
        worst = max(worst, heaviest_load(loads, [v for _, v in able], at_most))
    return worst


@pytest.mark.slow
def test_groups_agree_with_the_same_plant_written_out_as_modes():
    with_alternatives = 0
    for seed in range(30):
        sources, limits = random_plant(random.Random(seed))
        grouped = totals_of(*sources, lists=groups(**limits), diameter_m=1)
        spelt_out = totals_of(*written_as_modes(sources, limits), diameter_m=1)
        assert figures(grouped.substances)["0301"] == pytest.approx(figures(spelt_out.substances)["0301"])
        for source, twin in zip(grouped.sources, spelt_out.sources, strict=True):
            assert figures(source.emissions)["0301"] == pytest.approx(figures(twin.emissions)["0301"])
            tonnes = sum(variant.emissions[0].t_year for variant in source.variants)
            assert tonnes == pytest.approx(source.emissions[0].t_year)
        for phase in range(1, 8):
            assert worst_load(grouped, phase) == pytest.approx(worst_load(spelt_out, phase)), seed
        with_alternatives += any(v.choice for source in grouped.sources for v in source.variants)
    assert with_alternatives >= 15
