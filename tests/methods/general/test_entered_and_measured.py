import pytest
from pytest import approx

from apps.common.errors import InputError
from tests.methods.helpers import emissions, sheet_of

ROW = {"code": "0301", "g_s": 1, "t_year": 20}
SAMPLE = {"code": "0337", "highest_mg_m3": 100, "mean_mg_m3": 60}


def entered(*rows, **changes):
    return sheet_of("entered", {"origin": "Паспорт", "emissions": list(rows), **changes})


def measured(*samples, **changes):
    inputs = {"protocol": "№ 1", "flow_m3_s": 2, "temperature_c": 273.15, "hours_year": 1000}
    return sheet_of(
        "measured",
        {**inputs, "flow_at": "actual", "concentration_at": "0", "samples": list(samples), **changes},
    )


def test_entered_values_pass_unchanged_and_are_marked_as_the_users():
    sheet = entered(ROW, {"code": 703, "g_s": "1,5e-9"})
    assert emissions(sheet) == {"0301": (1, 20), "0703": (1.5e-9, None)}
    assert {step.mark for step in sheet.steps} == {"user"} and sheet.warnings == []
    assert sheet.inputs[0].text == "Паспорт"


def test_an_annual_mass_beyond_the_rate_is_warned_of():
    assert "целый год" in entered({**ROW, "t_year": 40}).warnings[0]
    assert "1000 ч" in entered(ROW, hours_year=1000).warnings[0].replace("\u00a0", "")
    assert entered(ROW, hours_year=6000).warnings == []


@pytest.mark.parametrize(
    ("flow_at", "concentration_at", "reduced", "actual"),
    [
        ("actual", "actual", 2, 2),
        ("actual", "0", 1, 2),
        ("0", "actual", 4, 4),
        ("0", "20", 2 * 293.15 / 273.15, 4),
        ("20", "20", 2, 2 * 546.3 / 293.15),
    ],
)
def test_flow_and_concentration_meet_at_one_temperature(flow_at, concentration_at, reduced, actual):
    sheet = measured(SAMPLE, flow_at=flow_at, concentration_at=concentration_at)
    assert emissions(sheet)["0337"] == approx((0.1 * reduced, 0.06 * reduced * 3.6))
    assert (sheet.outlet.flow_m3_s, sheet.outlet.temperature_c) == approx((actual, 273.15))


def test_without_a_mean_the_highest_concentration_gives_the_year():
    assert emissions(measured({**SAMPLE, "mean_mg_m3": None}))["0337"] == approx((0.1, 0.36))


@pytest.mark.parametrize(
    ("method", "rows", "changes", "place"),
    [
        (entered, [ROW, {**ROW, "code": 301}], {}, "emissions.1.code"),
        (entered, [{**ROW, "g_s": -1}], {}, "emissions.0.g_s"),
        (entered, [ROW], {"origin": " "}, "origin"),
        (entered, [], {}, "emissions"),
        (measured, [SAMPLE, SAMPLE], {}, "samples.1.code"),
        (measured, [{**SAMPLE, "mean_mg_m3": 101}], {}, "samples.0.mean_mg_m3"),
        (measured, [SAMPLE], {"flow_at": None}, "flow_at"),
    ],
)
def test_refusals_stand_beside_their_field(method, rows, changes, place):
    with pytest.raises(InputError) as caught:
        method(*rows, **changes)
    assert [problem.place for problem in caught.value.problems] == [place]
