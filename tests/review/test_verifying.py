"""`predel verify` passes what was only reworded or is a tie, and names every other change."""

import json
import math
from functools import cache

import pytest
from pydantic import BaseModel

from apps.dispersion.study import Air, probe
from apps.review.recomputing import fields, words
from apps.review.recomputing.corrections import CORRECTIONS
from apps.review.verifying import mismatches, recompute, revised_methods, verify_result
from apps.runs.air import request_in
from apps.runs.computing import compute_run
from apps.runs.result import RunResult
from tests.conftest import ROOT
from tests.review.old_sites import FOLDER, old_result
from tests.runs.sites import boiler_house, entered, stack
from tests.volumes.helpers import computed, plant_result

DRYER = "totals.sources.0.equipment.2"
OLD_RESULTS = sorted(path.name.split(".")[0] for path in FOLDER.iterdir())


def altered(document, path, value):
    """A stored result with one value replaced, or taken out if the new value is `...`."""
    document = json.loads(json.dumps(document))
    *parents, last = (int(part) if part.isdigit() and len(part) < 4 else part for part in path.split("."))
    holder = document
    for part in parents:
        holder = holder[part]
    if value is ...:
        del holder[last]
    else:
        assert holder[last] != value
        holder[last] = value
    return RunResult.model_validate(document)


def report(path, value):
    stored = altered(plant_result().model_dump(mode="json"), path, value)
    return [str(one) for one in mismatches(stored, plant_result())]


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("norms.control.0.times_a_year", 0.2, "Контроль источника 0001, 0330, периодичность, раз в год"),
        ("norms.control.0.frequency", "1 раз в 5 лет", "периодичность: в томе 1 раз в 5 лет"),
        ("norms.control.0.method", "calculation", "в томе расчётный, при пересчёте инструментальный"),
        (
            "totals.substances.3.masses.caught",
            8,
            "Выброс объекта, 2902, уловлено, т: в томе 8, при пересчёте 9",
        ),
        ("totals.sources.0.variants.0.mouth.height_m", 36, "высота, м: в томе 36, при пересчёте 35"),
        (f"{DRYER}.sheet.steps.0.value", 3, "Источник 0001, оборудование 3 «Сушилка»"),
        (f"{DRYER}.sheet.steps.0.mark", "", "отметка: в томе нет, при пересчёте задано пользователем"),
        (f"{DRYER}.sheet.steps.0", ..., "в томе нет, при пересчёте есть"),
        ("norms.sources.0.attained_year", 2028, "год достижения: в томе 2028, при пересчёте 2029"),
        ("norms.sources.0.years.0.temporary", False, "0001, 0330, 2027, временный норматив: в томе нет"),
        ("norms.plan_cost_thousand_rub", ..., "Затраты по плану, тыс. руб.: в томе 0, при пересчёте 900"),
        ("norms.exceedances.0.x_m", 1, "X, м: в томе 1, при пересчёте 0"),
        ("present.points.0.readings.0.wind_from_deg", 90, "направление ветра, °: в томе 90"),
        ("present.verdicts.0.worst.point", 99, "номер точки: в томе 99"),
        ("present.fields.0330.own.top", 7, "поле, 0330, без фона, узел сетки №"),
        ("present.fields.0330.own.data", "AAAA", "в томе не читается"),
    ],
)
def test_a_changed_figure_or_decision_is_named(path, value, words):
    (line,) = report(path, value)
    assert words in line


@pytest.mark.parametrize(
    "path",
    [
        f"{DRYER}.sheet.title",
        f"{DRYER}.sheet.steps.0.title",
        f"{DRYER}.sheet.inputs.0.label",
        "norms.summary",
        "norms.substances.0.reason",
        "norms.control.0.frequency",
        "norms.unchecked.0.text",
        "present.assumptions.0",
    ],
)
def test_a_reworded_text_passes(path):
    assert report(path, "Сказано иначе") == []


def test_an_earlier_edition_passes_while_its_figures_agree():
    earlier = altered(plant_result().model_dump(mode="json"), f"{DRYER}.sheet.edition", "0")
    assert mismatches(earlier, plant_result()) == []
    assert "редакция расчёта: в томе 9" in report(f"{DRYER}.sheet.edition", "9")[0]
    for source in earlier.totals.sources:
        for unit in source.equipment:
            unit.sheet.edition = "0"
    assert revised_methods(earlier) == [earlier.totals.sources[0].equipment[0].sheet.title]
    assert revised_methods(plant_result()) == []


def test_the_order_of_rows_does_not_matter():
    stored = plant_result().model_copy(deep=True)
    stored.norms.sources.reverse()
    stored.totals.sources[0].equipment[0].sheet.steps.reverse()
    assert mismatches(stored, plant_result()) == []


@cache
def fenced_stack():
    """One stack within a small fence: the highest concentration lies on a whole circle around it."""
    fence = {"kind": "boundary", "points": [[-50, -50], [50, -50], [50, 50], [-50, 50]]}
    return computed(
        boiler_house(sources=[stack("0001", entered(1, "Котёл", 1, 1))], zones=[fence], points=[])
    )


def with_maximum_moved(factor):
    """As another computer might have found it: a quarter turn further round, and `factor` times as far."""
    stored = fenced_stack().model_copy(deep=True)
    point = stored.present.point(stored.present.verdict("0330", "one_time").worst.point)
    assert point.origin == "maximum" and math.hypot(point.x_m, point.y_m) == pytest.approx(430, rel=0.05)
    old_place = point.x_m, point.y_m
    point.x_m, point.y_m = -factor * point.y_m, factor * point.x_m
    air = Air(request_in(stored, "present"))
    point.readings = [probe(air, one.code, point.x_m, point.y_m, one.averaging) for one in point.readings]
    levels = [one.present for one in stored.norms.comparison]
    for level in (level for level in levels if (level.x_m, level.y_m) == old_place):
        level.x_m, level.y_m = point.x_m, point.y_m
    return stored


def test_a_flat_maximum_may_lie_anywhere_on_its_ridge_and_nowhere_else():
    assert mismatches(with_maximum_moved(1), fenced_stack()) == []
    assert any("номер точки" in one.name for one in mismatches(with_maximum_moved(2), fenced_stack()))


def test_either_wind_of_a_tie_passes():
    """The house stands midway between two equal stacks."""
    sources = [stack(n, entered(1, "Котёл", 1, 1), y_m=y) for n, y in (("0001", 0), ("0002", 860))]
    result = computed(boiler_house(sources=sources))
    stored = result.model_copy(deep=True)
    reading = stored.present.points[0].reading("0330")
    reading.wind_from_deg = (reading.wind_from_deg + 180) % 360
    assert "вклад источника" in mismatches(stored, result)[0].name
    (leader,) = reading.contributions
    leader.source = {"0001": "0002", "0002": "0001"}[leader.source]
    assert mismatches(stored, result) == []


def twin_stacks(*rules):
    """Two like stacks on one spot, so that any division of the cut between them is as good as another."""
    twins = [stack(number, entered(1, "Котёл", 24, 100)) for number in ("0001", "0002")]
    return computed(boiler_house({"strategy": "optimal"}, sources=twins, rules=list(rules)))


def issued_for(plain, other):
    """The result `other`, as if the data of `plain` had given it."""
    stored = other.model_copy(update={"snapshot": plain.snapshot})
    return verify_result(stored, lambda snapshot: recompute(stored, snapshot)).unexplained


def test_an_equally_good_cut_verifies():
    plain = twin_stacks()
    divisions = [twin_stacks({"source": number, "cost": 2}) for number in ("0001", "0002")]
    assert any(mismatches(division, plain) for division in divisions)
    assert [issued_for(plain, division) for division in divisions] == [[], []]


@pytest.mark.parametrize("factor", [0.99, 1.01])
def test_a_cut_that_keeps_less_or_more_than_it_could_is_not_taken(factor):
    plain = twin_stacks()
    stored = plain.model_copy(deep=True)
    for cut in stored.norms.advice.cuts:
        cut.optimal_g_s *= factor
    assert mismatches(plain, recompute(stored, plain.snapshot)) == []


def test_a_cut_that_breaks_a_limit_or_a_floor_is_not_taken():
    """The lower stack adds more at the house, so the same total with more of it left is too much."""
    stacks = [stack(n, entered(1, "Котёл", 24, 100), height_m=h) for n, h in (("0001", 35), ("0002", 25))]
    unlike = computed(boiler_house({"strategy": "optimal"}, sources=stacks))
    pinned = twin_stacks({"source": "0001", "pinned": True})
    for plain in (unlike, pinned):
        stored = plain.model_copy(deep=True)
        first, second = stored.norms.advice.cuts if len(stored.norms.advice.cuts) == 2 else with_first(stored)
        first.optimal_g_s, second.optimal_g_s = second.optimal_g_s, first.optimal_g_s
        assert mismatches(plain, recompute(stored, plain.snapshot)) == []


def with_first(stored):
    """A pinned source is in no cut, so its row is added."""
    cuts = stored.norms.advice.cuts
    cuts.insert(0, cuts[0].model_copy(update={"source": "0001", "optimal_g_s": 24}))
    return cuts


@cache
def _run_of(snapshot_json):
    return compute_run(RunResult.model_fields["snapshot"].annotation.model_validate_json(snapshot_json))


def verified(stored):
    return verify_result(stored, lambda snapshot: _run_of(snapshot.model_dump_json()))


@pytest.mark.parametrize("name", OLD_RESULTS)
def test_a_correction_is_named_and_excuses_nothing_else(name):
    found = verified(RunResult.model_validate(old_result(name)))
    assert found.unexplained == []
    assert [correction.name for correction, _ in found.corrected] == [name]
    for path, value in [
        ("present.peaks.0.cm_mg_m3", 1e-5),
        ("norms.sources.0.attained_year", 2033),
        ("norms.control.0.times_a_year", 3),
        ("norms.nmu_codes", ["0301"]),
        ("totals.substances.0.steady_g_s", 77),
        ("norms.comparison", ...),
    ]:
        assert verified(altered(old_result(name), path, value)).unexplained, path


@pytest.mark.parametrize("name", OLD_RESULTS)
def test_a_result_of_todays_calculation_is_allowed_no_old_rule(name):
    stored = RunResult.model_validate({**old_result(name), "calculation": plant_result().calculation})
    found = verified(stored)
    assert found.unexplained and not found.corrected


def test_every_correction_is_in_the_manual():
    manual = (ROOT / "docs/corrections.md").read_text(encoding="utf-8")
    assert [one.name for one in CORRECTIONS if f"`{one.name}`" not in manual] == []


def record_classes(annotation, found):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in found:
        found.add(annotation)
        for name, field in annotation.model_fields.items():
            if name != "snapshot":
                record_classes(field.annotation, found)
    for argument in getattr(annotation, "__args__", ()):
        record_classes(argument, found)
    return found


def test_every_compared_field_has_a_russian_name():
    unnamed = []
    for kind in record_classes(RunResult, set()):
        record = kind.model_construct()
        for field in kind.model_fields:
            is_skipped = fields.is_among(record, field, fields.WORDING | fields.GIVEN)
            is_named = fields.is_among(record, field, set(words.FIELD_NAMES))
            if not (
                is_skipped or is_named or field in fields.key_fields(record) or kind.__name__ == "Packed"
            ):
                unnamed.append(f"{kind.__name__}.{field}")
    assert sorted(unnamed) == []
