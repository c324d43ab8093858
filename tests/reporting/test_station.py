"""A quarter of the demo's compressor station, which has the newer methods and the enterprise's own."""

import json
import re

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.documents.csv import table_csv
from apps.documents.reading import read_sheets
from apps.exchange.archive import read_archive
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.inventory.models import Equipment, Material
from apps.inventory.totals import compute_totals
from apps.reporting import services
from apps.reporting.archive import archive_ledger
from apps.reporting.entry_table import entry_table
from apps.reporting.stored import ledger_of
from tests.api.conftest import Api
from tests.conftest import ROOT
from tests.reporting.sites import emitter, snapshot_of, stored_site

STATION = ROOT / "fixtures/demo/compressor-station.json"


def emitted(user, site, year):
    return {code: float(mass) for code, mass in ledger_of(user, site).actual(year).by_code.items()}


@pytest.mark.slow
def test_a_quarter_takes_under_50_boxes_and_gives_a_fourth_of_the_year(ecologist, enterprise, client_of):
    archive = read_archive(STATION)
    archive.reporting.periods, year = [], archive.snapshot.site.inventory_year
    site = import_site(ecologist, enterprise, archive).site
    quarter = services.create_period(ecologist, site, year, 1)
    page = client_of(ecologist).get(reverse("period-entry", args=[quarter.pk])).text
    unfolded = re.sub(r"<details>.*?</details>", "", page[page.index('id="entries"') :], flags=re.DOTALL)
    assert 29 <= len(re.findall(r'<select|<input class="form-control', unfolded)) < 50

    lines = services.lines_of(quarter, services.equipment_of(quarter))
    for line in lines:
        line.inputs = {q.key: q.number(q.in_inventory) / 4 for q in line.asked if q.required}
    filled = table_csv(entry_table(lines, quarter.span))
    assert services.import_entries(ecologist, quarter, read_sheets(filled, "")) == len(lines)
    fourths = {total.code: total.t_year / 4 for total in compute_totals(archive.snapshot).substances}
    expected = pytest.approx(fourths, rel=0.005, abs=1e-6)
    assert emitted(ecologist, site, year) == expected

    services.close_period(ecologist, quarter)
    own_method = enterprise.materials.get(kind="method")
    own_method.inputs["t_year_formula"] = f"2 * ({own_method.inputs['t_year_formula']})"
    writes.save(ecologist, own_method)
    moved = checked(parse_archive(export_site(site).data))
    assert emitted(ecologist, site, year) == expected
    assert archive_ledger(moved.reporting, moved.snapshot).actual(year).by_code == (
        ledger_of(ecologist, site).actual(year).by_code
    )


def test_an_own_method_and_tied_values_are_asked_and_answered_through_the_api(ecologist, enterprise):
    definition = {
        "document": "Стандарт предприятия",
        "quantities": [{"symbol": "B", "label": "Пересыпано за год", "unit": "т/год", "quarter": "sum"}],
        "factors": [{"code": "2908", "factor": 12}],
        "g_s_formula": "k / 3600",
        "t_year_formula": "k * B / 10^6",
    }
    method = writes.save(
        ecologist, Material(enterprise=enterprise, kind="method", name="Пыль", inputs=definition)
    )
    tied = emitter(1, "0301")
    tied["inputs"] |= {"tied_to": "fuel", "amount": 500, "amount_unit": "т"}
    site = stored_site(ecologist, enterprise, snapshot_of({"0001": [tied]}))
    inputs = {"definition": "Пыль", "B": 4000}
    writes.save(ecologist, Equipment(source=site.sources.get(), name="Склад", method="own", inputs=inputs))
    quarter = services.create_period(ecologist, site, 2026, 1)
    api = Api(ecologist)
    url = f"/api/v1/periods/{quarter.pk}/entries/"

    entries = api.get(url).json()["entries"]
    assert [[(q["label"], q["unit"]) for q in entry["questions"]] for entry in entries] == [
        [("Расход топлива за период", "т")],
        [("Пересыпано за период", "т")],
    ]
    answers = [{"equipment": e["equipment"], "inputs": {e["questions"][0]["key"]: 100}} for e in entries]
    assert api.post(url, json.dumps({"entries": answers}), "application/json").json() == {"changed": 2}
    assert emitted(ecologist, site, 2026) == {"0301": 1000 * 100 / 500, "2908": 0.0012}
    method.inputs["factors"][0]["factor"] = 24
    writes.save(ecologist, method)
    assert emitted(ecologist, site, 2026)["2908"] == 0.0024
