"""A permit's norms, and how a correction changes them."""

from collections.abc import Mapping, Sequence

from apps.documents.model import Column, Row, Table
from apps.reference.records import Substance
from apps.reporting.paper_norms import NormChange, paper_rows
from apps.reporting.records import PermitNorms
from apps.reporting.tables.actuals import SUBSTANCE, mass_column
from apps.runs.labels import CONTROL_METHODS


def substance_name(substances: Mapping[str, Substance], code: str) -> str:
    return substances[code].name if code in substances else ""


def paper_table(norms: PermitNorms, substances: Mapping[str, Substance], terms: tuple[str, str]) -> Table:
    """`read_permit_table` reads it back, so it can be corrected in a spreadsheet."""
    rows: list[Row] = []
    for row in paper_rows(norms):
        method = CONTROL_METHODS["calculation" if row.by_calculation else "instrumental"]
        rows.append(
            [
                row.source,
                row.code,
                substance_name(substances, row.code),
                str(row.first_year),
                str(row.last_year),
                row.g_s,
                row.t_year,
                terms[row.temporary],
                row.permissible_t_year,
                row.times_a_year,
                method if row.times_a_year else "",
            ]
        )
    columns = [
        Column("Источник"),
        *SUBSTANCE,
        Column("С года"),
        Column("По год"),
        Column("Норматив, г/с", format="g_s", align="right"),
        mass_column("Норматив, т/год"),
        Column("Вид норматива"),
        mass_column(f"{terms[0]} при {terms[1]}, т/год"),
        Column("Контроль, раз в год", format="exact"),
        Column("Способ контроля"),
    ]
    return Table("Нормативы разрешения", columns, rows)


def changes_table(changes: Sequence[NormChange], substances: Mapping[str, Substance], *heads: str) -> Table:
    """`heads` name the two states that are compared."""
    rows: list[Row] = [
        [one.source, one.code, substance_name(substances, one.code), one.before, one.after] for one in changes
    ]
    columns = [Column("Источник"), *SUBSTANCE, *(Column(head, 4) for head in heads)]
    return Table("Изменения нормативов", columns, rows)
