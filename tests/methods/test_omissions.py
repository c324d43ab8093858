"""A formula out of its range loses its own substance, says so, and leaves the rest of the sheet."""

import math

import pytest

from apps.common.errors import InputError
from apps.methods.core import Context, Sheet, const, get_method
from tests.methods.helpers import emissions, sheet_of


@pytest.mark.parametrize("amounts", [(-1, 1), (1, -1), (math.inf, 1), (1, math.nan)])
def test_an_impossible_amount_withdraws_the_whole_substance(amounts):
    sheet = Sheet(Context())
    sheet.emit("0337", const(2), const(3), "п. 1")
    sheet.emit("0330", const(1), const(1), "п. 2")
    sheet.emit("0330", *map(const, amounts), "п. 3")
    sheet.emit("0330", const(1), const(1), "п. 4")
    assert sheet.emissions == {"0337": (2, 3)}
    assert "п. 3" in sheet.missing["0330"]
    (warning,) = sheet.warnings
    assert "0330 (серы диоксид) не рассчитан" in warning


def warm_water(*gases):
    rows = [{"gas": gas, "content_mg_kg": 10} for gas in gases]
    return sheet_of(
        "tank-water", {**get_method("tank-water").example, "gases": rows, "max_temperature_c": 45}
    )


def test_a_dissolved_gas_beyond_its_column_does_not_take_the_others_with_it():
    sheet = warm_water("ammonia", "hydrogen_sulphide")
    assert emissions(sheet) == emissions(warm_water("hydrogen_sulphide"))
    assert [(gap.code, "от 0 до 30 °C" in gap.cause) for gap in sheet.missing] == [("0303", True)]


def test_with_no_dissolved_gas_left_the_temperature_is_refused():
    with pytest.raises(InputError) as caught:
        warm_water("ammonia")
    assert caught.value.problems[0].place == "max_temperature_c"
