"""From a snapshot to its norms: every decision is passed on, and the compressor station holds."""

import pytest

from apps.common.errors import InputError
from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.inventory.totals import compute_totals
from apps.norming.choices import Choices
from apps.runs.choices import choices_of
from apps.runs.computing import compute_run
from apps.runs.result import CALCULATION
from tests.runs.sites import SHARE_OF_1_G_S, boiler_house, entered, stack
from tests.sharing import demo_result

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

ROW = {"source": "0001", "code": "0330"}
# A value for every field of each record, none of them the default.
DECISIONS = {
    "rules": ROW | {"pinned": True, "floor_g_s": 2, "cost": 3},
    "measures": ROW
    | {"name": "Фильтр", "kind": "cleaning", "year": 2029, "cost_thousand_rub": 900}
    | {"g_s": 1, "percent": 20, "efficiency_percent": 30, "height_m": 40},
    "nmu_measures": ROW | {"name": "Снизить нагрузку", "forecast": "degree_2", "percent": 25},
    "control_choices": ROW
    | {
        "method": "calculation",
        "times_a_year": 3,
        "place": "Лючок",
        "performer": "ЦЛАТИ",
        "reason": "Договор",
    },
}


def checked(snapshot):
    return check_snapshot(validate(Snapshot, snapshot))


def choices_with(**rows):
    snapshot = checked(boiler_house())
    snapshot = validate(Snapshot, snapshot.model_dump() | rows)
    return snapshot, choices_of(snapshot, compute_totals(snapshot))


@pytest.mark.parametrize("name", DECISIONS)
def test_every_field_of_a_decision_reaches_norming(name):
    snapshot, choices = choices_with(**{name: [DECISIONS[name]]})
    (record,), (decision,) = getattr(snapshot, name), getattr(choices, name)
    assert set(type(record).model_fields) - {"stamps"} == set(DECISIONS[name])
    assert decision.model_dump() == DECISIONS[name]


def test_every_choice_is_filled_from_the_snapshot():
    settings = {"first_year": 2028, "category": "I", "strategy": "practical", "terms": "ndv"}
    settings["regulated_activity"] = True
    snapshot = checked(boiler_house(settings, normed_choices=[{"code": "0330", "normed": False}]))
    choices = choices_of(snapshot, compute_totals(snapshot))
    assert choices.model_fields_set == set(Choices.model_fields)
    assert choices.model_dump(include=set(settings)) == settings
    assert set(type(snapshot.normed_choices[0]).model_fields) == {"code", "normed"}
    assert choices.normed == {"0330": False}


def test_a_decision_out_of_range_is_refused_in_russian():
    with pytest.raises(InputError, match="cost: должно быть не больше 1000"):
        choices_with(rules=[ROW | {"cost": 5000}])


def test_salvoes_are_found_with_how_often_they_happen():
    salvo = {"release": "salvo", "salvo_minutes": 5}
    sources = [
        stack("0001", entered(1, "Сброс", 9, 1, salvo_times_year=2, **salvo), entered(2, "Утечка", 1, 1)),
        stack("0002", entered(1, "Сброс", 1, 1, salvo_times_year=2, **salvo), entered(2, "Котёл", 9, 1)),
        stack("0003", entered(1, "Сброс", 1, 1, release="salvo", salvo_times_year=0.5)),
    ]
    snapshot = checked(boiler_house(sources=sources))
    salvoes = choices_of(snapshot, compute_totals(snapshot)).salvoes
    assert [(one.source, one.times_a_year, one.steady_too) for one in salvoes] == [
        ("0001", 2, True),
        ("0003", 0.5, False),
    ]


def test_a_run_follows_commissioning_groups_and_a_planned_rate():
    units = [entered(number, "ГПА", 8, 10, group="ГПА") for number in (1, 2, 3)]
    sources = [stack("0001", *units), stack("0002", entered(1, "Новый котёл", 6, 5), first_year=2029)]
    repair = {"source": "0002", "first_year": 2031, "last_year": 2031, "g_s_factor": 3, "reason": "Ремонт"}
    groups = [{"name": "ГПА", "at_most": 2}]
    result = compute_run(
        checked(boiler_house(sources=sources, equipment_groups=groups, planned_rates=[repair]))
    )
    norms = result.norms
    (total,) = norms.substances
    assert [stage.g_s for stage in total.years] == [16, 16, 22, 22, 34, 22, 22]
    assert [stage.temporary for stage in total.years] == [year == 2031 for year in norms.years]
    shares = [check.levels[0].share / SHARE_OF_1_G_S for check in norms.year_checks if check.levels]
    assert shares == pytest.approx([16, 22, 34], rel=2e-3)
    assert (norms.verdict, result.calculation) == ("year_exceeds", CALCULATION)


def test_the_compressor_station_holds_with_no_temporary_and_no_zero_norm():
    norms = demo_result("compressor-station").norms
    stages = [stage for row in norms.sources for stage in row.years if stage.exists]
    assert (norms.verdict, norms.advice) == ("holds", None)
    assert not any(stage.temporary for stage in stages)
    assert all(row.permissible.g_s > 0 for row in norms.sources)
    assert all(check.levels and not check.exceedances for check in norms.year_checks)
    vents = [row for row in norms.control if row.source == "0013"]
    assert {(row.method, row.ground, row.frequency) for row in vents} == {
        ("calculation", "salvo", "1 раз в год")
    }
