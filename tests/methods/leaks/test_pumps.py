import pytest

from tests.methods.gas_production.samples import PENTANE, changed, close, refusal, step_of
from tests.methods.helpers import value_of

# cm³/h of table 1 and clause 3.4: a row's one figure, or those of its mechanical seal and its gland.
PLAIN = {"2": 0, "3": 250, "4": 300, "5": 30, "6": 40, "11": 0, "12": 0, "13": 0, "15": 1200, "16": 200}
PLAIN |= {"18": 5000, "19": 10, "10-mechanical": 30, "mechanical-seal": 30}
PAIRED = {7: (30, 3000), 8: (30, 1200), 9: (40, 150), 14: (0, 180), 17: (30, 3000), 20: (300, 1200)}
ALLOWED = PLAIN | {
    f"{row}-{seal}": leak
    for row, pair in PAIRED.items()
    for seal, leak in zip(("mechanical", "gland"), pair, strict=True)
}


def pumps(pump, changes=None, **row):
    return changed(
        "leaks-pumps", pumps=[{"pump": pump, "seals": 4, **row}], **{"density_kg_m3": 750} | (changes or {})
    )


@pytest.mark.parametrize(("pump", "cm3_h"), ALLOWED.items())
def test_allowed_leak(pump, cm3_h):
    assert value_of(pumps(pump), "Y") == close(0.003 * cm3_h)


@pytest.mark.parametrize("pump", ["1", "10-gland", "21", "unknown"])
def test_unspecified_leak_comes_from_appendix_1(pump):
    assert value_of(pumps(pump, product="light", age="over-10"), "Y") == close(0.256)
    assert value_of(pumps(pump, product="heavy", age="up-to-10"), "Y") == close(0.03312)
    assert value_of(pumps(pump, {"regime": "start-up"}, product="light", age="over-10"), "Y") == close(0.4)


def test_passport_leak_of_a_stored_liquid():
    sheet = pumps("passport", {"composition": "liquid", "liquid": PENTANE}, leak_cm3_h=100)
    assert value_of(sheet, "Y") == close(0.28)
    assert (
        refusal("leaks-pumps", composition="liquid", liquid={"vapour": PENTANE["vapour"]}).place == "liquid"
    )


def test_ambiguous_rows_are_footnoted():
    assert step_of(pumps("20-mechanical"), "u_{1}").mark == "unchecked"
    assert "см³/г" in step_of(pumps("mechanical-seal"), "u_{1}").note
