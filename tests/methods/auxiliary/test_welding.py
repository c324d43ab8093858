from collections import defaultdict

import pytest

from apps.methods.core import read_table
from apps.methods.welding import fumes
from tests.methods.gas_production.samples import changed, close, refusal, warned
from tests.methods.helpers import emissions, hood_part, unprinted

MR_3 = {"electrode": "МР-3", "kg_h": 3.6, "kg_year": 1000}  # a factor in g/kg gives a thousandth in g/s and t


def test_welding_gives_the_tabulated_case():
    inputs, expected = unprinted("welding")
    sheet = changed("welding", electrode=inputs["material"], kg_h=inputs["kg_h"], kg_year=inputs["kg_year"])
    assert emissions(sheet) == {code: close((row["g_s"], row["t_year"])) for code, row in expected.items()}
    assert sheet.hood == [] and not any(step.mark for step in sheet.steps)
    assert "РНД 211.2.02.03-2004" in sheet.document and "2015" not in sheet.document


def test_stubs_lower_all_settling_only_solids_and_short_work_only_the_rate():
    found = emissions(changed("welding", **MR_3, stubs_percent=15, settling=0.4, busy_s=300))
    assert found["0123"] == close((0.00977 * 0.85 * 0.4 / 4, 0.00977 * 0.85 * 0.4))
    assert found["0342"] == close((0.0004 * 0.85 / 4, 0.0004 * 0.85))


def test_a_hood_takes_its_share_unsettled():
    sheet = changed("welding", **MR_3 | {"electrode": "УОНИ-13/45"}, settling=0.4, hood=True, hood_percent=75)
    whole, hood = emissions(sheet), hood_part(sheet)
    assert hood["0123"] == close((0.01069 * 0.75,) * 2)
    assert whole["0123"] == close((0.01069 * (0.75 + 0.25 * 0.4),) * 2)
    assert (hood["0301"][0], whole["0301"][0]) == close((0.0015 * 0.8 * 0.75, 0.0015 * 0.8))
    assert hood.keys() == whole.keys()


CERTIFIED = [{"code": "0123", "g_kg": 5, "solid": True}, {"code": "0326", "g_kg": 2}]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"process": "acetylene", "aluminium": True}, {"0301": 0.0176, "0304": 0.00286, "0101": 6e-5}),
        ({"process": "propane"}, {"0301": 0.012, "0304": 0.00195}),
        ({"process": "wire", "wire": "Св-08Г2С"}, {"0123": 0.00767, "0143": 0.0019, "2908": 0.00043}),
        ({"process": "friction", "cm2_h": 3600, "cm2_year": 1e6}, {"0337": 0.008}),
        ({"process": "spot", "power_kw": 100, "hours_year": 1e6 / 3600}, {"0123": 0.00135, "0143": 4e-5}),
        ({"process": "butt", "power_kw": 100, "hours_year": 1e6 / 3600}, {"0123": 0.00897, "0143": 2.8e-4}),
        (
            {
                "process": "certificate",
                "certificate": "№ 1",
                "fumes": CERTIFIED,
                "nox_g_kg": 1,
                "settling": 0.4,
            },
            {"0123": 0.002, "0326": 0.002, "0301": 0.0008, "0304": 0.00013},
        ),
    ],
)
def test_each_process_over_a_million_seconds(inputs, expected):
    found = emissions(changed("welding", **MR_3 | inputs))
    assert found == {code: close((amount, amount)) for code, amount in expected.items()}


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({}, "fumes"),
        ({"fumes": CERTIFIED * 2}, "fumes.2.code"),
        ({"fumes": [{"code": "0301", "g_kg": 1}], "nox_g_kg": 1}, "nox_g_kg"),
    ],
)
def test_a_certificate_lists_each_substance_once(changes, place):
    assert refusal("welding", process="certificate", certificate="№ 1", **changes).place == place


def test_the_solids_of_each_material_add_up_to_its_aerosol():
    solids = defaultdict(float)
    for row in read_table(fumes.__file__, "materials.csv"):
        if row["code"] not in fumes.GASES:
            solids[row["material"], float(row["aerosol_g_kg"])] += float(row["g_kg"])
    assert len(solids) == 131
    assert all(abs(found - printed) < 0.0101 for (_, printed), found in solids.items())


def test_cutting_interpolates_between_thicknesses():
    by_time = emissions(changed("cutting", thickness_mm=15, hours_year=100))
    assert by_time["0123"] == close((163.05 / 3600, 163.05e-4))  # halfway from 129.1 to 197 g/h
    by_length = emissions(changed("cutting", cut="plasma_alloy", basis="length", m_h=36, m_year=2000))
    assert by_length["0203"] == close((0.0025, 0.0005))  # 0.25 g/m at 10 mm


def test_cutting_outside_the_table():
    thin = changed("cutting", thickness_mm=3)
    assert emissions(thin) == emissions(changed("cutting", thickness_mm=5)) and warned(thin, "5 мм")
    assert refusal("cutting", thickness_mm=25).place == "thickness_mm"
