"""The figures of a year's overview. They are stored, since a large site takes a second to read."""

from dataclasses import replace
from decimal import Decimal

from apps.accounts.models import User
from apps.common.text import plural, short_list
from apps.common.validation import Record
from apps.documents.model import Table
from apps.inventory.models import Site
from apps.reporting.comparison import exceeded_by
from apps.reporting.derived import SiteStore
from apps.reporting.ledger import Figures, Ledger
from apps.reporting.limits import PermitTerm
from apps.reporting.records import Span
from apps.reporting.stored import ledger_of
from apps.reporting.summaries import periods_seen_by
from apps.reporting.tables import actuals
from apps.reporting.views.chart import chart_html


class PeriodState(Record):
    span: Span
    text: str
    incomplete: bool


class YearFigures(Record):
    periods: list[PeriodState]
    permits: list[PermitTerm]
    plan_over: list[str]  # the substances, each as its code and name
    notes: list[str] = []
    chart: str = ""  # HTML
    tables: dict[str, Table] = {}


def year_figures(user: User, site: Site, year: int) -> YearFigures:
    name = f"overview {year} of {periods_seen_by(user, site)}"
    return SiteStore(site).get(name, YearFigures, lambda _: _computed(ledger_of(user, site), year))


def period_state(figures: Figures) -> str:
    if figures.unknown:
        return f"нет данных по {plural(len(figures.unknown), 'единице', 'единицам', 'единицам')} оборудования"
    state = "закрыт" if figures.closed else "данные внесены, не закрыт"
    if figures.omitted:
        return f"{state}; не рассчитано вещество {short_list(sorted(code for _, code in figures.omitted), 5)}"
    return state


def _tables(ledger: Ledger, year: int) -> dict[str, Table]:
    tables = {}
    if ledger.actual(year).periods:
        tables["norms"] = replace(actuals.comparison_table(ledger, year), note="")
        tables["quarters"] = actuals.quarters_table(ledger, year)
    if years := actuals.years_table(ledger, year):
        tables["years"] = years
    return tables


def _computed(ledger: Ledger, year: int) -> YearFigures:
    plan, limits = ledger.planned(year).periods, ledger.limits(year)
    figures = YearFigures(
        periods=[
            PeriodState(span=period.span, text=period_state(period), incomplete=bool(period.unknown))
            for period in ledger.periods
            if period.span.year == year
        ],
        permits=[PermitTerm(permit.number, permit.start, permit.end) for permit in limits.permits],
        plan_over=[f"{one.code} {one.name}" for one in exceeded_by(ledger, plan[-1].span)] if plan else [],
        tables={name: _without_decimals(table) for name, table in _tables(ledger, year).items()},
    )
    if ledger.actual(year).periods:
        figures.notes = ledger.notes(year)
        figures.chart = chart_html(ledger, year).strip()
    return figures


def _without_decimals(table: Table) -> Table:
    """JSON would turn them into texts. A float holds every digit of a mass that is printed to the gram."""
    rows = [
        [float(cell) if isinstance(cell, Decimal) else cell for cell in row] if isinstance(row, list) else row
        for row in table.rows
    ]
    return replace(table, rows=rows)
