import pytest
from django.core.cache import cache

from tests.api.conftest import Api
from tests.fleet.stations import files_in, filled_copies, filled_quarter, station
from tests.jobs.helpers import run_jobs
from tests.reporting.sites import section_one


@pytest.mark.slow
def test_a_program_makes_stations_enters_their_quarter_and_takes_their_forms(
    ecologist, enterprise, neighbour
):
    cache.clear()
    api, model, at = Api(ecologist), station(ecologist, enterprise, "ГРС-1"), f"enterprises/{enterprise.pk}"
    assert api.add(f"sites/{model.pk}/copy/", name="ГРС-10", branch="")["name"] == "ГРС-10"
    template = api.ask("get", f"sites/{model.pk}/copies-template/", {"download": "xlsx"}).content
    book = filled_copies(template, [{"Наименование объекта": "ГРС-2"}])
    seen = api.send_file(f"sites/{model.pk}/copies/", book, "a.xlsx", 200, preview=True)
    assert seen["sites"] == [{"name": "ГРС-2"}]
    api.send_file(f"sites/{model.pk}/copies/", book, "a.xlsx", 202)
    run_jobs()

    third = {"year": 2026, "quarter": 3}
    table = api.ask("get", f"{at}/period-table/", {**third, "download": "xlsx"}).content
    book = filled_quarter(table, lambda name: int(name[4:]))
    seen = api.send_file(f"{at}/period-upload/", book, "b.xlsx", 200, **third, preview=True)
    assert [(one["changes"], one["lacking"]) for one in seen["sites"]] == [(1, [])] * 3
    refused = api.send_file(f"{at}/period-upload/", book, "b.xlsx", 400, year=2026, quarter=2)
    assert refused["errors"][0]["field"] == "other_period"
    api.send_file(f"{at}/period-upload/", book, "b.xlsx", 202, **third, close=True)
    run_jobs()
    states = api.read(f"{at}/site-states/", **third)["sites"]
    assert [(one["quarter"]["state"], one["emitted_t"]) for one in states] == [
        ("closed", n) for n in (1, 2, 10)
    ]

    order = {"action": "filings", "sites": [one["site"] for one in states], "year": 2026}
    assert list(api.faults("post", f"{at}/batch/", order)) == ["filings"]
    theirs = station(neighbour, neighbour.memberships.get().enterprise, "Чужая")
    api.ask("post", f"{at}/batch/", {"action": "run", "sites": [theirs.pk]}, 400)
    result = api.finish(f"{at}/batch/", **order, filings=["2tp.xlsx"])
    files = files_in(api.ask("get", f"jobs/{api.rows('jobs/')[0]['id']}/file/").content)
    assert [section_one(files[one["files"][0]])[107][5] for one in result["sites"]] == [1, 2, 10]
