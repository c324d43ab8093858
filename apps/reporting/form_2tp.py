"""The figures of form 2-ТП (воздух), by order № 661 of Rosstat.

Each row is rounded to the form's three places first and the totals are sums of the rounded rows, so the
form's checks hold for the printed numbers exactly. Where parts that were rounded apart miss their whole, the
kilogram goes to the part that rounding moved the most, so a figure that needed no rounding stays as it is.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import ROUND_FLOOR, Decimal
from functools import cache
from typing import NamedTuple, TypeVar

from apps.common.errors import InputError, Problem
from apps.common.text import is_organised
from apps.methods.core import read_table
from apps.reference import catalogue
from apps.reference import data as reference_data
from apps.reference.records import Substance
from apps.reporting.ledger import Ledger, per_year, rounded
from apps.reporting.limits import Pair
from apps.reporting.records import Mass, MeasureReportRecord, Outcome

NO_AS_NO2 = 1.53
SOLID, SO2, CO, NOX, METHANE, VOLATILE, OTHER = 102, 104, 105, 106, 107, 108, 109
GASES = (SO2, CO, NOX, METHANE, VOLATILE, OTHER)
ITEMISED = (SOLID, METHANE, VOLATILE, OTHER)  # the rows that section 2 lists by substance
LEFT_OUT = ("0380", "0326")  # carbon dioxide and ozone, by п. 16 of the form's instructions
KILOGRAM = Decimal("0.001")
_BY_CODE = {"0330": SO2, "0337": CO, "0301": NOX, "0304": NOX, "0410": METHANE}
# Section 5 repeats these rows of section 1. Row 505 also takes what row 107 holds besides methane.
REPEATED = {501: SOLID, 502: SO2, 503: CO, 504: NOX, 505: VOLATILE}

Key = TypeVar("Key")


class Flow(NamedTuple):
    """Columns 2 to 7 of section 1."""

    uncleaned: Decimal
    uncleaned_organised: Decimal
    to_cleaning: Decimal
    caught: Decimal
    utilised: Decimal
    emitted: Decimal


class Sources(NamedTuple):
    """A row of section 3."""

    total: int
    organised: int
    permitted: Decimal | None
    emitted: Decimal


@dataclass(frozen=True)
class Form:
    flows: dict[int, Flow]  # section 1, by row
    specific: dict[str, Decimal]  # section 2, by code
    sources: dict[int, Sources]  # section 3
    measures: list[MeasureReportRecord]  # section 4
    burning: dict[int, tuple[Decimal, Decimal]]  # section 5: from fuel, from other processes
    traces: dict[str, Decimal] = field(default_factory=dict)  # the masses that section 2 rounds to zero


def row_of(substance: Substance) -> int:
    """The row of section 1, by the directory's state and its lists of ЛОС and of hydrocarbons.

    Where the directory is silent the code decides, since codes are grouped by chemistry.
    """
    code = substance.code
    if code in _BY_CODE:
        return _BY_CODE[code]
    metal_or_dust = code < "0300" or code[:2] in ("29", "31", "37")
    if substance.state == "solid" or (not substance.state and metal_or_dust):
        return SOLID
    if code in catalogue.volatile_organic_codes():
        return VOLATILE
    if code in catalogue.hydrocarbon_codes():
        return METHANE
    if code in _classified_codes() or metal_or_dust or code < "0400":
        return OTHER
    return VOLATILE


@cache
def _classified_codes() -> frozenset[str]:
    """The substances of which the directory says whether they are ЛОС."""
    return frozenset(row["code"] for row in read_table(reference_data.__file__, "substances_pre2021.csv"))


@per_year
def form_2tp(ledger: Ledger, year: int) -> Form:
    """Raises InputError if the year has no actual data, or if a check of the form fails."""
    outcomes = [outcome for period in ledger.actual(year).periods for outcome in period.outcomes]
    if not any(outcome.known for outcome in outcomes):
        raise InputError(f"за {year} год нет фактических данных: внесите хотя бы один квартал")
    by_row: dict[int, list[tuple[Outcome, Mass]]] = defaultdict(list)
    masses = {code: mass for code, mass in ledger.actual(year).by_code.items() if code not in LEFT_OUT}
    rows = {code: row_of(ledger.substance(code)) for code in masses}
    for outcome in outcomes:
        for mass in outcome.masses:
            if mass.code in rows:
                by_row[rows[mass.code]].append((outcome, mass))
    exact = {row: _weighted((c, m) for c, m in masses.items() if rows[c] == row) for row in (SOLID, *GASES)}
    # Section 1 must leave room for the whole kilograms of rows 302 and 303.
    least = sum(mass.quantize(KILOGRAM, ROUND_FLOOR) for mass in _normed_masses(ledger, year).values())
    emitted = _fitted(exact, Decimal(max(least, sum(rounded(mass, 3) for mass in exact.values()))))
    flows = {row: _flow(by_row[row], emitted[row]) for row in exact}
    specific: dict[str, Decimal] = {}
    for row in ITEMISED:
        specific |= _fitted({c: mass for c, mass in masses.items() if mass and rows[c] == row}, emitted[row])
    flows[103] = _sum(flows[row] for row in GASES)
    flows[101] = _sum([flows[SOLID], flows[103]])
    burning = {}
    for row, repeated in REPEATED.items():
        parts, whole = by_row[repeated], flows[repeated].emitted
        if repeated == VOLATILE:
            heavy = [(unit, mass) for unit, mass in by_row[METHANE] if mass.code != "0410"]
            parts, whole = parts + heavy, whole + emitted[METHANE] - specific.get("0410", 0)
        fuel = _t(sum(_weight(m.code) * m.emitted for unit, m in parts if unit.burns_fuel))
        fuel = whole if all(unit.burns_fuel for unit, _ in parts) else min(fuel, whole)
        burning[row] = (fuel, whole - fuel)
    form = Form(
        flows=dict(sorted(flows.items())),
        specific=dict(sorted(specific.items())),
        sources=_sources(
            ledger, year, {n for outcome in outcomes for n in outcome.sources}, flows[101].emitted
        ),
        measures=[report for report in ledger.measure_reports if report.year == year],
        burning=burning,
        traces={code: masses[code] for code in sorted(specific) if not specific[code]},
    )
    if faults := list(broken_checks(form)):
        raise InputError(faults)
    return form


def broken_checks(form: Form) -> Iterator[Problem]:
    flows, sources = form.flows, form.sources
    checks = {
        "строка 101 = 102 + 103": flows[101] == _sum([flows[SOLID], flows[103]]),
        "строка 103 = сумма строк 104–109": flows[103] == _sum(flows[row] for row in GASES),
        "раздел 2 = строки 102 + 107 + 108 + 109, графа 7": sum(form.specific.values())
        == sum(flows[row].emitted for row in ITEMISED),
        "строка 301, графа 4 = строка 101, графа 7": sources[301].emitted == flows[101].emitted,
        "строка 301 ≥ 302 + 303": sources[301].emitted >= sources[302].emitted + sources[303].emitted,
    }
    for row, flow in flows.items():
        checks[f"строка {row}: графа 7 = 2 + 4 − 5"] = (
            flow.emitted == flow.uncleaned + flow.to_cleaning - flow.caught
        )
        checks[f"строка {row}: графа 3 ≤ 2"] = 0 <= flow.uncleaned_organised <= flow.uncleaned
        checks[f"строка {row}: графа 6 ≤ 5 ≤ 4"] = 0 <= flow.utilised <= flow.caught <= flow.to_cleaning
    for row, repeated in REPEATED.items():
        added = sum(form.burning[row]) - flows[repeated].emitted
        if repeated == VOLATILE:
            checks[f"строка 108 ≤ строка {row} ≤ 107 + 108, графа 7"] = 0 <= added <= flows[METHANE].emitted
        else:
            checks[f"строка {row} = строка {repeated}, графа 7"] = added == 0
    return (Problem("форма 2-ТП", f"не выполнен контроль «{name}»") for name, ok in checks.items() if not ok)


def unreported_measures(ledger: Ledger, year: int) -> list[MeasureReportRecord]:
    """The plan's measures that take effect this year or from the next January, and have no report yet."""
    reported = {(one.name, one.production) for one in ledger.measure_reports if one.done or one.year == year}
    found = {
        (line.name, f"Источник {line.source}"): round(max(line.cut_t_year, 0), 3)
        for permit in ledger.limits(year).permits
        for line in permit.norms.plan
        if line.year in (year, year + 1)
    }
    # The user may have reworded the production; the name alone then tells, unless the plan repeats it.
    unique = {name for name, _ in found if sum(other == name for other, _ in found) == 1}
    named = unique & {name for name, _ in reported}
    return [
        MeasureReportRecord(year=year, name=name, production=production, expected_cut_t=cut)
        for (name, production), cut in found.items()
        if name not in named and (name, production) not in reported
    ]


def _weight(code: str) -> float:
    return NO_AS_NO2 if code == "0304" else 1


def _t(value: float) -> Decimal:
    return rounded(Decimal(f"{value + 0.0:.9f}"), 3)


def _weighted(masses: Iterable[tuple[str, Decimal]]) -> Decimal:
    return sum((Decimal(str(_weight(code))) * mass for code, mass in masses), Decimal(0))


def _fitted(exact: Mapping[Key, Decimal], whole: Decimal) -> dict[Key, Decimal]:
    """The parts to the kilogram, adding up to `whole`."""
    parts = {key: rounded(mass, 3) for key, mass in exact.items()}
    while parts and (gap := whole - sum(parts.values())):
        step = KILOGRAM.copy_sign(gap)
        movable = [key for key in parts if parts[key] + step >= 0]
        inexact = [key for key in movable if exact[key] != rounded(exact[key], 3)]
        parts[max(inexact or movable, key=lambda key: (exact[key] - parts[key]) * step)] += step
    return parts


def _flow(parts: list[tuple[Outcome, Mass]], emitted: Decimal) -> Flow:
    """The columns before the last, fitted to the emission that is printed in it."""
    uncleaned = organised = to_cleaning = caught = utilised = 0.0
    for outcome, mass in parts:
        weight = _weight(mass.code)
        own = weight * max(mass.emitted - (mass.to_cleaning - mass.caught), 0)
        uncleaned += own
        organised += own * is_organised(outcome.exit_of(mass))
        to_cleaning += weight * mass.to_cleaning
        caught += weight * mass.caught
        utilised += weight * mass.utilised
    direct = min(_t(uncleaned), emitted) if to_cleaning else emitted
    cleaned = max(_t(to_cleaning), emitted - direct)
    kept = direct + cleaned - emitted
    piped = direct if uncleaned and organised == uncleaned else min(_t(organised), direct)
    return Flow(
        direct, piped, cleaned, kept, kept if 0 < caught == utilised else min(_t(utilised), kept), emitted
    )


def _sum(flows: Iterable[Flow]) -> Flow:
    return Flow(*(sum(column, Decimal(0)) for column in zip(*flows, strict=True)))


def _normed_pairs(ledger: Ledger, year: int) -> dict[int, list[Pair]]:
    """A source with any ВСВ stands in row 303. Rows 302 and 303 count the substances that have a norm."""
    limits = {pair: limit for pair, limit in ledger.limits(year).pairs.items() if pair[1] not in LEFT_OUT}
    temporary = {source for (source, _), limit in limits.items() if limit.temporary}
    return {
        302: [pair for pair in limits if pair[0] not in temporary],
        303: [pair for pair in limits if pair[0] in temporary],
    }


def _normed_masses(ledger: Ledger, year: int) -> dict[int, Decimal]:
    masses = ledger.actual(year).by_pair
    return {
        row: _weighted((pair[1], masses[pair]) for pair in pairs if pair in masses)
        for row, pairs in _normed_pairs(ledger, year).items()
    }


def _sources(ledger: Ledger, year: int, numbers: set[str], emitted: Decimal) -> dict[int, Sources]:
    limits, exact = ledger.limits(year).pairs, _normed_masses(ledger, year)
    masses = _fitted(exact, min(emitted, rounded(exact[302], 3) + rounded(exact[303], 3)))

    def line(own: set[str], permitted: Decimal | None, mass: Decimal) -> Sources:
        return Sources(len(own), sum(is_organised(source) for source in own), permitted, mass)

    parts = {}
    for row, pairs in _normed_pairs(ledger, year).items():
        permitted = _t(sum(_weight(pair[1]) * limits[pair].allowed for pair in pairs))
        parts[row] = line({source for source, _ in pairs}, permitted, masses[row])
    whole = sum((part.permitted or Decimal(0) for part in parts.values()), Decimal(0)) if limits else None
    return {301: line(numbers | {source for source, _ in limits}, whole, emitted), **parts}
