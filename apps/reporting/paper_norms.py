"""A permit's norms as they are typed or read from a table, and the stored norms that they make."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from apps.accounts.fields import YEAR
from apps.common.errors import InputError, Problem
from apps.common.numbers import exact, significant
from apps.common.text import years_text
from apps.norming.control_words import frequency_text
from apps.reporting.limits import Pair
from apps.reporting.records import ControlLine, NormLine, PermitNorms

MOST_G_S, MOST_T_YEAR, MOST_YEARS = 1e7, 1e8, 50


@dataclass(frozen=True)
class PaperNorm:
    """The norm of one source and substance for some years."""

    source: str
    code: str
    g_s: float
    t_year: float
    temporary: bool = False
    first_year: int | None = None  # None: from the permit's first year
    last_year: int | None = None  # None: to its last
    permissible_t_year: float | None = None  # the ПДВ beside a ВСВ
    times_a_year: float | None = None  # of the control checks. 0: there are none. None: they stay as they are
    by_calculation: bool = False  # how those checks are made
    place: str = ""  # where it stood, for messages

    @property
    def pair(self) -> Pair:
        return self.source, self.code


class NormChange(NamedTuple):
    source: str
    code: str
    before: str
    after: str


def paper_rows(norms: PermitNorms) -> list[PaperNorm]:
    """The stored norms, with one row for each run of years in which a norm stays the same."""
    return [row for pair in sorted(norms.line) for row in _rows_of(norms, pair)]


def _rows_of(norms: PermitNorms, pair: Pair) -> list[PaperNorm]:
    line, control = norms.line.get(pair), norms.control_line.get(pair)
    rows: list[PaperNorm] = []
    if line is None or not line.normed:
        return []

    def values(year: int) -> tuple[float, float, bool]:
        stage = norms.stage(year)
        return line.g_s[stage], line.t_year[stage], line.temporary[stage]

    for (g_s, t_year, temporary), same in groupby(filter(line.holds_in, norms.years), values):
        years = list(same)
        row = PaperNorm(*pair, g_s, t_year, temporary, years[0], years[-1])
        if temporary:
            row = replace(row, permissible_t_year=line.permissible_t_year)
        if control and not rows:
            row = replace(row, times_a_year=control.times_a_year, by_calculation=not control.instrumental)
        rows.append(row)
    return rows


def norms_from(
    rows: Sequence[PaperNorm],
    years: range,
    earlier: PermitNorms | None = None,
    replacing: Container[Pair] | None = None,
) -> PermitNorms:
    """Raises InputError with each fault at its row's place. A row that names no years holds in `years`.

    The rows take the place of the `earlier` norms: of the pairs in `replacing`, or else of all.
    """
    if problems := [problem for row in rows for problem in _row_problems(row)]:
        raise InputError(dict.fromkeys(problems))
    earlier = earlier or PermitNorms(first_year=years[0], lines=[])
    rows = [_dated(row, years) for row in rows]
    if replacing is not None:
        rows = [row for row in paper_rows(earlier) if row.pair not in replacing] + rows
    first = min((_years(row)[0] for row in rows), default=years[0])
    years = range(first, max((_years(row)[-1] for row in rows), default=years[-1]) + 1)
    if len(years) > MOST_YEARS:
        raise InputError(
            f"нормативы заданы на {years_text(years)} годы: допустимо не больше {MOST_YEARS} лет"
        )
    by_pair: dict[Pair, list[PaperNorm]] = defaultdict(list)
    for row in rows:
        by_pair[row.pair].append(row)
    if problems := [problem for own in by_pair.values() for problem in _pair_problems(own)]:
        raise InputError(problems)

    lines = {pair: _line(own, years, earlier) for pair, own in by_pair.items()}
    control = [_control(own, lines[pair], years, earlier) for pair, own in sorted(by_pair.items())]
    # What a volume left without a norm is not in the paper's table, and stays without one.
    for pair, line in earlier.line.items():
        if not line.normed and pair not in lines:
            lines[pair] = _restaged(line, earlier, years)
            control.append(earlier.control_line.get(pair))
    return PermitNorms(
        first_year=first,
        lines=[lines[pair] for pair in sorted(lines)],
        control=[line for line in control if line],
        plan=earlier.plan,
        corrected=bool(earlier.lines),
    )


def _dated(row: PaperNorm, years: range) -> PaperNorm:
    first = row.first_year or min(years[0], row.last_year or years[0])
    return replace(row, first_year=first, last_year=row.last_year or max(years[-1], first))


def _years(row: PaperNorm) -> range:
    assert row.first_year and row.last_year
    return range(row.first_year, row.last_year + 1)


def _row_problems(row: PaperNorm) -> Iterator[Problem]:
    amounts = [("г/с", row.g_s, MOST_G_S), ("т/год", row.t_year, MOST_T_YEAR)]
    for unit, value, most in (*amounts, ("т/год", row.permissible_t_year or 0, MOST_T_YEAR)):
        if not 0 <= value <= most:
            yield Problem(row.place, f"норматив {exact(value)} {unit}: допустимо от 0 до {exact(most)}")
    if any(
        year is not None and not YEAR.least <= year <= YEAR.most for year in (row.first_year, row.last_year)
    ):
        yield Problem(row.place, f"допустим год {YEAR}")
    elif row.first_year and row.last_year and row.last_year < row.first_year:
        yield Problem(row.place, "последний год норматива раньше первого")
    if row.times_a_year and not 0.1 <= row.times_a_year <= 366:
        yield Problem(row.place, "контроль бывает от 0,1 до 366 раз в год")


def _pair_problems(rows: Sequence[PaperNorm]) -> Iterator[Problem]:
    about, taken = f"источник {rows[0].source}, вещество {rows[0].code}", set[int]()
    for row in rows:
        if twice := taken.intersection(_years(row)):
            yield Problem(row.place, f"{about}: норматив уже задан выше ({years_text(twice)})")
            return
        taken.update(_years(row))
    if len({row.permissible_t_year for row in rows if row.temporary} - {None}) > 1:
        yield Problem(rows[-1].place, f"{about}: ПДВ на время ВРВ должен быть один на все годы")
    if len({(row.times_a_year, row.by_calculation) for row in rows if row.times_a_year}) > 1:
        yield Problem(rows[-1].place, f"{about}: контроль задаётся один на все годы")


def _line(rows: Sequence[PaperNorm], years: range, earlier: PermitNorms) -> NormLine:
    """A year that no row names has a norm of zero."""
    by_year = {year: row for row in rows for year in _years(row)}
    nothing = PaperNorm(*rows[0].pair, 0, 0)
    stages = [by_year.get(year, nothing) for year in (years[0], *years)]
    line = NormLine(
        source=nothing.source,
        code=nothing.code,
        t_year=[stage.t_year for stage in stages],
        g_s=[stage.g_s for stage in stages],
        temporary=[stage.temporary for stage in stages],
        permissible_t_year=_permissible(sorted(rows, key=lambda row: _years(row)[0])),
        first_year=min(by_year) if min(by_year) > years[0] else None,
    )
    # A volume's line also knows the present state and the growth, which the forecast needs.
    if (old := earlier.line.get(nothing.pair)) and (old.without_plan_t_year or _has_own_present(old)):
        line.t_year[0], line.g_s[0], line.temporary[0] = old.t_year[0], old.g_s[0], old.temporary[0]
        line.without_plan_t_year = _restaged(old, earlier, years).without_plan_t_year
    return line


def _has_own_present(line: NormLine) -> bool:
    return line.t_year[0] != line.t_year[1]


def _permissible(rows: Sequence[PaperNorm]) -> float | None:
    """The ПДВ beside a ВСВ: as it is given, or else the norm that follows the last ВСВ."""
    temporary = [index for index, row in enumerate(rows) if row.temporary]
    given = [rows[index].permissible_t_year for index in temporary]
    following = [row.t_year for row in rows[temporary[-1] + 1 :]] if temporary else [rows[-1].t_year]
    return next((tonnes for tonnes in (*given, *following) if tonnes is not None), None)


def _restaged(line: NormLine, norms: PermitNorms, years: range) -> NormLine:
    stages = [0, *map(norms.stage, years)]
    lists = {name: getattr(line, name) for name in ("t_year", "g_s", "temporary", "without_plan_t_year")}
    return line.model_copy(
        update={name: [own[stage] for stage in stages] for name, own in lists.items() if own}
    )


def _control(
    rows: Sequence[PaperNorm], line: NormLine, years: range, earlier: PermitNorms
) -> ControlLine | None:
    old, old_line = earlier.control_line.get(rows[0].pair), earlier.line.get(rows[0].pair)
    fields: dict[str, Any] = old.model_dump() if old else {"source": line.source, "code": line.code}
    if given := next((row for row in rows if row.times_a_year), None):
        assert given.times_a_year
        fields["instrumental"] = not given.by_calculation
        if old is None or not math.isclose(old.times_a_year, given.times_a_year):
            fields |= {"times_a_year": given.times_a_year, "frequency": frequency_text(given.times_a_year)}
    elif old is None or any(row.times_a_year == 0 for row in rows):
        return None
    if old and old.mg_m3 and old_line:  # the concentration in the gas follows the rate
        old_rate = old_line.g_s[earlier.stage(old_line.first_year or earlier.first_year)]
        new_rate = line.g_s[(line.first_year or years[0]) - years[0] + 1]
        fields["mg_m3"] = old.mg_m3 * (new_rate / old_rate) if old_rate else None
    return ControlLine(**fields | {"first_year": line.first_year})


def norm_changes(before: PermitNorms, after: PermitNorms) -> list[NormChange]:
    changes = []
    for pair in sorted({*before.line, *after.line}):
        old, new = (_described(_rows_of(norms, pair)) for norms in (before, after))
        if old != new:
            changes.append(NormChange(*pair, old, new))
    return changes


def _described(rows: Iterable[PaperNorm]) -> str:
    def number(value: float) -> str:
        return significant(value, 10)

    parts = []
    for row in rows:
        text = f"{years_text(_years(row))}: {number(row.g_s)} г/с, {number(row.t_year)} т/год"
        if row.temporary:
            text += f", ВРВ при ПДВ {number(row.permissible_t_year or 0)} т/год"
        if row.times_a_year:
            text += f", контроль {frequency_text(row.times_a_year)}{' расчётом' * row.by_calculation}"
        parts.append(text)
    return "; ".join(parts) or "нет норматива"
