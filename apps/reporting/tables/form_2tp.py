"""Form 2-ТП (воздух) as tables and as a document."""

from decimal import Decimal

from apps.common.text import UNCHECKED
from apps.documents.grid import format_number
from apps.documents.model import (
    Block,
    Cell,
    Column,
    Document,
    Note,
    Paragraph,
    Row,
    Section,
    Signature,
    Signatures,
    Table,
)
from apps.reporting.form_2tp import ITEMISED, LEFT_OUT, Form, form_2tp, row_of, unreported_measures
from apps.reporting.ledger import Ledger
from apps.reporting.tables.actuals import NO_DATA, PARTIAL, marked_name

SHEET = "2-ТП"
ROWS = {
    101: ("0001", "Всего (102 + 103)"),
    102: ("0002", "в том числе: твёрдые"),
    103: ("0004", "газообразные и жидкие (104–109)"),
    104: ("0330", "из них: диоксид серы"),
    105: ("0337", "оксид углерода"),
    106: ("0012", "оксиды азота (в пересчёте на NO2)"),
    107: ("0401", "углеводороды (без летучих органических соединений)"),
    108: ("0006", "летучие органические соединения (ЛОС)"),
    109: ("0005", "прочие газообразные и жидкие"),
    501: ("0002", "Твёрдые вещества"),
    502: ("0330", "Диоксид серы"),
    503: ("0337", "Оксид углерода"),
    504: ("0012", "Оксиды азота (в пересчёте на NO2)"),
    505: ("0007", "Углеводороды с учётом ЛОС (исключая метан)"),
}
LEAD = [Column("№ строки", 0.7), Column("Код вещества", 0.9), Column("Загрязняющие вещества", 3.5)]
EDITION = (
    "Форма по приказу Росстата от 08.11.2018 № 661, ОКУД 0609012; расположение граф и правила заполнения "
    "не сверены с официальным текстом. Отчёт подают в Росприроднадзор в электронном виде до 22 января."
)


def form_tables(ledger: Ledger, year: int) -> dict[str, Table]:
    """Sections 1 to 5, which share one sheet of a workbook."""
    form = form_2tp(ledger, year)
    sections = [
        _flows(form, ledger.actual(year).gaps),
        _specific(form, ledger, ledger.actual(year).lacking),
        _sources(form, ledger, year),
        _measures(form, ledger, year),
        _burning(form),
    ]
    return {f"section{number}": table for number, table in enumerate(sections, 1)}


def heading_table(ledger: Ledger, year: int) -> Table:
    rows = [[name, value] for name, value in _details(ledger, year)]
    note = " ".join(filter(None, [ledger.actual(year).gaps, EDITION]))
    columns = [Column("Сведения", 2), Column("Значение", 4)]
    return Table("Форма № 2-ТП (воздух): титульные сведения", columns, rows, sheet="Титул", note=note)


def rows_table(ledger: Ledger, year: int) -> Table:
    """Where each substance went, since the form itself shows only sums."""
    actual = ledger.actual(year)
    rows: list[Row] = [
        [
            code,
            marked_name(ledger, code, actual.lacking),
            plain_figure(actual.by_code[code]) if code in actual.by_code else NO_DATA,
            "не учитывается" if code in LEFT_OUT else str(row_of(ledger.substance(code))),
        ]
        for code in sorted({*actual.by_code, *actual.lacking})
    ]
    columns = [
        Column("Код"),
        Column("Вещество", 4),
        Column("Выброшено, т", format="t_year"),
        Column("Строка"),
    ]
    note = (
        "Твёрдые вещества, ЛОС и углеводороды определены по справочнику, а где он этого не указывает — по "
        f"коду вещества ({UNCHECKED}). Диоксид углерода и озон в форму не входят."
    )
    if actual.lacking:
        note += f" {PARTIAL}"
    return Table("Вещества в строках раздела 1", columns, rows, sheet="Вещества по строкам", note=note)


def form_document(ledger: Ledger, year: int) -> Document:
    gaps = ledger.actual(year).gaps
    blocks: list[Block] = [
        *(Paragraph(f"{name}: {value or '________________'}") for name, value in _details(ledger, year)),
        *([Paragraph("Предварительный отчёт: данные за год неполные.", bold=True)] if gaps else []),
        *form_tables(ledger, year).values(),
        Note(EDITION),
        Signatures([Signature("Должностное лицо, ответственное за предоставление данных")]),
    ]
    title = f"Форма № 2-ТП (воздух). Сведения об охране атмосферного воздуха за {year} год"
    return Document(title, [Section("form", title, blocks, landscape=True)], author=ledger.enterprise.name)


def plain_figure(value: Decimal | float, places: int = 6) -> Cell:
    """For copying into the portal: no power of ten, but as many more decimals as show three digits."""
    while "e" in format_number(value, places):
        places = max(places + 1, 5)
    return Cell(value, places)


def plain_text(value: Decimal | float, places: int = 6) -> str:
    return format_number(value, plain_figure(value, places).format or places)


def _details(ledger: Ledger, year: int) -> list[tuple[str, str]]:
    enterprise, site = ledger.enterprise, ledger.site
    return [
        ("Отчётный год", str(year)),
        ("Организация", enterprise.name),
        ("Адрес", enterprise.address),
        ("ОКПО", enterprise.okpo),
        ("ИНН", enterprise.inn),
        ("ОГРН", enterprise.ogrn),
        ("Объект", site.name),
        ("Код объекта ОНВ", site.code),
        ("ОКТМО", site.oktmo),
        ("ОКВЭД", site.okved),
    ]


def _tonnes(*header: str) -> Column:
    return Column(header, 1.3, format=3)


def _section(caption: str, columns: list[Column], rows: list[Row], labels: str, note: str = "") -> Table:
    return Table(
        caption, columns, rows, sheet=SHEET, exact_sheet=True, column_numbers=labels.split(), note=note
    )


def _flows(form: Form, gaps: str) -> Table:
    columns = [
        *LEAD,
        _tonnes("Выбрасывается без очистки", "всего"),
        _tonnes("Выбрасывается без очистки", "в том числе от организованных источников"),
        _tonnes("Поступило на очистные сооружения"),
        _tonnes("Уловлено и обезврежено", "всего"),
        _tonnes("Уловлено и обезврежено", "из них утилизировано"),
        _tonnes("Всего выброшено в атмосферу"),
    ]
    return _section(
        "Раздел 1. Выбросы загрязняющих веществ в атмосферу, их очистка и утилизация, т",
        columns,
        [[str(row), *ROWS[row], *flow] for row, flow in form.flows.items()],
        "А 1 Б 2 3 4 5 6 7",
        f"{gaps} Оксиды азота равны NO2 + 1,53 · NO, метан стоит в строке 107 ({UNCHECKED}).".strip(),
    )


def _specific(form: Form, ledger: Ledger, lacking: set[str]) -> Table:
    """A substance of which no mass is known keeps its row, so that it does not read as not emitted."""
    unknown = {
        code for code in lacking if code not in LEFT_OUT and row_of(ledger.substance(code)) in ITEMISED
    }
    rows: list[Row] = [
        [str(row), code, marked_name(ledger, code, lacking), form.specific.get(code, NO_DATA)]
        for row, code in enumerate(sorted({*form.specific, *unknown}), 201)
    ]
    notes = [
        "Сумма раздела равна сумме строк 102, 107, 108 и 109 в графе 7; ради этого отдельные массы округлены "
        "на 0,001 т в другую сторону. Каждое вещество дано под своим кодом. Перечня веществ этого раздела в "
        "программе нет: те, которых в нём не окажется, при подаче отчёта сложите под кодом 8888."
    ]
    if form.traces:
        traces = "; ".join(f"{code} — {plain_text(mass)} т" for code, mass in form.traces.items())
        notes.append(f"До нуля округлён выброс меньше килограмма: {traces}.")
    if unknown:
        notes.append(PARTIAL)
    return _section(
        "Раздел 2. Выбросы в атмосферу специфических загрязняющих веществ, т",
        [*LEAD, _tonnes("Выброшено за отчётный год")],
        rows,
        "А 1 Б 2",
        " ".join(notes),
    )


def _sources(form: Form, ledger: Ledger, year: int) -> Table:
    permanent, temporary = ledger.terms
    names = {
        301: "Всего",
        302: f"в том числе с установленными {permanent}",
        303: f"с установленными {temporary}",
    }
    columns = [
        LEAD[0],
        Column("Источники", 3.5),
        Column(("Количество источников", "всего"), format="integer"),
        Column(("Количество источников", "из них организованных"), format="integer"),
        _tonnes("Разрешённый выброс, т"),
        _tonnes("Фактически выброшено, т"),
    ]
    note = (
        f"Источник, у которого есть хотя бы один {temporary}, учтён в строке 303. В строках 302 и 303 — "
        "только вещества с нормативом. Оксиды азота везде пересчитаны на NO2."
    )
    return _section(
        "Раздел 3. Источники загрязнения атмосферы",
        columns,
        [[str(row), names[row], *figures] for row, figures in form.sources.items()],
        "А Б 1 2 3 4",
        " ".join([note, *ledger.limits(year).notes]),
    )


def _measures(form: Form, ledger: Ledger, year: int) -> Table:
    columns = [
        LEAD[0],
        Column("Производство и оборудование", 2),
        Column("Мероприятие", 3),
        Column("Группа"),
        Column("Выполнение", 1.2),
        Column(("Затраты, тыс. руб.", "за отчётный год"), format=1),
        Column(("Затраты, тыс. руб.", "за прошлый год"), format=1),
        _tonnes("Снижение выбросов, т", "ожидаемое"),
        _tonnes("Снижение выбросов, т", "фактическое"),
    ]
    unreported = unreported_measures(ledger, year)
    states = ["выполнено" if one.done else "не выполнено" for one in form.measures]
    states += ["нет данных"] * len(unreported)
    rows: list[Row] = [
        [
            str(row),
            one.production,
            one.name,
            one.group,
            state,
            one.spent_thousand_rub,
            one.spent_before_thousand_rub,
            one.expected_cut_t,
            one.actual_cut_t,
        ]
        for row, (one, state) in enumerate(zip([*form.measures, *unreported], states, strict=True), 401)
    ]
    return _section(
        "Раздел 4. Выполнение мероприятий по уменьшению выбросов",
        columns,
        rows or [["401", "—", "Мероприятий не было"]],
        "А Б В 1 2 3 4 5 6",
        "«Нет данных» — мероприятие есть в плане, но его выполнение не отмечено." if unreported else "",
    )


def _burning(form: Form) -> Table:
    return _section(
        "Раздел 5. Выбросы от отдельных групп источников загрязнения, т",
        [
            *LEAD,
            _tonnes("От сжигания топлива для выработки электро- и теплоэнергии"),
            _tonnes("От технологических и других процессов"),
        ],
        [[str(row), *ROWS[row], *parts] for row, parts in form.burning.items()],
        "А 1 Б 2 3",
    )
