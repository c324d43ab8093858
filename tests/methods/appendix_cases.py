"""The worked cases of the gas-distribution appendix."""

import pytest

from tests.methods.helpers import cases

_CASES = {case["id"]: case for case in cases("gas-distribution")}


def recomputed(case, quantity, rel=None):
    row = next(row for row in _CASES[case]["expected"] if row["quantity"] == quantity)
    return pytest.approx(row["recomputed"], rel=rel or row["tolerance"]["relative"], abs=0)


APPENDIX_GAS = {
    "methane_percent": 98.7,
    "ethane_percent": 0.35,
    "propane_percent": 0.12,
    "butanes_percent": 0.06,
    "carbon_dioxide_percent": 0.1,
    "nitrogen_percent": 0.67,
}
