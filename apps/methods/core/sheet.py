"""The sheet that a method writes on: steps, look-ups, warnings and emissions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

from apps.common.errors import InputError
from apps.methods.core.records import Outlet, Salvo, StepMark
from apps.methods.core.substances import NAMES, short_name
from apps.methods.core.term import Operand, Term, const

UNCHECKED = "не сверено с официальным текстом"
NOX_CLAUSE = "МРР-2017, прил. 5"
LONGEST_YEAR_S = 4 * 92 * 86_400  # so that its fourth covers the longest quarter


@dataclass(frozen=True)
class Context:
    """What a calculation takes from the site and the period rather than from the equipment."""

    nox_factor: float = 0.8
    year_share: float = 1.0  # 0.25 in a quarter; terms that a method defines by the year scale by it
    materials: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # kind, name, inputs


class Line(NamedTuple):
    section: str
    title: str
    symbol: str
    expression: Term
    unit: str
    clause: str
    row: str
    note: str
    mark: StepMark
    by: Sequence[Term] = ()  # what chose the row of a table


def missing_text(code: str, cause: str) -> str:
    """The one sentence that tells of an omitted substance, on the sheet and wherever it is repeated."""
    name = f" ({NAMES[code][1]})" if code in NAMES else ""
    return f"Выброс вещества {code}{name} не рассчитан и в итоги не вошёл: {cause}."


class Sheet:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.lines: list[Line] = []
        self.emissions: dict[str, tuple[Term, Term | None]] = {}
        self.hood_emissions: dict[str, tuple[Term, Term | None]] = {}  # a part of `emissions`
        self.missing: dict[str, str] = {}  # why each omitted substance could not be computed
        self.warnings: list[str] = []
        self.outlet: Outlet | None = None
        self.salvo: Salvo | None = None
        self._section = ""

    def section(self, title: str) -> None:
        """Starts a heading over the steps that follow."""
        self._section = title

    def step(
        self,
        symbol: str,
        expression: Operand,
        unit: str,
        title: str,
        clause: str,
        *,
        row: str = "",
        note: str = "",
        mark: StepMark = "",
    ) -> Term:
        """Records one line and returns its symbol for later lines.

        Where the print is corrected, pass mark="corrected" and give the printed value in `note`.
        """
        term = const(expression)
        if not math.isfinite(term.value):
            raise InputError(f"{title}: получилось бесконечное значение")
        self.lines.append(Line(self._section, title, symbol, term, unit, clause, row, note, mark))
        return Term(term.value, symbol, ref=f"step:{len(self.lines) - 1}")

    def lookup(
        self,
        symbol: str,
        value: Operand,
        unit: str,
        title: str,
        table: str,
        row: str,
        *,
        by: Sequence[Term] = (),
        note: str = "",
        mark: StepMark = "",
    ) -> Term:
        """A value read, or interpolated, from the named row of a table. The reader is led on to `by`."""
        found = self.step(symbol, value, unit, title, table, row=row, note=note, mark=mark)
        if by:
            self.lines[-1] = self.lines[-1]._replace(by=by)
        return found

    def year_share(self) -> Term | None:
        """The period's share of a year as a step, or None for a whole year."""
        if self.context.year_share == 1:
            return None
        return self.step("k_{пер}", self.context.year_share, "", "Доля года в периоде", "отчётный период")

    def emit(
        self,
        code: str,
        g_s: Term,
        t_year: Term | None,
        clause: str,
        *,
        name: str = "",
        note: str = "",
        mark: StepMark = "",
    ) -> None:
        """Writes the steps M and G of a substance. A code emitted again is added to what it has.

        A negative or infinite amount omits this substance and leaves the others standing.
        """
        if code in self.missing:
            return
        if not all(0 <= amount.value < math.inf for amount in (g_s, t_year) if amount is not None):
            self.omit(code, f"он получился отрицательным или бесконечным, данные вне области ({clause})")
            return
        earlier = self.emissions.get(code)
        self.restate(code, g_s, t_year, clause, name=name, note=note, mark=mark, prime="′" if earlier else "")
        if earlier:
            rate, mass = self.emissions[code]
            both = None if mass is None or earlier[1] is None else earlier[1] + mass
            self.restate(code, earlier[0] + rate, both, "сумма", detail=", всего")

    def restate(
        self,
        code: str,
        g_s: Term,
        t_year: Term | None,
        clause: str,
        *,
        name: str = "",
        detail: str = "",
        prime: str = "",
        note: str = "",
        mark: StepMark = "",
    ) -> None:
        """Replaces the emission of a substance, as a count of units or gas cleaning does."""
        self.emissions[code] = self._results(code, g_s, t_year, clause, name, detail, prime, note, mark)

    def restate_hood(
        self,
        code: str,
        g_s: Term,
        t_year: Term | None,
        clause: str,
        *,
        detail: str = "",
        prime: str = "",
        note: str = "",
        mark: StepMark = "",
    ) -> None:
        """Sets or replaces the part of a substance's emission that a local hood takes.

        The whole emission, in `emissions`, includes this part and is stated separately.
        """
        detail = f", через местный отсос{detail}"
        self.hood_emissions[code] = self._results(
            code, g_s, t_year, clause, "", detail, prime, note, mark, place=",отс"
        )

    def _results(
        self,
        code: str,
        g_s: Term,
        t_year: Term | None,
        clause: str,
        name: str,
        detail: str,
        prime: str,
        note: str,
        mark: StepMark,
        place: str = "",
    ) -> tuple[Term, Term | None]:
        """Writes the steps M and G of a substance and returns them."""
        index, known_name = short_name(code)
        suffix = f"{prime}_{{{index}{place}}}"
        what = f"{name or known_name}{detail}"
        rate = self.step(
            f"M{suffix}", g_s, "г/с", f"Максимальный выброс: {what}", clause, note=note, mark=mark
        )
        if t_year is None:
            return rate, None
        mass = self.step(f"G{suffix}", t_year, self.mass_unit, f"Валовый выброс: {what}", clause, mark=mark)
        return rate, mass

    @property
    def mass_unit(self) -> str:
        """The unit of a gross emission, which in a quarter is no longer a year's."""
        return "т/год" if self.context.year_share == 1 else "т"

    def omit(self, code: str, cause: str) -> None:
        """Goes on without a substance whose formula does not apply, and warns that it is missing.

        `cause` is a clause with no capital and no full stop. What was already emitted under the code is
        withdrawn, since a part of an emission must not pass for the whole.
        """
        self.emissions.pop(code, None)
        self.hood_emissions.pop(code, None)
        self.missing[code] = cause
        self.warn(missing_text(code, cause))

    def emit_nox(self, g_s: Term, t_year: Term | None) -> None:
        """Splits nitrogen oxides, given as NO2, into 0301 and 0304 by the site's factor."""
        for code, share in self.nox_shares().items():
            self.emit(code, share * g_s, None if t_year is None else share * t_year, NOX_CLAUSE)

    def nox_shares(self) -> dict[str, Term]:
        """Writes the site's factor and returns what a gram of nitrogen oxides gives under each code."""
        title = "Коэффициент трансформации оксидов азота"
        factor = self.step("a_{N}", self.context.nox_factor, "", title, "настройка объекта")
        return {"0301": factor, "0304": 0.65 * (1 - factor)}

    def omit_nox(self, cause: str) -> None:
        """Omits both substances that nitrogen oxides are split into."""
        self.omit("0301", cause)
        self.omit("0304", cause)

    def set_outlet(self, *, equivalent: bool = False, **values: Operand) -> None:
        """Takes the fields of `Outlet`. The flow is that of one unit, at the temperature of the mouth."""
        self.outlet = Outlet(equivalent=equivalent, **{name: float(value) for name, value in values.items()})

    def set_salvo(self, times_year: Operand, duration_s: Operand, apart_s: float = 1200) -> None:
        """`apart_s` is how far apart the maximum assumes short releases to be: one to an averaging period."""
        self.salvo = Salvo(times_year=float(times_year), duration_s=float(duration_s))
        each_s = max(self.salvo.duration_s, apart_s)
        if self.salvo.times_year * each_s > LONGEST_YEAR_S * self.context.year_share:
            self.warn(
                f"Максимальный выброс занижен: он рассчитан на один сброс за {const(each_s)} с, а все сбросы "
                f"({const(times_year)}) с таким шагом не умещаются в периоде, то есть идут чаще или "
                "одновременно. Проверьте их число и длительность."
            )

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def refuse(self, cause: str, culprit: Term | str = "") -> NoReturn:
        """Stops the calculation. `culprit` is the input, or its path, that the message stands beside."""
        if isinstance(culprit, Term):
            culprit = culprit.ref.removeprefix("input:") if culprit.ref.startswith("input:") else ""
        raise InputError(cause, culprit)
