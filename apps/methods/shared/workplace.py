"""What happens between a workplace and the air: short work, a local hood, and the settling of solids.

Welding, cutting, painting and metalworking all pass what they give off through these rules.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Unpack

from apps.common.errors import InputError
from apps.methods.core import Sheet, Term, flag, number
from apps.methods.core.fields import Options
from apps.methods.core.records import StepMark
from apps.methods.core.sheet import NOX_CLAUSE
from apps.methods.core.substances import short_name
from apps.methods.shared.conditions import AVERAGING_S

NOX = "NOx"  # stands for a code where a table gives nitrogen oxides as NO2
HOOD_CLAUSE = "учёт местного отсоса"


class GivenOff(NamedTuple):
    """A substance as it leaves the work, before any hood or settling."""

    code: str
    g_s: Term
    t_year: Term
    solid: bool
    note: str = ""
    mark: StepMark = ""


class Workplace(NamedTuple):
    """The settling factors act on solids alone; None means that the method has no such factor."""

    hood_percent: Term | None  # None: there is no hood
    room_settling: Term | None  # for what the hood does not take
    duct_settling: Term | None = None  # for what it takes


def busy_seconds() -> Any:
    return number(
        "Наибольшее время работы в течение 20 минут",
        "t",
        "с",
        ge=1,
        le=AVERAGING_S,
        default=AVERAGING_S,
        group="Условия работы",
        help="Работа короче 20 минут уменьшает только г/с. Часовой расход, если он нужен, задавайте тогда "
        "таким, каким он был бы при работе без перерывов.",
    )


def hood_flag() -> Any:
    return flag(
        "Есть местный отсос",
        help="Его долю можно направить в другой источник в карточке оборудования. Газоочистка действует "
        "только на эту долю.",
    )


def hood_share(**options: Unpack[Options]) -> Any:
    """It follows the flag, which must be named `hood`."""
    options["when"] = {"hood": True}
    return number("Эффективность местного отсоса", "h", "%", gt=1, le=100, **options)


def check_distinct(codes: Sequence[str], field: str) -> None:
    """Refuses a substance that the rows of `field` list twice."""
    for index, code in enumerate(codes):
        if code in codes[:index]:
            raise InputError(f"вещество {code} уже есть в списке", f"{field}.{index}.code")


def busy_share(s: Sheet, busy_s: Term, mark: StepMark = "unchecked") -> Term | None:
    """The part of 20 minutes that the work takes, as a step, or None when it takes them all."""
    if busy_s >= AVERAGING_S:
        return None
    title = "Доля 20-минутного интервала, занятая работой"
    return s.step("k_{оср}", busy_s / AVERAGING_S, "", title, "осреднение за 20 минут", mark=mark)


def label(code: str) -> tuple[str, str]:
    """The index and the name of a substance, or of nitrogen oxides before they are split."""
    return (NOX, "оксиды азота в пересчёте на NO2") if code == NOX else short_name(code)


def emit_from(s: Sheet, place: Workplace, substances: Sequence[GivenOff], clause: str) -> None:
    """Emits the whole of each substance, and states the hood's part of it."""
    s.section("Выбросы")
    taken = None
    if place.hood_percent is not None:
        note = "Доля отсоса идёт в его воздуховод, остальное в помещение. Оседают только твёрдые вещества."
        title = "Доля выделений, которую забирает местный отсос"
        taken = s.step(
            "k_{отс}", place.hood_percent / 100, "", title, HOOD_CLAUSE, note=note, mark="unchecked"
        )
    for substance in substances:
        if taken is not None:
            s.section(f"Выбросы: {label(substance.code)[1]}")
        if substance.code != NOX:
            _emit(s, place, taken, substance, clause)
            continue
        rate, mass = _given_off_steps(s, substance, clause)
        for code, share in s.nox_shares().items():
            _emit(s, place, taken, GivenOff(code, share * rate, share * mass, solid=False), NOX_CLAUSE)


def _given_off_steps(s: Sheet, substance: GivenOff, clause: str) -> tuple[Term, Term]:
    index, name = label(substance.code)
    title = f"Наибольшее выделение: {name}"
    rate = s.step(
        f"M_{{{index},выд}}", substance.g_s, "г/с", title, clause, note=substance.note, mark=substance.mark
    )
    title = f"Валовое выделение: {name}"
    return rate, s.step(f"G_{{{index},выд}}", substance.t_year, s.mass_unit, title, clause)


def _emit(s: Sheet, place: Workplace, taken: Term | None, substance: GivenOff, clause: str) -> None:
    def settled(amount: Term, factor: Term | None) -> Term:
        return amount * factor if substance.solid and factor is not None else amount

    code = substance.code
    if code in s.emissions:
        s.refuse(f"под кодом {code} заданы два разных вещества")
    if taken is None:
        rate = settled(substance.g_s, place.room_settling)
        mass = settled(substance.t_year, place.room_settling)
        s.emit(code, rate, mass, clause, note=substance.note, mark=substance.mark)
        return
    rate, mass = _given_off_steps(s, substance, clause)
    s.restate_hood(
        code,
        settled(rate * taken, place.duct_settling),
        settled(mass * taken, place.duct_settling),
        HOOD_CLAUSE,
    )
    hood_rate, hood_mass = s.hood_emissions[code]
    assert hood_mass is not None
    room_rate = settled(rate * (1 - taken), place.room_settling)
    room_mass = settled(mass * (1 - taken), place.room_settling)
    s.emit(code, hood_rate + room_rate, hood_mass + room_mass, HOOD_CLAUSE)
