"""Our corrections of the calculation. docs/corrections.md lists them, and says how to add one.

A correction excuses no field. It states the old rule, so that the old result can be made again and compared
in full: either by data that leads today's code to it, or by turning today's result back.
"""

from collections.abc import Callable
from dataclasses import dataclass

from apps.inventory.records import Snapshot
from apps.review.recomputing import old_rules
from apps.runs.result import RunResult


@dataclass(frozen=True)
class Correction:
    name: str  # a stable English name
    calculation: int  # the first `RunResult.calculation` that has it
    text: str
    # Each of these changes its argument, which is a copy.
    old_data: Callable[[Snapshot], None] | None = None
    old_result: Callable[[RunResult], None] | None = None


CORRECTIONS = [
    Correction(
        "zero_flow",
        2,
        "Нулевой расход при заданной скорости считается незаполненным. Прежде такой источник считался без "
        "подъёма струи.",
        old_data=old_rules.stop_gas_at_zero_flow,
    ),
    Correction(
        "seasons",
        2,
        "Зимние и летние источники не складываются, даже если зимняя температура воздуха не задана. Прежде "
        "без неё они считались работающими одновременно.",
        old_data=old_rules.join_seasons,
    ),
    Correction(
        "attained_year",
        2,
        "Год достижения норматива — год, с которого выброс равен напечатанному нормативу. Прежде указывался "
        "первый год без временного норматива, даже если мероприятие снижало выброс позже.",
        old_result=old_rules.attain_without_measures,
    ),
    Correction(
        "control_by_calculation",
        2,
        "Для факелов, залповых выбросов и неорганизованных источников предлагается расчётный контроль, а "
        "залповый выброс контролируется не чаще, чем происходит. Прежде им мог предлагаться отбор проб.",
        old_result=old_rules.sample_every_flow,
    ),
    Correction(
        "nmu_groups",
        2,
        "Мероприятия при НМУ проверяются и по группам суммации. Прежде проверялись только вещества.",
        old_result=old_rules.check_nmu_without_groups,
    ),
    Correction(
        "practical_cut",
        2,
        "В таблицах снижения показаны и те выбросы, которые снижает только практичный способ. Прежде этого "
        "способа не было.",
        old_result=old_rules.advise_without_practical_cut,
    ),
]


def corrections_since(calculation: int) -> list[Correction]:
    """Those that a result of this calculation lacks. The ones that need a new run come first."""
    later = [correction for correction in CORRECTIONS if correction.calculation > calculation]
    return sorted(later, key=lambda correction: correction.old_data is None)
