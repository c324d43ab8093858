"""Actual emissions: against the norms, by period, and beside other years."""

from collections.abc import Callable, Container, Sequence
from decimal import Decimal

from apps.common.numbers import significant
from apps.documents.model import Cell, Column, Group, Row, Table, Total, Value
from apps.methods.core.sheet import missing_text
from apps.reporting.comparison import SourceStanding, Standing, standings
from apps.reporting.ledger import Figures, Ledger, Year, tonnes
from apps.reporting.records import QUARTERS, Outcome

NO_DATA = "нет данных"
PARTIAL = "* Выброс известен не по всему оборудованию: выброс не меньше указанного."
SUBSTANCE = [Column("Код"), Column("Вещество", 4)]
EARLIER_YEARS = 5


def mass_column(*header: str) -> Column:
    return Column(header, format="t_year", align="right")


def marked_name(ledger: Ledger, code: str, lacking: Container[str]) -> str:
    """The substance's name, with the star of `PARTIAL` if a part of its mass is not known."""
    name = ledger.substance(code).name
    return f"{name} *" if code in lacking else name


def comparison_table(ledger: Ledger, year: int) -> Table:
    actual, (permanent, temporary) = ledger.actual(year), ledger.terms
    pace = not actual.entered
    columns = [
        *SUBSTANCE,
        mass_column("Выброшено, т"),
        mass_column("Норматив, т/год", permanent),
        mass_column("Норматив, т/год", temporary),
        Column("Доля норматива, %", format=1),
        *[mass_column("Ожидается за год, т")] * pace,
        Column("Оценка", 2),
        Column("Источники сверх своего норматива", 2),
    ]
    rows = [
        [
            one.code,
            one.name,
            NO_DATA if one.emitted is None else one.emitted,
            one.permanent,
            one.allowed if one.temporary else None,
            None if one.used is None else 100 * one.used,
            *[one.projected] * pace,
            one.text,
            culprits_text(one),
        ]
        for one in standings(ledger, year)
    ]
    note = " ".join(filter(None, ledger.notes(year)))
    return Table(f"Выбросы за {year} год и нормативы", columns, rows, sheet="Факт и нормативы", note=note)


def culprits_text(one: Standing, most: int = 8) -> str:
    names = [source.source if source.over else f"{source.source} (ожидается)" for source in one.culprits]
    return ", ".join(names[:most]) + (f" и ещё {len(names) - most}" if len(names) > most else "")


def excess_text(one: Standing, most: int = 8) -> str:
    """Each source that is over its norm with its own figures, since the site's may be well within theirs."""
    over, parts = [source for source in one.culprits if source.over], []
    for source in over[:most]:
        emitted, allowed, above = (
            significant(float(t or 0), 7) for t in (source.emitted, source.allowed, source.above)
        )
        causes = f" ({', '.join(source.causes)})" if source.causes else ""
        figures = f"{emitted} т при нормативе {allowed} т, сверх норматива {above} т"
        parts.append(f"источник {source.source} — {figures}{causes}")
    return "; ".join(parts) + (f" и ещё {len(over) - most}" if len(over) > most else "")


def sources_table(ledger: Ledger, year: int) -> Table:
    permanent, temporary = ledger.terms
    columns = [
        Column("Источник"),
        Column("Код"),
        mass_column("Выброшено, т"),
        mass_column("Норматив, т/год", permanent),
        mass_column("Норматив, т/год", temporary),
        mass_column("Сверх норматива, т"),
        mass_column("Ожидается за год, т"),
        Column("Оценка", 2),
    ]
    lacking = ledger.actual(year).lacking_pairs
    rows: list[Row] = []
    for one in standings(ledger, year):
        rows.append(Group(f"{one.code} {one.name}"))
        for source in one.sources:
            judged = one.allowed is not None
            rows.append(
                [
                    source.source,
                    one.code,
                    NO_DATA if source.emitted is None else source.emitted,
                    source.permanent if judged else None,
                    source.allowed if judged and source.temporary else None,
                    source.above if judged and source.over else None,
                    source.projected,
                    _source_verdict(source, judged, (source.source, one.code) in lacking),
                ]
            )
    caption = f"Выбросы за {year} год по источникам"
    return Table(caption, columns, rows, sheet="По источникам", note=ledger.actual(year).gaps)


def _source_verdict(source: SourceStanding, judged: bool, incomplete: bool) -> str:
    words = []
    if judged and source.over:
        words.append("превышен" if source.allowed else "выброс без норматива")
        words += source.causes
    elif judged and source.heading:
        words.append("будет превышен")
    return "; ".join(words + ["данные неполные"] * incomplete)


def quarters_table(ledger: Ledger, year: int) -> Table:
    actual = ledger.actual(year)
    given = {period.span.quarter: period for period in actual.periods}
    parts = [(QUARTERS[q], given.get(q)) for q in ((0,) if 0 in given else (1, 2, 3, 4))]
    caption = f"Выбросы за {year} год по кварталам, т"
    return _side_by_side(ledger, caption, "По кварталам", [*parts, ("С начала года", actual)])


def years_table(ledger: Ledger, year: int) -> Table | None:
    """None when there is neither an earlier year nor a plan to compare with."""
    earlier = [ledger.actual(other) for other in ledger.years if other < year][-EARLIER_YEARS:]
    plan = ledger.planned(year)
    if not earlier and not plan.periods:
        return None
    parts = [(_year_title(one, "факт"), one) for one in (*earlier, ledger.actual(year))]
    parts += [(_year_title(plan, "план"), plan)] if plan.periods else []
    return _side_by_side(ledger, f"Выбросы за {year} год, прошлые годы и план, т", "Годы и план", parts)


def _year_title(year: Year, kind: str) -> str:
    quarters = ", ".join(QUARTERS[period.span.quarter].split()[0] for period in year.periods)
    return f"{year.year}, {kind}" + (f" ({quarters} кв.)" if 0 < year.share < 1 else "")


def _side_by_side(
    ledger: Ledger, caption: str, sheet: str, parts: Sequence[tuple[str, Figures | Year | None]]
) -> Table:
    known = [part for _, part in parts if part]

    def cell(part: Figures | Year | None, code: str) -> Value:
        if part is None or (isinstance(part, Year) and not part.periods):
            return NO_DATA
        if code not in part.by_code:
            return NO_DATA if code in part.lacking else "—"
        return tonnes(float(part.by_code[code]))

    rows: list[Row] = []
    for code in sorted({code for part in known for code in (*part.by_code, *part.lacking)}):
        star = " *" * any(code in part.lacking and code in part.by_code for part in known)
        rows.append([code, ledger.substance(code).name + star, *(cell(part, code) for _, part in parts)])
    note = PARTIAL if any(part.lacking & part.by_code.keys() for part in known) else ""
    return Table(
        caption, [*SUBSTANCE, *(mass_column(title) for title, _ in parts)], rows, sheet=sheet, note=note
    )


def period_table(ledger: Ledger, period: Figures) -> Table:
    return _side_by_side(ledger, f"Выбросы: {period.span}", "Выбросы", [("Выброс за период, т", period)])


def outcomes_table(period: Figures, link: Callable[[Outcome], str]) -> Table:
    """Each piece of equipment with its masses; what is not known comes first."""
    columns = [
        Column("Источник"),
        Column("Оборудование", 4),
        Column("Код"),
        mass_column("Выброс за период, т"),
    ]
    rows: list[Row] = []
    for one in sorted(period.outcomes, key=lambda one: one.known):
        head: list[Cell | Value] = [one.source, Cell(one.name, href=link(one))]
        gaps = {missing_text(gap.code, gap.cause): gap.code for gap in one.missing}
        remarks = [warning for warning in one.warnings if warning not in gaps]
        for mass in one.masses:
            if mass.source:
                remarks.append(f"Через местный отсос: учтено в источнике {mass.source}.")
            rows.append([*head, mass.code, mass.emitted, " ".join(remarks)])
            head, remarks = ["", ""], []
        for text, code in gaps.items():
            rows.append([*head, code, NO_DATA, text])
            head = ["", ""]
        if not one.masses and not gaps:
            rows.append([*head, "", 0 if one.known else NO_DATA, status_text(one)])
    return Table(f"Выбросы по оборудованию: {period.span}", [*columns, Column("Замечания", 4)], rows)


def status_text(one: Outcome) -> str:
    if one.status == "idle":
        return "аварии не было" if one.accident else "не работало"
    if one.missing:
        return f"рассчитано без вещества {', '.join(gap.code for gap in one.missing)}"
    return {"done": "рассчитано", "missing": "не хватает данных", "refused": "ошибка в данных"}[one.status]


def enterprise_table(sites: Sequence[tuple[str, Ledger]], year: int) -> Table:
    named = [(name, standings(ledger, year), ledger.actual(year).complete) for name, ledger in sites]
    return summed_table(named, year)


def summed_table(sites: Sequence[tuple[str, Sequence[Standing], bool]], year: int) -> Table:
    """Each site comes as its name, its standings, and whether its year is complete.

    A norm binds its own site, so no excess is set against another's reserve.
    """
    by_code: dict[str, list[tuple[str, Standing]]] = {}
    for name, site_standings, _ in sites:
        for one in site_standings:
            by_code.setdefault(one.code, []).append((name, one))
    rows: list[Row] = []
    whole = Decimal(0)
    for code, found in sorted(by_code.items()):
        emitted = [one.emitted for _, one in found if one.emitted is not None]
        allowed = [one.allowed for _, one in found if one.allowed is not None]
        whole += sum(emitted)
        rows.append(
            [
                code,
                found[0][1].name,
                sum(emitted) if emitted else NO_DATA,
                sum(allowed) if allowed else None,
                "; ".join(name for name, one in found if one.exceeded),
            ]
        )
    columns = [
        *SUBSTANCE,
        mass_column("Выброшено, т"),
        mass_column("Разрешено, т/год"),
        Column("Объекты с превышением", 3),
    ]
    partial = [name for name, _, complete in sites if not complete]
    note = f"Данные за год неполные: {'; '.join(partial)}." if partial else ""
    rows += [Total([Cell("Всего", span=2), whole])] if rows else []
    return Table(f"Выбросы предприятия за {year} год", columns, rows, note=note)
