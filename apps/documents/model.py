"""A document as data. It holds plain text and real numbers; the writers only lay it out."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Literal

Align = Literal["left", "center", "right"]
# An int is a fixed number of decimal places. "exact" keeps every digit of a typed value.
NumberFormat = Literal["g_s", "t_year", "share", "money", "significant", "integer", "exact"] | int
Value = str | int | float | Decimal | None

PORTRAIT_COLUMNS = 12


@dataclass(frozen=True, slots=True)
class Cell:
    """A value that differs from its column in some way."""

    value: Value
    format: NumberFormat | None = None
    _: KW_ONLY
    span: int = 1  # columns covered
    markup: bool = False  # the text has indices: Q_{н}, x^{2}
    href: str = ""  # a link, on web pages only
    align: Align | None = None


@dataclass(frozen=True)
class Column:
    """Neighbours whose header paths start alike, ("Выброс", "г/с") and ("Выброс", "т/год"), share a head."""

    header: str | tuple[str, ...]
    width: float = 1  # relative; print widens a column until its numbers fit
    _: KW_ONLY
    format: NumberFormat = "significant"
    align: Align | None = None  # by default numbers stand right and text left
    rotated: bool = False  # the last part of the header reads upwards
    markup: bool = False  # the cells have indices; headers always may

    @property
    def path(self) -> tuple[str, ...]:
        return (self.header,) if isinstance(self.header, str) else tuple(self.header)


@dataclass(frozen=True)
class Group:
    """A row with one title across the table."""

    text: str
    href: str = ""


@dataclass(frozen=True)
class Total:
    cells: Sequence[Cell | Value]


# A plain row is a list or tuple. A short row is filled up with empty cells.
Row = Sequence[Cell | Value] | Group | Total


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    _: KW_ONLY
    number: str = ""  # "2.1" gives «Таблица 2.1 — caption» and «Продолжение таблицы 2.1»
    sheet: str = ""  # a short name for its XLSX sheet
    exact_sheet: bool = False  # keep that very name; tables that ask for the same one share the sheet
    column_numbers: bool | Sequence[str] = False  # a row 1, 2, 3… under the header, or a form's own labels
    note: str = ""  # printed under the table
    compact: bool = False  # in small type even where there is room
    key: str = ""  # lets a text cite the table's number; never printed

    @property
    def title(self) -> str:
        return " — ".join(filter(None, [self.number and f"Таблица {self.number}", self.caption]))


@dataclass(frozen=True)
class Paragraph:
    text: str  # each line of it is a paragraph
    _: KW_ONLY
    markup: bool = False
    bold: bool = False


@dataclass(frozen=True)
class Note:
    """A remark in smaller type, set off by a rule."""

    text: str
    _: KW_ONLY
    markup: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    _: KW_ONLY
    markup: bool = False
    numbered: bool = False


@dataclass(frozen=True)
class Subheading:
    """A heading inside a section, absent from the contents."""

    text: str
    _: KW_ONLY
    minor: bool = False  # in the small type of compact formulas, above a few of them


@dataclass(frozen=True)
class Formula:
    """One step: «description [clause]», then «symbol = formula = substituted = value unit». All is markup."""

    description: str
    symbol: str = ""
    formula: str = ""
    substituted: str = ""
    value: str = ""
    unit: str = ""
    clause: str = ""
    footnote: str = ""
    compact: bool = False  # in small type, and on the line of its description where it fits

    @property
    def title(self) -> str:
        return f"{self.description} [{self.clause}]".strip() if self.clause else self.description

    @property
    def sides(self) -> list[str]:
        """All that stands before the value. Empty parts and repeats are left out."""
        parts = dict.fromkeys([self.symbol, self.formula, self.substituted])
        return [part for part in parts if part and part != self.value]

    @property
    def working(self) -> str:
        return " = ".join(self.sides)

    @property
    def result(self) -> str:
        return f"{self.value} {self.unit}".strip()


@dataclass(frozen=True)
class Figure:
    svg: str  # self-contained, with a viewBox
    caption: str = ""


@dataclass(frozen=True)
class FigurePair:
    left: Figure
    right: Figure


@dataclass(frozen=True)
class Scan:
    """A PDF, PNG or JPEG that passed `check_scan`. Each of its pages fills a page."""

    data: bytes
    caption: str = ""


@dataclass(frozen=True)
class Illustration:
    """A PNG, JPEG or PDF that passed `check_scan`, set within the text and never turned or blown up."""

    data: bytes
    caption: str = ""


@dataclass(frozen=True)
class Signature:
    position: str
    name: str = ""  # left blank, it is a line to fill in by hand


@dataclass(frozen=True)
class Signatures:
    lines: Sequence[Signature]


Block = (
    Paragraph
    | Note
    | Bullets
    | Subheading
    | Table
    | Formula
    | Figure
    | FigurePair
    | Illustration
    | Scan
    | Signatures
)


@dataclass(frozen=True)
class Section:
    """Sections form a flat list; `level` nests them in the contents and bookmarks."""

    key: str  # unique, and the same from print to print, so that rendered pages can be reused
    title: str
    blocks: Sequence[Block] = ()
    _: KW_ONLY
    number: str = ""  # "2.4" or "Приложение А"
    level: int = 1  # 1 to 3
    landscape: bool = False
    new_page: bool = False  # a change of orientation starts a page too
    in_contents: bool = True

    @property
    def heading(self) -> str:
        gap = ". " if self.title and self.number[:1].isalpha() and " " in self.number else " "
        return f"{self.number}{gap}{self.title}".strip()

    @property
    def depth(self) -> int:
        return min(max(self.level, 1), 3)

    @property
    def wide(self) -> bool:
        """Lies in landscape: by request, or because a table would not fit upright."""
        return self.landscape or any(
            isinstance(block, Table) and len(block.columns) > PORTRAIT_COLUMNS for block in self.blocks
        )

    def is_heading_note(self, index: int) -> bool:
        """A note right under a heading stays on a page with what follows, as the heading does."""
        under_heading = not index or isinstance(self.blocks[index - 1], Subheading)
        return under_heading and isinstance(self.blocks[index], Note) and index + 1 < len(self.blocks)


@dataclass(frozen=True)
class Approval:
    """A corner block of the title page, with blank lines for a signature and a date."""

    position: str
    name: str = ""
    heading: str = "УТВЕРЖДАЮ"

    @property
    def lines(self) -> list[str]:
        signature = f"______________ {self.name or '/ ______________ /'}"
        return [self.position, "", signature, "«____» ______________ 20___ г."]


@dataclass(frozen=True, kw_only=True)
class TitlePage:
    organisation: str = ""
    approvals: Sequence[Approval] = ()  # the first stands right, the second left
    subtitle: str = ""
    signatures: Sequence[Signature] = ()
    place: str = ""
    year: int | str = ""
    footer: str = ""  # small print, such as a checksum


@dataclass(frozen=True)
class Document:
    title: str
    sections: Sequence[Section]
    _: KW_ONLY
    title_page: TitlePage | None = None
    contents: bool = False
    contents_before: str = ""  # the key of the section that follows the contents; by default the first
    author: str = ""  # for the file's properties

    @property
    def around_contents(self) -> tuple[Sequence[Section], Sequence[Section]]:
        keys = [section.key for section in self.sections]
        if len(set(keys)) != len(keys):
            raise ValueError(f"section key «{max(keys, key=keys.count)}» is not unique")
        front = keys.index(self.contents_before) if self.contents and self.contents_before else 0
        return self.sections[:front], self.sections[front:]

    @property
    def tables(self) -> list[Table]:
        return [block for section in self.sections for block in section.blocks if isinstance(block, Table)]
