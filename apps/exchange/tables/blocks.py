"""Tables whose substances are not in a column: a small table under each source, or a block for each."""

import re
from collections.abc import Mapping

from apps.documents.reading import Cell, Sheet, text_of
from apps.documents.reading.headings import WORKSHOP_WORDS
from apps.documents.reading.words import is_blank, looks_numeric, spaced, squeezed
from apps.exchange.tables.codes import split_code
from apps.exchange.tables.columns import EMITTED, guess_columns, target_of
from apps.reference import catalogue
from apps.reference.records import Substance

InnerColumns = dict[
    str, tuple[int, str]
]  # by the field that it gives: the column, and the field with its unit
_LABEL = re.compile(
    r"(?:(?:наименование|код)(?: и (?:код|наименование))? )?(?:загрязняющ\w+ )?"
    r"(?:веществ[оа]|зв|примесь)\b[\s:–—-]*",
    re.IGNORECASE,
)
_NO_SUBSTANCE = re.compile(
    r"(?:не)?организованн|итог|всего|втомчисле|продолжение|окончание|таблица|примечани"
)


def inner_tables(sheet: Sheet, first_row: int, own: Mapping[str, int]) -> dict[int, InnerColumns]:
    """The rows of small tables of substances, each with its table's columns. A header's rows have none.

    `own` gives the columns of the sources' fields.
    """
    rows = [row for row in range(first_row, len(sheet.rows)) if any(sheet.rows[row])]
    headers = {row: header for row in rows if (header := _inner_header(sheet.rows[row]))}
    found: dict[int, InnerColumns] = {}
    columns: InnerColumns = {}
    covered: set[int] = set()
    for row, following in zip(rows, [*rows[1:], -1], strict=False):
        filled = {index for index, cell in enumerate(sheet.rows[row]) if not is_blank(cell)}
        if row in headers:
            columns, covered, found[row] = headers[row], filled, {}
        elif not columns:
            continue
        elif found.get(row - 1) == {} and not any(
            re.match(r"\(?\d", str(sheet.cell(row, i))) for i in filled
        ):
            covered, found[row] = covered | filled, {}  # the second row of the small table's header
        elif _is_substance_row(
            sheet, row, columns, following in headers, (filled - covered) & {*own.values()}
        ):
            found[row] = columns
    return found


def _inner_header(cells: list[Cell]) -> InnerColumns:
    texts = [cell for cell in cells if isinstance(cell, str)]
    if any(isinstance(cell, float) for cell in cells) or not any("/" in text for text in texts):
        return {}
    if any(map(looks_numeric, texts)):
        return {}
    columns: InnerColumns = {}
    for index, guess in enumerate(guess_columns([[text_of(cell)] if cell else [] for cell in cells])):
        name = "substance" if guess.field == "name" else guess.field
        if name == "?":
            return {}
        if name and target_of(name) in EMITTED:
            columns.setdefault(target_of(name), (index, name))
    return columns if "g_s" in columns and columns.keys() & {"code", "substance"} else {}


def _is_substance_row(
    sheet: Sheet, row: int, columns: InnerColumns, above_header: bool, beyond_header: set[int]
) -> bool:
    cells = {name: sheet.cell(row, index) for name, (index, _) in columns.items()}
    if names_substance(cells.get("code"), cells.get("substance"), catalogue.substances()):
        return True
    lead = text_of(cells.get("code") or cells.get("substance"))
    if above_header or beyond_header or _NO_SUBSTANCE.match(squeezed(lead)):
        return False
    return any(cells.get(name) is not None for name in ("g_s", "t_year")) or bool(split_code(lead)[0])


def names_substance(code: Cell, name: Cell, known: Mapping[str, Substance]) -> bool:
    """Whether the two cells are a substance's code and its name."""
    substance = known.get(split_code(text_of(code))[0])
    head = squeezed(text_of(name).partition(" (")[0])
    return substance is not None and len(head) > 3 and head in squeezed(substance.name)


def substance_blocks(sheet: Sheet, first_row: int, known: Mapping[str, Substance]) -> dict[int, str]:
    """The rows that open a substance's block, each with its text. Row -1 is a Word table's caption."""
    texts = {-1: sheet.caption} if sheet.caption else {}
    for row, cells in enumerate(sheet.rows):
        filled = [cell for cell in cells if not is_blank(cell)]
        if 0 < len(filled) <= 3 and (text := _block_text(filled)):
            texts[row] = text
    sure = {}
    for row, text in texts.items():
        rest = text[label.end() :] if (label := _LABEL.search(text)) and _is_label(text, label) else text
        code, name = split_code(rest)
        is_source = not label and (code not in known and (code < "0100" or "6000" < code < "7000"))
        if rest and (rest != text or (code and name and not is_source and not name.startswith("год"))):
            sure[row] = rest
    if sure:
        return sure
    # With no code or label anywhere, the blocks are headed by bare names.
    names = {squeezed(substance.name.partition(" (")[0]) for substance in known.values()}
    plain = {
        row: text
        for row, text in texts.items()
        if row >= first_row and not WORKSHOP_WORDS.search(spaced(text))
    }
    return plain if any(squeezed(text.partition(" (")[0]) in names for text in plain.values()) else {}


def _is_label(text: str, label: re.Match[str]) -> bool:
    return ":" in label[0] or (label.start() == 0 and bool(split_code(text[label.end() :])[0]))


def _block_text(filled: list[Cell]) -> str:
    """Nothing for a row that holds amounts. A code may stand in a cell of its own."""
    numbers = [text_of(cell) for cell in filled if looks_numeric(cell)]
    if (
        len(numbers) > 1
        or len(numbers) == len(filled)
        or any(not re.fullmatch(r"\d{3,4}", n) for n in numbers)
    ):
        return ""
    words = [text_of(cell) for cell in filled]
    if numbers and words[-1] == numbers[0] and not words[-2].endswith(":"):
        words[-1] = f"({numbers[0].zfill(4)})"
    text = " ".join(words)
    return "" if _NO_SUBSTANCE.match(squeezed(text)) else text
