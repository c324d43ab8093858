"""The workbooks of a year."""

from collections.abc import Iterable

from apps.documents.model import Table
from apps.documents.xlsx import tables_xlsx
from apps.reporting.ledger import Ledger
from apps.reporting.tables import actuals, fee
from apps.reporting.tables.form_2tp import form_tables, heading_table, rows_table


def form_workbook(ledger: Ledger, year: int) -> bytes:
    return tables_xlsx(
        _form(ledger, year), title=f"2-ТП (воздух) за {year} год", author=ledger.enterprise.name
    )


def year_workbook(ledger: Ledger, year: int, more: Iterable[Table] = ()) -> bytes:
    """Actuals against norms, form 2-ТП, the fee, then `more`. Raises InputError for a year with no data."""
    form, forecast = _form(ledger, year), fee.forecast_table(ledger, year)
    tables = [
        actuals.comparison_table(ledger, year),
        actuals.sources_table(ledger, year),
        actuals.quarters_table(ledger, year),
        actuals.years_table(ledger, year),
        *form,
        fee.summary_table(ledger, year),
        fee.charges_table(ledger, year),
        forecast if forecast.rows else None,
        *more,
    ]
    return tables_xlsx(filter(None, tables), title=f"Отчёт за {year} год", author=ledger.enterprise.name)


def _form(ledger: Ledger, year: int) -> list[Table]:
    return [*form_tables(ledger, year).values(), heading_table(ledger, year), rows_table(ledger, year)]
