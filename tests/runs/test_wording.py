"""Words that the pages and the volume once printed differently, and what a site with no norms reads."""

import pytest
from django.urls import reverse

from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.norming.result import StackHeight
from apps.runs import labels
from apps.runs.computing import compute_run
from apps.runs.tables import reach, reduction
from tests.runs.sites import HALVING, boiler_house, stored_run


@pytest.fixture(scope="module")
def result():
    return compute_run(check_snapshot(validate(Snapshot, boiler_house())))


@pytest.mark.parametrize(("degrees", "shown"), [(359.7, 0), (0.0, 0), (180.4, 180), (None, None)])
def test_a_wind_never_reads_360(degrees, shown):
    assert labels.whole_degrees(degrees) == shown


def test_a_zone_of_influence_past_the_methods_reach_has_no_bare_number(result):
    zone = result.present.influence[0].model_copy(update={"radius_m": 100_000, "beyond_scope": True})
    [row] = reach.influence_table(
        result.snapshot, result.present.model_copy(update={"influence": [zone]})
    ).rows
    assert row[-1].value == "более 100 км"


def test_a_height_that_does_not_help_says_how_far_it_was_tried(result):
    hopeless = StackHeight(source="0001", height_m=35, lowest_m=None)
    table = reduction.heights_table(result, result.norms.advice.model_copy(update={"heights": [hopeless]}))
    assert table.rows[0][-1].value == "не помогает"
    assert "250 м" in table.note


@pytest.mark.parametrize("category", ["III", "IV"])
def test_a_site_with_nothing_to_norm_is_offered_no_temporary_norm(category, ecologist, enterprise, client_of):
    # Sulphur dioxide is of class 3, which neither category norms.
    run = stored_run(ecologist, enterprise, boiler_house({"category": category}, measures=[HALVING]))
    client = client_of(ecologist)
    for page in ("norms", "norms-sources", "norms-control", "norms-cuts", "source"):
        query = {"source": "0001", "code": "0330"} if page == "source" else {}
        text = client.get(reverse(f"run-{page}", args=[run.pk]), query).text
        assert "ВСВ" not in text.replace("ПДВ и ВСВ не устанавливаются", "") and "#temporary" not in text, (
            page
        )
        assert "не нормируется" in text or "нормируемых веществ нет" in text.lower(), page
