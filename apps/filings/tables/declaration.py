"""The fee declaration as tables: its head, section 1 and the summary rows."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from apps.common.text import UNCHECKED
from apps.documents.model import Cell, Column, Document, Group, Row, Table, Total, Value
from apps.filings.books import SiteBooks
from apps.filings.declaration import BANDS, NO_RUBLES, Declaration, DeclaredLine, declaration_of, fee_by_band
from apps.filings.tables.parts import (
    BLANK,
    DASH,
    particulars,
    particulars_table,
    permits_text,
    signed_document,
)
from apps.reporting.fee import year_fee
from apps.reporting.tables.actuals import NO_DATA, PARTIAL
from apps.reporting.tables.fee import NO_RATE, fee_warnings, money_column, own_rates_note, rubles
from apps.reporting.tables.form_2tp import plain_figure

SHEET = "Декларация"
BUDGET_CODE = "04811201010016000120"  # КБК of the fee for stationary sources
FIRST_YEAR_OF_182 = 2026


def declaration_title(year: int) -> str:
    return f"Декларация о плате за {year} год: выбросы стационарных источников"


def edition(year: int) -> str:
    order = "№ 182 от 01.04.2026" if year >= FIRST_YEAR_OF_182 else "№ 1043 в редакции приказа № 241"
    return (
        f"Форма по приказу Минприроды {order}; расположение граф и номера строк взяты из сторонней программы "
        f"({UNCHECKED}). Это данные для переноса в личный кабинет природопользователя. Сбросов, отходов и "
        "разделов 2 и 3 (попутный нефтяной газ) здесь нет: все источники, включая факелы, стоят в разделе 1."
    )


def declaration_warnings(books: SiteBooks, year: int) -> list[str]:
    found = fee_warnings(books.ledger, year)
    if not books.ledger.site.oktmo:
        found.append("Не указан ОКТМО: внесите его в сведения об объекте.")
    return found


def declaration_tables(books: SiteBooks, year: int) -> dict[str, Table]:
    """Raises InputError if the year has no actual data."""
    declaration = declaration_of(books, year)
    tables = {
        "head": _head(declaration),
        "section1": _section_one(books, declaration),
        "offsets": _offsets(declaration),
        "summary": _summary(declaration),
    }
    return {name: table for name, table in tables.items() if table.rows}


def declaration_sheet(books: SiteBooks, year: int) -> list[Table]:
    tables = declaration_tables(books, year)
    note = " ".join(
        filter(None, [_preliminary(books, year), *declaration_warnings(books, year), edition(year)])
    )
    tables["head"] = replace(tables["head"], caption=declaration_title(year), note=note)
    return [replace(table, sheet=SHEET, exact_sheet=True) for table in tables.values()]


def declaration_document(books: SiteBooks, year: int) -> Document:
    tables = declaration_tables(books, year)
    note = " ".join([*declaration_warnings(books, year), edition(year)])
    tables["head"] = replace(tables["head"], note=note)
    title, enterprise = declaration_title(year), books.ledger.enterprise
    return signed_document(title, enterprise, tables.values(), _preliminary(books, year))


def _preliminary(books: SiteBooks, year: int) -> str:
    if books.ledger.actual(year).gaps or year_fee(books.ledger, year).unrated:
        return "Декларация предварительная: плата исчислена не по всем выбросам года."
    return ""


def _head(declaration: Declaration) -> Table:
    ledger, year = declaration.ledger, declaration.year
    details = [
        ("Отчётный год", str(year)),
        *particulars(ledger.enterprise, ledger.site),
        ("Разрешение", permits_text(ledger.limits(year).permits) or "нет"),
    ]
    return particulars_table("Плательщик и объект", details)


def _section_one(books: SiteBooks, declaration: Declaration) -> Table:
    ledger, year = declaration.ledger, declaration.year
    lacking, rows = ledger.actual(year).lacking_pairs, list[Row]()
    for source, group in groupby(declaration.lines, lambda line: line.source):
        lines = list(group)
        title = f"Источник № {source} {books.source(source).name}".strip()
        rows.append(Group(f"{title}, ОКТМО {ledger.site.oktmo or BLANK}"))
        for number, line in enumerate(lines, 1):
            star = " *" if (source, line.code) in lacking else ""
            rows.append(
                [str(number), f"{line.code} {ledger.substance(line.code).name}{star}", *_figures(line)]
            )
        rows.append(_total(f"Итого по источнику № {source}", lines))
    rows.append(_total("Всего по всем стационарным источникам", declaration.lines))
    reduced = {offset.code for offset in declaration.offsets}
    rows.append(
        _total(
            "в том числе по веществам, плата за которые уменьшается на затраты на мероприятия",
            [line for line in declaration.lines if line.code in reduced],
        )
    )
    notes = [
        "Графа 15 = 6 × 9 × 10 × 13 × 14; 16 = 7 × 9 × 11 × 13 × 14; 17 = 8 × 9 × 12 × 13 × 14; "
        "18 = 15 + 16 + 17. Прочерк в графе 3: вещество не нормируется, и весь его выброс стоит в графе 6. "
        "В графе 4 дан весь ВРВ, а не его превышение над НДВ.",
        own_rates_note(books.ledger, year),
        PARTIAL if lacking else "",
    ]
    if any(extra.year in (None, year) for extra in ledger.coefficients):
        notes.append(
            "Дополнительный коэффициент со словом «индексация» или «Кинд» в названии стоит в графе 14, "
            "заданный для одной части выброса — в графах 10–12, остальные — в графе 13."
        )
    caption = "Раздел 1. Расчёт суммы платы за выбросы стационарными источниками"
    return Table(caption, _COLUMNS, rows, column_numbers=True, note=" ".join(filter(None, notes)))


_PARTS = ("в пределах НДВ, ТН", "в пределах ВРВ", "сверх НДВ, ТН, ВРВ")
_COLUMNS = [
    Column("№ п/п", 0.4),
    Column("Загрязняющее вещество", 4),
    *(Column(("Установленный выброс, т", name), align="right") for name in ("НДВ, ТН", "ВРВ")),
    *(Column(("Фактический выброс, т", name), align="right") for name in ("всего", *_PARTS)),
    Column("Ставка, руб./т", format="exact", align="right"),
    *(
        Column(("Коэффициенты", f"К_{{{name}}}"), 0.5, format="exact")
        for name in ("нд", "вр", "пр", "от", "инд")
    ),
    *(money_column("Сумма платы, руб.", name) for name in (*_PARTS, "всего")),
]


def _figures(line: DeclaredLine) -> list[Cell | Value]:
    """Columns 3 to 18."""
    cells: list[Cell | Value] = [DASH if mass is None else plain_figure(mass) for mass in line.permitted]
    if not line.charges:
        return [*cells, NO_DATA, *[None] * 12, NO_DATA]
    masses = [line.charges[band].mass if band in line.charges else Decimal(0) for band in BANDS]
    cells += [plain_figure(mass) for mass in (sum(masses), *masses)]
    cells.append(NO_RATE if line.rate is None else line.rate)
    cells += [*(line.factors[band] for band in BANDS), line.territory, line.indexation]
    if line.rate is None:
        return [*cells, None, None, None, NO_RATE]
    amounts = fee_by_band([line])
    return [*cells, *amounts, sum(amounts)]


def _total(title: str, lines: Sequence[DeclaredLine]) -> Total:
    amounts = fee_by_band(lines)
    return Total([Cell(title, span=14), *amounts, sum(amounts)])


def _offsets(declaration: Declaration) -> Table:
    rows: list[Row] = [
        [one.code, declaration.ledger.substance(one.code).name, one.fee, one.spent, one.taken]
        for one in declaration.offsets
    ]
    columns = [
        Column("Код"),
        Column("Вещество", 4),
        *(money_column(f"{name}, руб.") for name in ("Плата", "Затраты", "Принято к вычету")),
    ]
    note = (
        "Затраты уменьшают плату только за то вещество, выброс которого снижает мероприятие, и не больше чем "
        f"до нуля ({UNCHECKED})."
    )
    if left := sum(one.spent - one.taken for one in declaration.offsets):
        note += f" Не принято к вычету: {rubles(left)} На другой год остаток сам не переносится."
    return Table("Затраты на мероприятия по снижению выбросов", columns, rows, note=note)


def _summary(declaration: Declaration) -> Table:
    oktmo, paid = declaration.ledger.site.oktmo or BLANK, declaration.paid
    within, temporary, above = fee_by_band(declaration.lines)
    rows: list[Row] = [
        ["010", "Код по ОКТМО объекта", oktmo],
        ["021", "Плата за выбросы стационарными источниками (входит в строку 020)", declaration.fee],
        ["030", "Код бюджетной классификации", BUDGET_CODE],
        ["031", "Код по ОКТМО", oktmo],
        ["040", "Сумма платы, всего (041 + 042 + 043)", declaration.fee],
        ["041", "в пределах НДВ, ТН", within],
        ["042", "в пределах ВРВ", temporary],
        ["043", "сверх НДВ, ТН, ВРВ", above],
        ["151", "Затраты на мероприятия, принятые к вычету", declaration.deducted],
        ["161", "Сумма платы с учётом корректировки", declaration.payable],
        ["171", "Подлежит внесению в бюджет (040 − 151)", declaration.payable],
        ["181", "Зачтено из переплаты прошлых лет", paid["credit"]],
        ["191", "Внесено авансовых платежей, всего", declaration.advances],
        ["", "за I квартал", paid["advance_1"]],
        ["", "за II квартал", paid["advance_2"]],
        ["", "за III квартал", paid["advance_3"]],
        Total(["201", "Осталось внести (171 − 181 − 191)", max(declaration.balance, NO_RUBLES)]),
        ["211", "К возврату или зачёту", max(-declaration.balance, NO_RUBLES)],
    ]
    columns = [Column("Код строки", 0.7), Column("Показатель", 5), money_column("Значение; суммы в рублях")]
    note = f"Строка 161 принята равной строке 171 ({UNCHECKED})."
    return Table("Расчёт суммы платы, подлежащей внесению в бюджет", columns, rows, note=note)
