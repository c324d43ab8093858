"""What a car park and a road share: the periods of the year, a class's factors in each, and the totals."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Unpack

from apps.common.errors import InputError
from apps.methods.core import Inputs, Sheet, Term, const, flag, largest, material, number, total
from apps.methods.core.fields import Options
from apps.methods.core.inputs import specs
from apps.methods.vehicles.classes import NOX, POLLUTANTS, SEASON_INDEX, SEASONS, VehicleClass, VehicleFactors

DOCUMENT = (
    "Методика проведения инвентаризации выбросов для автотранспортных предприятий (1998); "
    "формулы по распечатке расчёта другой программы, с текстом методики не сверены"
)
LONGEST_YEAR_DAYS, LONGEST_QUARTER_DAYS = 366, 92
_SEASON_HELP = {
    "warm": "Месяцы теплее +5 °C.",
    "transitional": "Месяцы от −5 до +5 °C.",
    "cold": "Месяцы холоднее −5 °C.",
}
# The words that follow «Максимальный выброс» where the code alone would not say what it is.
_NAMES = {"2704": "бензин", "2732": "керосин", "0184": "свинец"}


def working_days(label: str, symbol: str, **options: Unpack[Options]) -> Any:
    options["quarter"] = "sum"
    return number(label, symbol, "дн.", ge=0, le=LONGEST_YEAR_DAYS, **options)


def season_days(season: str, **options: Unpack[Options]) -> Any:
    options["help"] = f"{_SEASON_HELP[season]} Если таких дней нет, введите 0."
    return working_days(f"Рабочих дней, {SEASONS[season]}", f"D^{{{SEASON_INDEX[season]}}}", **options)


def peak_minutes() -> Any:
    return number(
        "Время наибольшего движения",
        "T_{р}",
        "мин",
        ge=20,
        le=60,
        default=20,
        help="За него считаются машины для г/с: 20 минут или час.",
    )


def moves_together() -> Any:
    return flag("Движется одновременно с другими группами", default=True)


class VehicleGroup(Inputs):
    vehicle: VehicleClass = material("Класс машин")


class GroupEmission(NamedTuple):
    """What one group of vehicles gives of one pollutant in one period of the year."""

    season: str
    together: bool
    g_s: Term
    tonnes: Term


# Takes the index of a group, its factors for one pollutant, a period of the year and its working days.
GroupFormula = Callable[[int, VehicleFactors, str, Term], GroupEmission]


def worked_seasons(s: Sheet, days: dict[str, Term]) -> dict[str, Term]:
    """The periods that have working days. More days than the calendar holds are refused."""
    worked = {season: count for season, count in days.items() if count > 0}
    most, period = LONGEST_YEAR_DAYS, "году"
    if s.context.year_share < 1:
        most, period = LONGEST_QUARTER_DAYS, "квартале"
    if total(worked.values()) > most:
        cause = f"всего рабочих дней {total(worked.values())}, а в {period} их не больше {most}"
        s.refuse(cause, max(worked.values(), key=float))
    return worked


def emit_groups(
    s: Sheet, groups: Sequence[VehicleGroup], worked: dict[str, Term], emission_of: GroupFormula, clause: str
) -> None:
    """Emits each pollutant of the groups. One for which a class lacks a factor is omitted."""
    lacking = []
    for pollutant, name in POLLUTANTS.items():
        rows = [
            (index, row)
            for index, group in enumerate(groups)
            for row in group.vehicle.factors
            if row.pollutant == pollutant
        ]
        if not rows:
            continue
        s.section(f"Вещество: {name}")
        try:
            parts = [
                emission_of(index, row, season, days)
                for index, row in rows
                for season, days in worked.items()
            ]
        except InputError as error:
            lacking.append(error)
            if pollutant == NOX:
                s.omit_nox(error.problems[0].cause)
            else:
                s.omit(pollutant, error.problems[0].cause)
        else:
            _emit_pollutant(s, pollutant, parts, clause)
    if lacking and not s.emissions:
        raise lacking[0]


def required(s: Sheet, index: int, holder: Inputs, name: str) -> Term:
    """An optional value of the class of group `index`, which this calculation cannot do without."""
    value: Term | None = getattr(holder, name)
    if value is None:
        what = f"«{specs(type(holder))[name].label}»"
        if isinstance(holder, VehicleFactors):
            what += f" для вещества {POLLUTANTS[holder.pollutant]}"
        s.refuse(f"в классе машин группы {index + 1} не задано значение {what}", f"groups.{index}.vehicle")
    return value


def season_factor(
    s: Sheet, index: int, vehicle: VehicleClass, row: VehicleFactors, season: str, kind: str
) -> Term:
    """`kind` is "warmup_g_min" or "run_g_km". A blank transitional factor comes from the cold one."""
    cold: Term | None = getattr(row, f"cold_{kind}")
    if season == "transitional" and getattr(row, f"transitional_{kind}") is None and cold is not None:
        return cold if row.pollutant == NOX else vehicle.transitional_share * cold
    return required(s, index, row, f"{season}_{kind}")


def _emit_pollutant(s: Sheet, pollutant: str, parts: list[GroupEmission], clause: str) -> None:
    """Tonnes add up. Of the г/с, those of groups that move together add up, and the worst period is taken."""
    by_season = defaultdict(list)
    for part in parts:
        by_season[part.season].append(part)
    rates, masses = [], []
    for season, groups in by_season.items():
        rate, mass = _busiest(groups), total(group.tonnes for group in groups)
        if len(by_season) > 1:
            index, name = SEASON_INDEX[season], SEASONS[season]
            rate = s.step(f"M^{{{index}}}", rate, "г/с", f"Максимальный выброс, {name}", clause)
            mass = s.step(f"G^{{{index}}}", mass, "т", f"Валовый выброс, {name}", clause)
        rates.append(rate)
        masses.append(mass)
    rate, mass = largest(*rates) if rates else const(0), total(masses)
    if pollutant == NOX:
        rate = s.step("M_{NOx}", rate, "г/с", "Максимальный выброс оксидов азота", clause)
        s.emit_nox(rate, s.step("G_{NOx}", mass, s.mass_unit, "Валовый выброс оксидов азота", clause))
    else:
        s.emit(pollutant, rate, mass, clause, name=_NAMES.get(pollutant, ""))


def _busiest(groups: list[GroupEmission]) -> Term:
    rates = [group.g_s for group in groups if not group.together]
    if together := [group.g_s for group in groups if group.together]:
        rates.insert(0, total(together))
    return largest(*rates)
