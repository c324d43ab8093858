"""What an external run says, in the same sentences for the pages and the volume."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from apps.common.numbers import significant
from apps.common.text import capital, short_list
from apps.dispersion.labels import AVERAGING_LABELS, averaging_suffix
from apps.dispersion.plan.of_study import share_text
from apps.dispersion.study.territory import PLACE_LABELS
from apps.external.comparing import CheckedLimit, ExternalCheck, PairedReading
from apps.runs.labels import state_label
from apps.runs.result import Readable, State

ORDER = (
    "По приказу Минприроды России от 20.11.2019 № 779 программа, не прошедшая экспертизу, не может "
    "применяться для расчётов рассеивания."
)
PRELIMINARY = (
    f"Расчёт рассеивания предварительный: он выполнен в программе «Предел», которая не проходила экспертизу. "
    f"{ORDER} Выводы о соблюдении нормативов действительны только после расчёта в программе с положительным "
    "заключением."
)


def limits_text(limits: Iterable[CheckedLimit]) -> str:
    """«0301, 6204; 0330 (среднегодовая концентрация)»."""
    codes = defaultdict(list)
    for limit in sorted(limits, key=lambda limit: list(AVERAGING_LABELS).index(limit.averaging)):
        codes[limit.averaging].append(limit.code)
    return "; ".join(short_list(own, 50) + averaging_suffix(averaging) for averaging, own in codes.items())


def at_worst(run: Readable, limit: CheckedLimit, pair: PairedReading) -> str:
    """«0301: максимальная разовая концентрация в жилой зоне, в точке № 3, — 1,2 ПДК при допустимых 1»."""
    theirs = pair.theirs
    place = run.snapshot.site.axes.place(theirs.x_m, theirs.y_m)
    if pair.point and pair.point.origin != "maximum":
        place = f"№\xa0{pair.point.number}"
    where = "" if pair.kind == "other" else f" {PLACE_LABELS[pair.kind]}"
    background = " без учёта фона" if pair.lacks_background else ""
    concentration = AVERAGING_LABELS[limit.averaging].removesuffix(" (оценка)")
    return (
        f"{limit.code}: {concentration}{where} (точка {place}) — "
        f"{share_text(theirs.share, pair.allowed_share, 3)} ПДК{background} при допустимом уровне "
        f"{significant(pair.allowed_share or 1)}"
    )


def outcome(run: Readable, check: ExternalCheck) -> str:
    """It speaks of compliance only for the limits that have results at every normed point."""
    said = [f"{capital(state_label(run, check.task.state))}: расчёт выполнен в программе {check.programs}."]
    judged = [(limit, limit.worst) for limit in check.limits if limit.worst]
    if check.exceedances:
        said.append(f"Допустимый уровень превышен: {limits_text(check.exceedances)}.")
    elif not judged:
        said.append("Результатов в нормируемых точках нет, поэтому соблюдение нормативов не проверено.")
    elif check.unconfirmed:
        said.append("В полученных результатах превышений нет, но они неполны.")
    else:
        said.append("Допустимый уровень в нормируемых точках не превышен.")
    if judged:
        limit, pair = max(judged, key=lambda one: one[1].theirs.share / (one[1].allowed_share or 1))
        said.append(f"Наибольшее значение — по коду {at_worst(run, limit, pair)}.")
    if check.unconfirmed:
        said.append(
            f"Не во всех нормируемых точках есть результаты с учётом фона для "
            f"{limits_text(check.unconfirmed)}: по ним расчёт остаётся предварительным."
        )
    return " ".join(said)


def unforeseen(run: Readable, checks: Mapping[State, ExternalCheck]) -> Iterator[str]:
    """A sentence for each state of normal operation in which the other program refutes our verdict."""
    for state, check in checks.items():
        if state != "accident" and check.unforeseen:
            yield (
                f"По расчёту в программе {check.programs} ({state_label(run, state)}) допустимый уровень "
                f"превышен: {limits_text(check.unforeseen)}. Предварительный расчёт этого превышения не "
                "показал, поэтому нормативы и мероприятия его не учитывают и соблюдение гигиенических "
                "нормативов не обосновано."
            )


def differences(check: ExternalCheck) -> str:
    compared = sum(pair.ours is not None for pair in check.pairs)
    differing = [limit for limit in check.limits if any(pair.differs for pair in limit.pairs)]
    if not differing:
        return f"Сопоставлено значений: {compared}. Расхождений более 5\xa0% нет."
    return (
        f"Сопоставлено значений: {compared}. Расхождений более 5\xa0%: {len(check.differences)}. "
        f"Где они есть: {limits_text(differing)}."
    )
