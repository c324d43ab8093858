"""A small station with one of everything that a run's pages show, computed once for all tests.

Its sulphur dioxide comes from the stack of ОНД-86, appendix 3, so each share is a sum of rates times
SHARE_OF_1_G_S. Two of three units run: 10 + 12 g/s. A fourth adds 5 g/s from 2029, and the third is doubled
in 2031.
"""

from typing import NamedTuple

from apps.accounts.models import Enterprise, Role, User
from apps.runs.models import Run
from tests.conftest import example_inputs, member
from tests.runs.sites import boiler_house, entered, stack, stored_run
from tests.sharing import stored_once

BACKGROUND_SHARE = 0.02 / 0.5  # of sulphur dioxide


class Station(NamedTuple):
    run: Run
    ecologist: User
    regulator: User


def station_snapshot():
    welding, car_park = example_inputs("welding"), example_inputs("car-park")
    welding["inputs"] |= {"hood": True, "hood_percent": 80}
    buses = car_park["inputs"]["groups"][0]
    bus_class = {
        "kind": "vehicle",
        "name": "Автобус",
        "inputs": buses["vehicle"],
    }
    buses["vehicle"] = "Автобус"
    vent = {"height_m": 5, "diameter_m": 0.05, "speed_m_s": 1320, "temperature_c": 10}
    virtual = {
        "jet": "virtual",
        "virtual_height_m": 18,
        "virtual_diameter_m": 0.8,
        "virtual_speed_m_s": 40,
        "virtual_temperature_c": 15,
        "virtual_origin": "Расчёт проектного института",
    }
    salvo = {"release": "salvo", "salvo_times_year": 1, "salvo_minutes": 10}
    low = {"height_m": 5, "x_m": 0, "y_m": 0}
    return boiler_house(
        {"minor_background": "zero", "daily_only": "annual", "strategy": "practical"},
        equipment_groups=[{"name": "ГПА", "at_most": 2}],
        materials=[bus_class],
        backgrounds=[{"code": "0330", "mg_m3": 0.02}, {"code": "0301", "mg_m3": 0.05}],
        sources=[
            stack("0001", entered(1, "Агрегат 1", 8, 1, group="ГПА")),
            stack("0002", entered(1, "Агрегат 2", 10, 1, group="ГПА")),
            stack("0003", entered(1, "Агрегат 3", 12, 1, group="ГПА")),
            stack("0004", entered(1, "Агрегат 4", 5, 0.5), first_year=2029),
            stack(
                "0005",
                entered(1, "Стравливание", 50, 1, "0410", **salvo),
                name="Свеча",
                jet="widened",
                **vent,
            ),
            stack(
                "0006", entered(1, "Продувка", 0.001, 1e-6, "0333", **salvo), name="Свеча", **vent, **virtual
            ),
            stack("0007", name="Вентиляция"),
            {
                "number": "0008",
                **low,
                "equipment": [{"number": 1, "name": "Котёл", **example_inputs("large-furnace")}],
            },
            {
                "number": "6001",
                **low,
                "equipment": [{"number": 1, "name": "Сварка", "hood_source": "0007", **welding}],
            },
            {"number": "6002", **low, "equipment": [{"number": 1, "name": "Стоянка", **car_park}]},
        ],
        planned_rates=[
            {"source": "0003", "first_year": 2031, "last_year": 2031, "g_s_factor": 2, "reason": "Испытания"}
        ],
        nmu_measures=[{"source": "0003", "name": "Снизить нагрузку", "percent": 30}],
        group_choices=[{"code": "6043", "computed": False, "reason": "Следы сероводорода"}],
        control_choices=[
            {
                "source": "0001",
                "times_a_year": 3,
                "place": "Штуцер на газоходе",
                "performer": "ИЛ «Проба»",
                "reason": "Договор",
            }
        ],
    )


def load_station():
    """Needs an empty database, so it does not mix with the `enterprise` fixture."""
    run, ecologist, regulator = stored_once("runs-station", _fill)
    return Station(Run.objects.get(pk=run), User.objects.get(pk=ecologist), User.objects.get(pk=regulator))


def _fill():
    enterprise = Enterprise.objects.create(name="ООО «Проба»")
    ecologist = member("ecologist", enterprise, Role.ECOLOGIST)
    regulator = member("regulator", enterprise, Role.REGULATOR)
    return stored_run(ecologist, enterprise, station_snapshot(), issued=True).pk, ecologist.pk, regulator.pk
