import csv

import pytest

from apps.methods.core import read_table
from apps.methods.painting import painting
from apps.methods.welding import fumes
from tests.methods.gas_production.branches import sound_sheets
from tests.methods.helpers import ROOT, emissions, hood_part

USUAL = {
    "thickness_mm": [4, 10, 12.5],
    "wheel_mm": [100, 110, 125],
    "percent": [100],
    "aerosol_code": ["2902"],
    "butyl_cellosolve_code": ["1140"],
}


@pytest.mark.parametrize(
    "method", ["diesel", "welding", "cutting", "painting", "metalworking", "battery-charging"]
)
def test_every_branch_is_sound_and_a_hood_takes_no_more_than_the_whole(method):
    for sheet in sound_sheets(method, USUAL):
        whole = emissions(sheet)
        for code, (rate, mass) in hood_part(sheet).items():
            assert rate <= whole[code][0] and mass <= whole[code][1]


def test_the_tables_name_only_substances_of_the_directory():
    known = set()
    for path in (ROOT / "apps" / "reference" / "data").glob("substances*.csv"):
        known |= {row["code"] for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())}
    tables = ((fumes, "materials.csv"), (fumes, "cutting.csv"), (painting, "materials.csv"))
    used = {row["code"] for module, name in tables for row in read_table(module.__file__, name)}
    assert used - known == {"NOx"}
