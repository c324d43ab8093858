"""A run of a site that calls north X, on its pages and its printed plan."""

import re

import pytest
from defusedxml import ElementTree
from django.urls import reverse
from pytest import approx

from apps.accounts import writes
from apps.dispersion.plan import Marker, Plan, draw_plan, plan_of
from apps.dispersion.study.result import SourceOutline
from apps.inventory.models import CutRule
from tests.runs.sites import boiler_house, stored_run

SYSTEM = "ось X направлена на север"
VILLAGE = {"kind": "housing", "name": "Посёлок", "points": [[-50, 700], [50, 700], [50, 800], [-50, 800]]}


@pytest.mark.slow
def test_a_run_shows_north_first_and_names_its_system(ecologist, enterprise, client_of):
    points = [{"name": "Дом", "x_m": 0, "y_m": 430}, {"name": "Пост", "kind": "other", "x_m": 10, "y_m": 750}]
    run = stored_run(ecologist, enterprise, boiler_house({"x_axis": "north"}, points=points, zones=[VILLAGE]))
    client = client_of(ecologist)

    def text(route, **query):
        return client.get(reverse(route, args=[run.pk]), query).content.decode()

    page = text("run-results-points")
    assert "X = 430 м, Y = 0 м" in page and "x = 430, y = 0" in page and SYSTEM in page
    assert re.search(r"Дом[^;]*;430;0;", text("run-results-points", download="points.csv"))
    field = text("run-map-field", code="0330").splitlines()
    assert "X (на север), м;Y (на восток), м" in field[0] and field[2].startswith("-430;0;")
    assert SYSTEM in " ".join(ElementTree.fromstring(draw_plan(plan_of(run.present))).itertext())

    # The village lies north of the manual grid, and a point that only informs does not free its air.
    assert "За пределами расчётной сетки, заданной вручную, лежат: «Посёлок»" in text("run-results-air")
    assert "Здесь воздух не нормируется" not in text("run-map-probe", code="0330", x=10, y=750)

    source = run.site.sources.get(number="0001")
    rule = writes.save(ecologist, CutRule(site=run.site, source=source, code="0330", floor_g_s=1))
    cuts = client.get(reverse("site-norms-cuts", args=[run.site_id])).text
    assert re.search(f'href="{rule.get_absolute_url()}"[^>]*>Ограничить', cuts)


@pytest.mark.parametrize("size_m", [37, 480, 2900, 41_000])
def test_a_ruler_on_the_printed_plan_agrees_with_its_round_scale(size_m):
    sources = [SourceOutline(number=f"000{n}", x_m=n * size_m, y_m=0) for n in (0, 1)]
    svg = draw_plan(Plan(sources))
    denominator = int(re.sub(r"\D", "", re.search(r"Масштаб 1:([\d\s]+)", svg)[1]))
    first, second = map(float, re.findall(r'class="plan-pin" transform="translate\(([\d.]+)', svg))
    assert (second - first) / 72 * 0.0254 * denominator == approx(size_m, rel=1e-3)
    assert len(str(denominator).rstrip("0")) <= 3
    assert min(map(float, re.findall(r'font-size="([\d.]+)"', svg))) >= 8


def test_points_around_a_source_leave_room_for_its_number():
    around = [Marker(n, 25 * (n % 5 - 2), 25 * (n // 5 - 2)) for n in range(25) if n % 2]
    svg = draw_plan(
        Plan([SourceOutline(number="0001", x_m=0, y_m=0)], markers=around, window=(-500, -500, 500, 500))
    )
    assert 'data-for="0001"' in svg
