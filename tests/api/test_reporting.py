import io

import openpyxl
import pytest

from apps.inventory.gaps import site_gaps
from apps.inventory.models import Site
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import compute_totals
from apps.reporting.models import Activity
from tests.reporting.sites import set_today

pytestmark = pytest.mark.slow
MASS = "emissions[0301].t_year"


@pytest.fixture(autouse=True)
def after_the_reported_year(monkeypatch):
    set_today(monkeypatch, "2028-01-20")


@pytest.fixture
def unit(api, source):
    """Its mass is typed, so the expected figures need no method: 4 t of NO₂ in the inventory."""
    rates = [{"code": "0301", "g_s": 0.01, "t_year": 4}]
    inputs = {"origin": "Паспорт", "emissions": rates}
    return api.add("equipment/", source=source.pk, name="Печь", method="entered", inputs=inputs)["id"]


@pytest.fixture
def period(api, site, unit):
    return api.add("periods/", site=site.pk, year=2027, quarter=1)["id"]


def enter(api, period, unit, tonnes):
    return api.add(f"periods/{period}/entries/", entries=[{"equipment": unit, "inputs": {MASS: tonnes}}])


def cells(answer, table):
    return [row["cells"] for row in answer["tables"][table]["rows"]]


def test_a_period_is_filled_closed_shown_to_the_regulator_and_reopened(api, api_of, regulator, period, unit):
    path, inspector = f"periods/{period}/", api_of(regulator)
    (entry,) = api.read(f"{path}entries/")["entries"]
    assert [(q["key"], q["in_inventory"]) for q in entry["questions"] if q["required"]] == [(MASS, 4)]
    assert not api.read(f"{path}results/")["complete"]
    assert api.faults("post", f"{path}close/")
    assert [enter(api, period, unit, "1,5") for _ in range(2)] == [{"changed": 1}, {"changed": 0}]
    assert list(api.faults("patch", path, {"closed": True})) == ["closed"]
    assert not api.ask("put", path, api.read(path)).json()["closed"]
    inspector.ask("get", f"{path}results/", status=404)

    assert api.add(f"{path}close/")["closed"]
    assert inspector.read(f"{path}results/")["outcomes"][0]["masses"][0]["emitted"] == 1.5
    assert inspector.read(f"{path}sheet/", source=1, number=1)["calculation"]["sheet"]["method"] == "entered"
    inspector.ask("get", f"{path}entries/", status=404)
    activity = f"activities/{Activity.objects.get().pk}/"
    for method, target in (("patch", activity), ("delete", activity), ("delete", path)):
        assert "закрыт" in api.faults(method, target, {"inputs": {MASS: 2}})[""]

    year = api.add(f"{path}copy/", year=2028, quarter=0)["id"]
    assert api.rows("activities/", period=year)[0]["inputs"] == {MASS: 6}
    assert "reason" in api.faults("post", f"{path}reopen/", {"reason": " "})
    api.add(f"{path}reopen/", reason="Уточнён расход")
    assert "Уточнён расход" in api.rows(f"{path}history/")[0]["note"]
    assert inspector.rows("periods/") == []


def test_a_batch_is_all_or_nothing_and_names_each_fault(api, period, unit, boiler):
    good = {"equipment": unit, "inputs": {MASS: 1}}
    wrong = [{"equipment": boiler.pk, "inputs": {"hours_year": 5000}}, {"equipment": 999, "idle": True}]
    path = f"periods/{period}/entries/"
    faults = api.faults("post", path, {"entries": [good, *wrong]})
    assert list(faults) == ["entries.1.inputs.hours_year", "entries.2.equipment"]
    assert list(api.faults("post", path, {"entries": [good, good]})) == ["entries.1.equipment"]
    assert list(api.faults("post", path, {"entries": [good, {**good, "idel": 1}]})) == ["entries.1.idel"]
    assert not Activity.objects.exists()


def test_one_entry_is_guarded_by_its_etag(api, period, unit):
    row = {"period": period, "equipment": unit}
    assert list(api.faults("post", "activities/", {**row, "inputs": {MASS: -1}})) == [f"inputs.{MASS}"]
    assert list(api.faults("post", "activities/", row)) == ["inputs"]
    made = api.ask("post", "activities/", {**row, "inputs": {MASS: 1}}, 201)
    assert list(api.faults("post", "activities/", {**row, "idle": True})) == ["equipment"]
    enter(api, period, unit, 2)
    path = "activities/{id}/".format(**made.json())
    refusal = api.ask("patch", path, {"inputs": {MASS: 3}}, 412, If_Match=made["ETag"])
    assert refusal.json()["stored"]["inputs"] == {MASS: 2}
    assert api.ask("patch", path, {"inputs": {MASS: 3}}, If_Match=refusal["ETag"]).json()["inputs"] == {
        MASS: 3
    }


def test_a_periods_table_is_filled_in_a_spreadsheet(api, period, unit):
    enter(api, period, unit, 1.25)
    table = api.ask("get", f"periods/{period}/table/", {"download": "csv"}).content
    assert api.send_file(f"periods/{period}/upload/", table.replace(b"1,25", b"2,5"), "1.csv", 200)["changed"]
    assert Activity.objects.get().inputs == {MASS: 2.5}
    refusal = api.send_file(f"periods/{period}/upload/", table.replace(b"1,25", b"x"), "1.csv", 400)
    line = 1 + table[: table.index(b"1,25")].count(b"\n")
    assert f"G{line} " in refusal["errors"][0]["field"]


def test_a_year_is_reported_against_its_permit(api, api_of, administrator, regulator, site, source, unit):
    path, inspector = f"sites/{site.pk}/", api_of(regulator)
    api.add("points/", site=site.pk, name="Дом", x_m=0, y_m=100)
    api.add("normed-choices/", site=site.pk, code="0301", normed=True)
    api.ask("patch", path, {"category": "II"})
    term = {"site": site.pk, "number": "5", "start": "2027-01-01", "end": "2033-12-31"}
    assert list(api.faults("post", "permits/", term)) == ["run"]
    permit = api.add("permits/", **term, run=api.finish(f"{path}run/")["run"])["id"]
    assert api.read(f"permits/{permit}/norms/")["lines"][0]["t_year"][1] == 4
    assert api.ask("patch", f"permits/{permit}/", {"authority": "Надзор"}).json()["authority"] == "Надзор"
    rate = {
        "enterprise": site.enterprise_id,
        "code": 301,
        "year": 2027,
        "rub_per_tonne": "10,5",
        "act": "Акт",
    }
    api.ask("post", "fee-rates/", rate, 403)
    api_of(administrator).add("fee-rates/", **rate)
    for name in ("actuals", "2tp", "report"):
        assert list(api.faults("get", f"{path}{name}/", {"year": 2027})) == ["year"]
    assert list(api.read(f"{path}fee/", year=2027)["tables"]) == ["forecast"]

    period = api.add("periods/", site=site.pk, year=2027, quarter=0)["id"]
    enter(api, period, unit, 5)
    fee = 4 * 10.5 + (5 - 4) * 10.5 * 100  # above the norm, a site of category II pays a hundredfold
    assert cells(api.read(f"{path}fee/", year=2027), "charges")[-1][-1] == fee
    assert cells(api.read(f"enterprises/{site.enterprise_id}/actuals/"), "sites")[0][:4] == [
        "Площадка",
        5,
        fee,
        "0301",
    ]
    assert cells(api.read(f"{path}2tp/", table="section1"), "section1")[0][-1] == 5
    book = openpyxl.load_workbook(io.BytesIO(api.ask("get", f"{path}report/").content))
    assert {"2-ТП", "Плата"} <= set(book.sheetnames)
    assert api.ask("get", f"{path}report/", {"file": "form.pdf"}).content.startswith(b"%PDF")
    assert list(api.faults("get", f"{path}fee/", {"download": "csv"})) == ["table"]

    inspector.ask("get", f"{path}actuals/", status=404)
    api.add(f"periods/{period}/close/")
    assert list(inspector.faults("get", f"{path}actuals/", {"year": 2030})) == ["year"]
    assert cells(inspector.read(f"{path}actuals/"), "norms") == cells(api.read(f"{path}actuals/"), "norms")
    inspector.ask("get", f"{path}fee/", status=404)
    api.add("measurements/", site=site.pk, source=source.pk, code=301, date="2026-01-15", g_s=0.02)
    assert 0.02 in cells(api.read(f"{path}control/"), "log")[0]


def test_a_neighbours_equipment_and_run_stay_out_of_my_reporting(api, api_of, neighbour, boiler, plant):
    run, other = api.finish(f"{plant}run/")["run"], api_of(neighbour)
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    site = other.add("sites/", enterprise=neighbour.memberships.get().enterprise_id, name="Своя", **climate)[
        "id"
    ]
    period, entry = other.add("periods/", site=site, year=2027)["id"], {"equipment": boiler.pk, "idle": True}
    assert "entries.0.equipment" in other.faults("post", f"periods/{period}/entries/", {"entries": [entry]})
    assert "equipment" in other.faults("post", "activities/", {"period": period, **entry})
    term = {"number": "5", "start": "2027-01-01", "end": "2033-12-31"}
    assert "run" in other.faults("post", "permits/", {"site": site, "run": run, **term})
    extra = {"site": site, "source": boiler.source_id, "name": "К", "value": 2}
    assert "source" in other.faults("post", "fee-coefficients/", extra)
    assert not Activity.objects.exists()


def test_a_paper_permit_is_posted_and_corrected_with_no_run(api, site, source, unit):
    line = {
        "source": "0001",
        "code": 301,
        "g_s": 0.25,
        "t_year": [5, 4, 4],
        "temporary": [True, False, False],
    }
    term = {"site": site.pk, "number": "17", "start": "2026-01-01", "end": "2028-12-31"}
    for wrong, place in [
        ({"t_year": [5, 4]}, "lines.0.t_year"),
        ({"g_s": [1, None, 1]}, "lines.0.g_s"),
        ({"g_s": -1}, "lines.0"),
        ({"code": "9998"}, "lines.0"),
        ({"source": "0077"}, "lines.0.source"),
    ]:
        assert list(api.faults("post", "permits/", {**term, "lines": [line | wrong]})) == [place]
    path = "permits/{id}/".format(**api.add("permits/", **term, lines=[line]))
    (stored,) = api.read(f"{path}norms/")["lines"]
    assert (stored["t_year"][1:], stored["g_s"][1:], stored["permissible_t_year"]) == (
        [5, 4, 4],
        [0.25] * 3,
        4,
    )
    api.ask("patch", path, {"lines": [line | {"t_year": 3, "temporary": False}]})
    assert api.read(f"{path}norms/")["lines"][0]["t_year"][1:] == [3, 3, 3]


def test_a_closed_years_fee_is_recalculated_only_on_request(api, site, unit):
    path = f"sites/{site.pk}/"
    api.ask("patch", path, {"category": "II"})
    year = api.add("periods/", site=site.pk, year=2026, quarter=0)["id"]
    enter(api, year, unit, 2)
    api.add(f"periods/{year}/close/")
    line = {"source": "0001", "code": "0301", "g_s": 1, "t_year": 4}
    api.add("permits/", site=site.pk, number="1", start="2026-01-01", end="2026-12-31", lines=[line])
    assert cells(api.read(f"{path}fee/"), "recalculation")[-1][-3:] == [43_800, 438, 438 - 43_800]
    done = api.add(f"{path}recalculate-fee/", year=2026, reason="Внесено разрешение")
    assert done == {"before_rub": 43_800, "after_rub": 438}
    api.ask("patch", f"equipment/{unit}/", {"count": 3})
    (change,) = api.read(f"periods/{year}/differences/")["changes"]
    assert [change[side]["masses"][0]["emitted"] for side in ("kept", "today")] == [2, 6]


def test_a_site_with_no_climate_reports_but_is_not_computed(api, enterprise):
    site = api.add("sites/", enterprise=enterprise.pk, name="Без климата", category="II")["id"]
    source = api.add("sources/", site=site, number="0001", name="Труба")["id"]
    inputs = {"origin": "Паспорт", "emissions": [{"code": "0301", "g_s": 1, "t_year": 4}]}
    unit = api.add("equipment/", source=source, name="Печь", method="entered", inputs=inputs)["id"]
    line = {"source": "0001", "code": "0301", "g_s": 0.25, "t_year": 4.1}
    api.add("permits/", site=site, number="17", start="2020-01-01", end="2026-12-31", lines=[line])
    enter(api, api.add("periods/", site=site, year=2026, quarter=0)["id"], unit, 4)
    assert cells(api.read(f"sites/{site}/fee/"), "charges")[-1][-1] == 4 * 219
    assert api.ask("get", f"sites/{site}/report/").content.startswith(b"PK")
    snapshot = take_snapshot(Site.objects.get(pk=site))
    assert site_gaps(snapshot, compute_totals(snapshot))[0].kind == "no_climate"
