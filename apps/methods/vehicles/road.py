"""An internal road: the run of vehicles across the site."""

from functools import partial

from apps.methods.core import Inputs, Sheet, Term, method, number, rows
from apps.methods.core.greenhouse import without_basis
from apps.methods.vehicles import seasons
from apps.methods.vehicles.classes import SEASONS, VehicleFactors
from apps.methods.vehicles.example import EXAMPLE_DAYS, SMALL_BUS
from apps.methods.vehicles.seasons import GroupEmission, VehicleGroup, season_days


class PassingGroup(VehicleGroup):
    count: Term = number("Машин в день", "N", "шт.", gt=0, le=100_000)
    passing_in_peak: Term = number("Проезжает за время наибольшего движения", "N′", "шт.", gt=0, le=10_000)
    together: bool = seasons.moves_together()


class InternalRoad(Inputs):
    warm_days: Term = season_days("warm")
    transitional_days: Term = season_days("transitional")
    cold_days: Term = season_days("cold")
    day_km: Term = number(
        "Пробег одной машины за день", "L", "км", gt=0, le=500, group="Движение", help="Туда и обратно."
    )
    peak_km: Term = number("Её пробег за время наибольшего движения", "L′", "км", gt=0, le=50)
    peak_min: Term = seasons.peak_minutes()
    groups: list[PassingGroup] = rows("Группы машин")


@method(
    "internal-road",
    title="Внутренний проезд",
    document=seasons.DOCUMENT,
    summary="Пробег машин по территории по периодам года. Классы машин вводятся один раз.",
    keywords="дорога движение автотранспорт транспорт автомобиль автобус грузовик машина АТП",
    greenhouse=without_basis("расход топлива машин в этой методике не задаётся"),
    example={
        **EXAMPLE_DAYS,
        "day_km": 0.1,
        "peak_km": 0.1,
        "groups": [{"vehicle": SMALL_BUS, "count": 1, "passing_in_peak": 1}],
    },
)
def internal_road(given: InternalRoad, s: Sheet) -> None:
    if given.peak_km > given.day_km:
        s.refuse("этот пробег не может быть больше пробега за весь день", given.peak_km)
    worked = seasons.worked_seasons(s, {season: getattr(given, f"{season}_days") for season in SEASONS})
    seasons.emit_groups(s, given.groups, worked, partial(_group_emission, s, given), "(2.11), (2.13)")


def _group_emission(
    s: Sheet, given: InternalRoad, index: int, row: VehicleFactors, season: str, days: Term
) -> GroupEmission:
    group = given.groups[index]
    run = seasons.season_factor(s, index, group.vehicle, row, season, "run_g_km")
    rate = run * given.peak_km * group.passing_in_peak / (60 * given.peak_min)
    return GroupEmission(season, group.together, rate, run * given.day_km * group.count * days * 1e-6)
