"""A car park or a garage: warming up, the run to the gate and back, and idling."""

from functools import partial

from apps.common.errors import InputError
from apps.methods.core import Inputs, Sheet, Term, choice, largest, method, number, rows
from apps.methods.core.greenhouse import without_basis
from apps.methods.core.inputs import Warn
from apps.methods.vehicles import seasons
from apps.methods.vehicles.classes import SEASON_INDEX, SEASONS, VehicleFactors
from apps.methods.vehicles.example import EXAMPLE_DAYS, SMALL_BUS
from apps.methods.vehicles.seasons import GroupEmission, VehicleGroup, season_days

OUTDOORS, HEATED = {"storage": "open"}, {"storage": "heated"}


class ParkedGroup(VehicleGroup):
    count: Term = number("Машин на стоянке", "N", "шт.", ge=1, le=10_000, whole=True)
    leaving_share: Term = number("Доля машин, выезжающих за день", "a", gt=0, le=1, default=1)
    leaving_in_peak: Term = number("Выезжает за время наибольшего движения", "N′", "шт.", gt=0, le=10_000)
    together: bool = seasons.moves_together()

    def review(self, warn: Warn) -> None:
        if self.leaving_in_peak > self.count:
            raise InputError(f"на стоянке всего {self.count} машин этой группы", "leaving_in_peak")


class CarPark(Inputs):
    storage: str = choice(
        "Где стоят машины",
        {"open": "открытая или неотапливаемая стоянка", "heated": "отапливаемый гараж"},
        default="open",
    )
    warm_days: Term | None = season_days("warm", when=OUTDOORS)
    transitional_days: Term | None = season_days("transitional", when=OUTDOORS)
    cold_days: Term | None = season_days("cold", when=OUTDOORS)
    days: Term | None = seasons.working_days("Рабочих дней за год", "D", when=HEATED)
    heated_warmup_min: Term | None = number(
        "Время прогрева в гараже",
        "t_{пр}",
        "мин",
        ge=0,
        le=120,
        default=1.5,
        mark="unchecked",
        when=HEATED,
        help="В отапливаемом гараже весь год действуют удельные выбросы тёплого периода.",
    )
    out_km: Term = number("Пробег при выезде", "L_{1}", "км", ge=0, le=20, group="Выезд и возврат")
    back_km: Term = number("Пробег при возврате", "L_{2}", "км", ge=0, le=20)
    out_idle_min: Term = number("Холостой ход при выезде", "t_{хх1}", "мин", ge=0, le=120, default=1)
    back_idle_min: Term = number("Холостой ход при возврате", "t_{хх2}", "мин", ge=0, le=120, default=1)
    peak_min: Term = seasons.peak_minutes()
    groups: list[ParkedGroup] = rows("Группы машин")


@method(
    "car-park",
    title="Стоянка или гараж",
    document=seasons.DOCUMENT,
    summary="Прогрев, пробег и холостой ход машин по периодам года. Классы машин вводятся один раз.",
    keywords="автостоянка парковка бокс автотранспорт транспорт автомобиль автобус грузовик машина АТП",
    greenhouse=without_basis("расход топлива машин в этой методике не задаётся"),
    example={
        **EXAMPLE_DAYS,
        "out_km": 0.01,
        "back_km": 0.01,
        "groups": [{"vehicle": SMALL_BUS, "count": 1, "leaving_in_peak": 1}],
    },
)
def car_park(given: CarPark, s: Sheet) -> None:
    if given.days is not None:
        days = {"warm": given.days}
    else:
        days = {season: getattr(given, f"{season}_days") for season in SEASONS}
    worked = seasons.worked_seasons(s, days)
    seasons.emit_groups(s, given.groups, worked, partial(_group_emission, s, given), "(2.7) и формула г/с")


def _group_emission(
    s: Sheet, given: CarPark, index: int, row: VehicleFactors, season: str, days: Term
) -> GroupEmission:
    group = given.groups[index]
    warmup = seasons.season_factor(s, index, group.vehicle, row, season, "warmup_g_min")
    run = seasons.season_factor(s, index, group.vehicle, row, season, "run_g_km")
    idle = seasons.required(s, index, row, "idle_g_min")
    minutes, where, label = given.heated_warmup_min, f"группа {index + 1}", f"{index + 1}"
    if minutes is None:
        minutes = seasons.required(s, index, group.vehicle, f"{season}_warmup_min")
        where, label = f"{where}, {SEASONS[season]}", f"{SEASON_INDEX[season]}{label}"

    leaving = warmup * minutes + run * given.out_km + idle * given.out_idle_min
    leaving = s.step(f"M_{{1}}^{{{label}}}", leaving, "г", f"Выезд одной машины: {where}", "(2.1)")
    returning = run * given.back_km + idle * given.back_idle_min
    returning = s.step(f"M_{{2}}^{{{label}}}", returning, "г", f"Возврат одной машины: {where}", "(2.2)")
    rate = largest(leaving, returning) * group.leaving_in_peak / (60 * given.peak_min)
    tonnes = group.leaving_share * (leaving + returning) * group.count * days * 1e-6
    return GroupEmission(season, group.together, rate, tonnes)
