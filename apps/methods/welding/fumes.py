"""What welding and cutting have in common: factors, the amount of work, and the way to the air."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from apps.methods.core import Sheet, Term, number
from apps.methods.shared.workplace import NOX, GivenOff, Workplace, busy_share, emit_from, label
from apps.methods.welding import STANDARD

GASES = {NOX, "0337", "0342"}  # all else in the document's tables is solid
NOX_NOTE = "В документе оксиды азота целиком отнесены к NO2; здесь они разделены на NO2 и NO."


class FumeFactor(NamedTuple):
    code: str
    grams: Term  # for a unit of work
    solid: bool


class WorkDone(NamedTuple):
    """In the unit that the factors refer to, such as kilograms of electrodes or metres of cut."""

    each_second: Term
    in_period: Term
    formulas: str


def room_settling() -> Any:
    return number(
        "Доля твёрдых веществ, не осевших в помещении",
        "K_{гр}",
        gt=0,
        le=1,
        default=1,
        mark="user",
        help="В документе оседание не учитывается. "
        "В российских расчётах для работ в помещении принимают 0,4.",
    )


def tabulated(
    s: Sheet, code: str, value: Term | float, unit: str, table: int, row: str, by: Sequence[Term] = ()
) -> FumeFactor:
    """Writes a factor of the document as a look-up."""
    index, name = label(code)
    title = f"Удельное выделение: {name}"
    grams = s.lookup(f"K_{{{index}}}", value, unit, title, f"{STANDARD}, табл. {table}", row, by=by)
    return FumeFactor(code, grams, code not in GASES)


def emit_fumes(
    s: Sheet, factors: Sequence[FumeFactor], work: WorkDone, busy_s: Term, place: Workplace
) -> None:
    share = busy_share(s, busy_s)
    substances = []
    for code, grams, solid in factors:
        rate = grams * work.each_second
        if share is not None:
            rate *= share
        note = NOX_NOTE if code == NOX else ""
        substances.append(GivenOff(code, rate, grams * work.in_period * 1e-6, solid, note))
    emit_from(s, place, substances, f"{STANDARD}, {work.formulas}")
