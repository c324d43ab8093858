import pytest

from apps.runs.models import Run
from apps.runs.urls import PAGES

pytestmark = pytest.mark.slow


def test_a_job_is_started_once_cancelled_and_tried_again(api, boiler):
    path = f"sites/{boiler.source.site_id}/run/"
    started = api.ask("post", path, status=202)
    job = started.json()
    assert (job["status"], job["progress"], started["Location"]) == (
        "queued",
        0,
        f"/api/v1/jobs/{job['id']}/",
    )
    assert api.add(path)["id"] == job["id"]
    assert api.add(f"jobs/{job['id']}/cancel/")["status"] == "cancelled"
    again = api.add(f"jobs/{job['id']}/retry/")
    assert [row["id"] for row in api.rows("jobs/", status="queued")] == [again["id"]]
    api.ask("get", f"jobs/{job['id']}/file/", status=404)


def test_the_parts_of_a_run_agree_and_reach_a_regulator_only_once_issued(
    api, api_of, regulator, boiler, plant
):
    run = "runs/{run}/".format(**api.finish(f"{plant}run/"))

    def monoxide(rows):
        return next(row for row in rows if row["code"] == "0337")

    assert monoxide(api.read(f"{run}totals/")["substances"])["t_year"] == pytest.approx(0.01915, rel=0.01)
    assert monoxide(api.read(f"{run}norms/")["sources"])["present"]["g_s"] == pytest.approx(
        0.000783, rel=0.01
    )
    assert api.read(f"{run}source/", number=1)["equipment"][0]["name"] == "Котёл"
    house = monoxide(api.read(f"{run}dispersion/")["points"][0]["readings"])["share"]
    probed = api.read(f"{run}probe/", code=337, x_m=0, y_m="100,0")["limits"][0]
    assert (probed["reading"]["share"], probed["exceeded"]) == (pytest.approx(house), False)
    assert api.read(f"{run}field/", code=337)["shares"][3][2] == pytest.approx(house, rel=0.02)
    assert api.read(f"{run}isolines/", code=337)["type"] == "FeatureCollection"
    assert "state" in api.faults("get", f"{run}dispersion/", {"state": "accident"})
    assert "code" in api.faults("get", f"{run}field/", {"code": "9999"})
    assert api.read(f"{run}freshness/") == {"stale": False}
    api.ask("patch", f"sources/{boiler.source_id}/", {"height_m": 11})
    assert api.read(f"{run}freshness/") == {"stale": True}
    explained = api.read(f"{run}freshness/", explain="true")
    assert ([reason["kind"] for reason in explained["reasons"]], explained["superseded"]) == (["data"], False)
    assert "результаты устарели" in api.read(f"{run}tables/")["warnings"][0]

    inspector = api_of(regulator)
    inspector.ask("get", f"{run}norms/", status=404)
    Run.objects.update(issued=True)
    assert inspector.read(f"{run}norms/") == api.read(f"{run}norms/")
    inspector.ask("get", f"{run}freshness/", status=404)
    assert "устарели" not in str(inspector.read(f"{run}tables/")["warnings"])

    api.finish(f"{plant}run/")
    assert api.read(f"{run}freshness/", explain="true")["superseded"]
    assert "не последний расчёт" in api.read(f"{run}tables/", section="norms")["warnings"][0]


def test_a_runs_tables_download_as_from_its_pages(api, client_of, ecologist, plant):
    run = "runs/{run}/".format(**api.finish(f"{plant}run/"))
    path, browser = f"{run}tables/", client_of(ecologist)
    found = {section: api.read(path, section=section)["tables"] for section in PAGES}
    assert [section for section, tables in found.items() if not tables and "cuts" not in section] == [
        "results-accident"
    ]
    file = api.ask("get", path, {"section": "results-sources", "code": 337, "download": "csv"}).content
    assert file == browser.get(f"/{run}results/sources/", {"code": "0337", "download": "rows.csv"}).content
    assert b"0337" in file and b"0301" not in file
    assert "contributions" in api.read(path, section="results-points", point=1)["tables"]
    for section, name, value in [
        ("results-air", "state", "planned"),
        ("results-field", "code", "9999"),
        ("results-points", "point", 99999),
        ("norms", "source", 1),
        ("results-accident", "download", "csv"),
    ]:
        assert list(api.faults("get", path, {"section": section, name: value})) == [name]
