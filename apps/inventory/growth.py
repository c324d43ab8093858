"""Raises emissions to the rates that the ecologist has planned for given years."""

from collections import defaultdict
from collections.abc import Sequence

from apps.common.notices import Notice
from apps.common.numbers import significant
from apps.inventory.emissions import UnitEmission
from apps.inventory.hoods import Feed
from apps.inventory.records import PlannedRateRecord, Snapshot
from apps.inventory.roster import Roster
from apps.inventory.sums import Total, sum_feeds

NO_GROWTH = (1.0, 1.0)  # the factors on g/s and on t/year


def grown(
    snapshot: Snapshot, feeds: Sequence[Feed], plans: Sequence[PlannedRateRecord], roster: Roster
) -> tuple[list[Feed], list[Notice]]:
    """The feeds under these plans. Where two plans cover the same emission, the higher one holds.

    The mouth stays as it is, which errs towards higher concentrations.
    """
    factors: dict[int, dict[str, tuple[float, float]]] = defaultdict(dict)
    notices = []
    for plan in plans:
        covered = [index for index, feed in enumerate(feeds) if _covers(plan, feed)]
        totals = sum_feeds(snapshot, [feeds[index] for index in covered], roster)
        totals = [total for total in totals if plan.code in ("", total.code)]
        if not totals:
            notices.append(idle_plan(plan, "такого выброса нет хотя бы в одном из этих лет"))
        for total in totals:
            notices += [idle_plan(plan, cause) for cause in _obstacles(plan, total)]
            rate = plan.g_s_factor or _ratio(plan.g_s, total.g_s)
            mass = plan.t_year_factor or _ratio(plan.t_year, total.t_year)
            for index in covered:
                earlier_rate, earlier_mass = factors[index].get(total.code, NO_GROWTH)
                factors[index][total.code] = max(rate, earlier_rate), max(mass, earlier_mass)
    result = list(feeds)
    for index, by_code in factors.items():
        emissions = [_scaled(one, *by_code.get(one.code, NO_GROWTH)) for one in feeds[index].emissions]
        result[index] = feeds[index]._replace(emissions=emissions)
    return result, notices


def idle_plan(plan: PlannedRateRecord, cause: str) -> Notice:
    return Notice(
        kind="idle_plan",
        text=f"Источник {plan.source}: плановый рост «{plan.reason}» не учтён: {cause}.",
        source=plan.source,
        equipment=plan.equipment,
        code=plan.code or None,
    )


def _covers(plan: PlannedRateRecord, feed: Feed) -> bool:
    """A plan for a source covers all that leaves by it; one for equipment covers its hood too."""
    if feed.unit.release == "accident":
        return False
    if plan.equipment is None:
        return feed.exit == plan.source
    return (feed.home, feed.unit.number) == (plan.source, plan.equipment)


def _ratio(planned: float | None, present: float) -> float:
    return planned / present if planned and present else 1


def _obstacles(plan: PlannedRateRecord, total: Total) -> list[str]:
    causes = []
    for planned, present, unit in ((plan.g_s, total.g_s, "г/с"), (plan.t_year, total.t_year, "т/год")):
        if planned is not None and planned < present:
            causes.append(
                f"{significant(planned)} {unit} меньше, чем без него ({significant(present)} {unit})"
            )
        elif planned and not present:
            causes.append(f"без него выброс равен 0 {unit}; внесите новое оборудование с годом ввода")
    return causes


def _scaled(emission: UnitEmission, rate: float, mass: float) -> UnitEmission:
    return UnitEmission(
        code=emission.code,
        g_s=emission.g_s * rate,
        t_year=None if emission.t_year is None else emission.t_year * mass,
        generated_g_s=emission.generated_g_s * rate,
        masses=emission.masses.scaled(mass),
        cleaning_percent=emission.cleaning_percent,
    )
