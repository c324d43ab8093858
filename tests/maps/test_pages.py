import csv
import io
import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts import writes
from apps.inventory.models import ControlPoint, Source, Zone
from apps.maps.services import add_underlay, move
from tests.maps.sites import DRAWING, FRAME, two_stacks
from tests.runs.sites import SHARE_OF_1_G_S, boiler_house, downloaded, entered, stack, stored_run

pytestmark = pytest.mark.slow
RUN_ROUTES = ["run-map", "run-map-drawing", "run-map-probe", "run-map-field", "run-map-isolines"]


def get(client, route, row, **query):
    return client.get(reverse(route, args=[row.pk]), query)


def post(client, route, row, **data):
    return client.post(reverse(route, args=[row.pk]), data)


def test_before_any_run_the_map_shows_the_live_site(source, ecologist, client_of):
    client, site = client_of(ecologist), source.site
    writes.save(ecologist, Source(site=site, number="0002", name="Без места"))
    writes.save(ecologist, Source(site=site, number="0003", x_m=5, y_m=5, active=False))
    zone = Zone(site=site, kind="housing", name="<b>Село</b>", points=[[0, 99], [300, 99], [0, 400]])
    writes.save(ecologist, zone)
    assert "0002 Без места" in get(client, "site-map", site).text
    drawn = get(client, "site-map-drawing", site, **FRAME).json()
    assert drawn["rows"]["source"] == {"0001": [source.pk, 1]}
    assert drawn["rows"]["zone"] == {"0": [zone.pk, 1]}
    assert "&lt;b&gt;Село" in drawn["map"] and "<b>" not in drawn["map"]
    assert "Жилая зона" in drawn["legend"]


def test_a_run_keeps_its_own_site_while_the_live_map_follows_the_data(ecologist, enterprise, client_of):
    run, client = two_stacks(ecologist, enterprise), client_of(ecologist)
    before = get(client, "run-map-drawing", run, **FRAME).json()
    add_underlay(ecologist, run.site, "Забор", DRAWING)
    assert not get(client, "run-map-live", run, **FRAME).json()["stale"]

    move(ecologist, run.site.sources.get(number="0002"), 1, 333, -100)
    live = get(client, "run-map-live", run, **FRAME).json()
    assert live["stale"] and 'data-x="333.0"' in live["map"] and "plan-over-limit" in live["map"]
    assert get(client, "run-map-drawing", run, **FRAME).json() == before


def test_a_regulator_reads_only_an_issued_run(ecologist, regulator, enterprise, client_of):
    run, client = two_stacks(ecologist, enterprise), client_of(regulator)
    add_underlay(ecologist, run.site, "Черновик генплана", DRAWING)
    assert {get(client, route, run, **FRAME).status_code for route in RUN_ROUTES} == {404}
    run.site.runs.update(issued=True)
    assert {get(client, route, run, **FRAME).status_code for route in RUN_ROUTES} == {200}
    assert get(client, "run-map-live", run, **FRAME).status_code == 404
    assert get(client, "site-map", run.site).status_code == 404
    shown = get(client, "run-map", run).text
    assert "underlays" not in shown and "map-tools" not in shown


def test_files_and_contributions_hold_the_worked_example(ecologist, enterprise, client_of):
    run, client = stored_run(ecologist, enterprise, boiler_house()), client_of(ecologist)
    text = get(client, "run-map-field", run, code="0330").content.decode("utf-8-sig")
    _, *rows = csv.reader(io.StringIO(text.replace(",", ".")), delimiter=";")
    field = {(float(x), float(y)): (float(share), float(mg)) for x, y, share, _, mg, _ in rows}
    assert len(field) == 9
    assert field[0, 430] == pytest.approx((48 * SHARE_OF_1_G_S, 4 * 0.1864), rel=0.01)

    parts = downloaded(client, "run-map-probe", run, "contributions", code="0330", x=0, y="430,0")
    assert [row[0] for row in parts] == ["0001 Труба", "0002 Труба", "Всего"]
    assert [row[1] for row in parts] == pytest.approx([g * SHARE_OF_1_G_S for g in (40, 8, 48)], rel=0.01)
    assert "Выше допустимых здесь 1" in get(client, "run-map-probe", run, x=0, y=430).text
    assert "не нормируется" in get(client, "run-map-probe", run, x=0, y=-430).text

    isolines = json.loads(get(client, "run-map-isolines", run, code="0330").content)
    assert 1 in [feature["properties"]["share"] for feature in isolines["features"]]


def test_an_accident_is_probed_with_its_sources_name(ecologist, enterprise, client_of):
    sources = [stack("0001", entered(1, "Котёл", 1, 1), entered(2, "Разрыв", 12, 1, release="accident"))]
    run = stored_run(ecologist, enterprise, boiler_house(sources=sources))
    first, *_ = downloaded(
        client_of(ecologist), "run-map-probe", run, "contributions", state="accident", x=0, y=430
    )
    assert first[:2] == ["0001 (авария) Труба", pytest.approx(12 * SHARE_OF_1_G_S, rel=0.01)]


def test_a_substance_that_the_measures_remove_leaves_a_bare_plan(ecologist, enterprise, client_of):
    closing = {"source": "0002", "name": "Закрыть", "kind": "close", "year": 2028}
    run, client = two_stacks(ecologist, enterprise, measures=[closing]), client_of(ecologist)
    assert get(client, "run-map", run, compare=1, code="0301").context["choice"].code == "0301"
    drawn = get(client, "run-map-drawing", run, state="planned", code="0301", **FRAME).json()
    assert "нет поля" in drawn["notes"][0] and 'class="plan-isoline"' not in drawn["map"]
    assert "нет выброса" in get(client, "run-map-probe", run, state="planned", code="0301", x=0, y=0).text


def test_what_a_run_lacks_is_said_and_garbage_is_refused(ecologist, enterprise, client_of):
    run, client = two_stacks(ecologist, enterprise), client_of(ecologist)
    shown = get(client, "run-map", run, state="accident", code="9999").text
    assert "Такого состояния в расчёте нет" in shown and "Для кода 9999" in shown
    for route in RUN_ROUTES[1:]:
        assert get(client, route, run, state="accident", **FRAME).status_code == 404
    assert get(client, "run-map-field", run, code="9999").status_code == 404
    assert "до 100 км" in get(client, "run-map-probe", run, x=1e6, y=0).text
    for name in FRAME:
        for garbage in ("", "nan", "1e999", "-1e9", "\0"):
            assert get(client, "run-map-live", run, **FRAME | {name: garbage}).status_code == 400
    for extreme in ({"scale": 50}, {"scale": 0.001}, {"x": 1e8}, {"width": 100, "height": 4000}):
        assert "plan-scale" in get(client, "run-map-live", run, **FRAME | extreme).json()["map"]


def test_an_area_moves_whole_and_a_clash_is_told(site, ecologist, administrator, client_of):
    place = {"x_m": 4_500_000.1, "y_m": 10, "x2_m": 4_500_030.3, "y2_m": 50, "width_m": 5}
    area = writes.save(ecologist, Source(site=site, number="6001", **place))
    assert post(client_of(administrator), "source-map-move", area, x=100, y=0, version=1).json() == {
        "version": 2
    }
    late = post(client_of(ecologist), "source-map-move", area, x=7, y=7, version=1)
    assert late.status_code == 409 and "administrator" in late.json()["error"]
    assert post(client_of(ecologist), "source-map-move", area, x=7, y=7).status_code == 400
    assert site.sources.values_list(*place).get() == (100, 0, 130.2, 40, 5)


def test_the_short_form_leaves_a_sources_other_values_alone(source, ecologist, client_of):
    source.note, source.season = "Паспорт № 5", "winter"
    writes.save(ecologist, source)
    post(client_of(ecologist), "source-map", source, number="1", x_m="5,5", y_m=6, seen_version=2)
    source.refresh_from_db()
    assert (source.x_m, source.note, source.season, source.active) == (5.5, "Паспорт № 5", "winter", True)


def test_a_point_that_someone_has_changed_is_not_deleted(site, ecologist, client_of):
    point = writes.save(ecologist, ControlPoint(site=site, name="Дом", x_m=0, y_m=0))
    move(ecologist, point, 1, 5, 5)
    assert post(client_of(ecologist), "controlpoint-map-delete", point, seen_version=1).status_code == 409
    assert post(client_of(ecologist), "controlpoint-map-delete", point, seen_version=2).status_code == 200
    assert not site.points.exists()


def test_queries_do_not_grow_with_the_sources(ecologist, enterprise, client_of):
    run, client = two_stacks(ecologist, enterprise), client_of(ecologist)

    def queries():
        with CaptureQueriesContext(connection) as made:
            get(client, "site-map", run.site)
            get(client, "run-map-live", run, **FRAME)
        return len(made)

    writes.save(ecologist, Source(site=run.site, number="0003"))
    queries()  # reads the run
    few = queries()
    places = [{"x_m": n, "y_m": n} if n % 2 else {} for n in range(60)]
    Source.objects.bulk_create(Source(site=run.site, number=f"1{n:03}", **at) for n, at in enumerate(places))
    assert queries() == few
