"""Reads a source table into sources: its kind, its columns, its rows, and whether the whole is likely."""

from collections.abc import Mapping
from dataclasses import dataclass

from apps.documents.reading import Sheet
from apps.documents.reading.words import squeezed
from apps.exchange.tables.blocks import substance_blocks
from apps.exchange.tables.columns import EMITTED, FIELDS, axis_letter
from apps.exchange.tables.destination import NO_SITE, Destination
from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.findings import SKIP, Choices, Findings
from apps.exchange.tables.integral import settle_variants
from apps.exchange.tables.kinds import KINDS, TableKind, check_kind, kind_of_table
from apps.exchange.tables.layout import LABELS, Layout, find_layout
from apps.exchange.tables.own import OwnRows, settle_own_columns
from apps.exchange.tables.places import ENDS, settle_places
from apps.exchange.tables.plausibility import weigh
from apps.exchange.tables.rows import MEASURES, SIGNED, SourceRows
from apps.exchange.tables.shapes import settle_shape
from apps.exchange.tables.unread import settle_unread
from apps.reference.records import Substance

__all__ = ["MEASURES", "SIGNED", "SourceTable", "read_sources"]


@dataclass
class SourceTable:
    layout: Layout
    sources: list[DraftSource]
    kind: TableKind = "sources"

    @property
    def description(self) -> str:
        """What the table was taken for, or nothing if its header was not found."""
        names = " и ".join(f"«{one.sheet.name}»" for one in (self.layout, *self.layout.joined))
        joined = f"; листы {names} соединены по номеру источника" if self.layout.joined else ""
        return f"Это {KINDS[self.kind]}{joined}." if self.layout.read else ""


def read_sources(
    sheets: list[Sheet],
    known: Mapping[str, Substance],
    choices: Choices,
    findings: Findings,
    destination: Destination = NO_SITE,
) -> SourceTable:
    """Faults and questions go to `findings`; the sources are whole only if it is clear."""
    sheets = [settle_variants(sheet, findings) for sheet in sheets]
    layout = find_layout(sheets, choices, findings)
    table, layouts = SourceTable(layout, [], kind_of_table(layout)), [layout, *layout.joined]
    readable = [check_kind(one, findings) for one in layouts]  # a list, so that each sheet shows its faults
    if not all(readable):
        return table
    for one in layouts:
        settle_unread(one, _fields_read(layouts), known, findings)
        settle_places(one, destination, findings)
    blocks = [_blocks(one, known) for one in layouts]
    readable = [_has_needed_columns(*pair, findings) for pair in zip(layouts, blocks, strict=True)]
    if not all(readable):
        return table
    sources: dict[str, DraftSource] = {}
    for one, own_blocks in zip(layouts, blocks, strict=True):
        reader = OwnRows if one.is_own else SourceRows
        for source in reader(one, known, findings, own_blocks, destination.system).read():
            if one is layout:
                sources[source.number] = source
            else:
                _join(sources, source, layout, findings)
    table.sources, read = list(sources.values()), _fields_read(layouts)
    far_end = [column for column in layout.all_columns if column.field in ENDS[1]]
    sides = any("длин" in squeezed(column.heading) for column in far_end)
    north_first = any(column.field == "x2_m" and axis_letter(column.parts) == "у" for column in far_end)
    for source in table.sources:
        settle_own_columns(source, findings)
        if not layout.is_own:
            settle_shape(source, read, sides, findings, north_first=north_first)
    if not sources and findings.clear:
        findings.fault(layout.where, "в таблице нет ни одного источника")
    if findings.clear and not layout.is_own:
        weigh(table.sources, read, destination, layout.where, findings)
    return table


def _fields_read(layouts: list[Layout]) -> set[str]:
    read = {name for layout in layouts for name in layout.read}
    if any(layout.inner_rows for layout in layouts):
        read.update(EMITTED)
    if any(column.field == "degrees" for layout in layouts for column in layout.columns):
        read.add("y_m")
    return read


def _blocks(layout: Layout, known: Mapping[str, Substance]) -> dict[int, str]:
    if "g_s" in layout.read and layout.read.keys().isdisjoint(("code", "substance")):
        return substance_blocks(layout.sheet, layout.first_row, known)
    return {}


def _has_needed_columns(layout: Layout, blocks: dict[int, str], findings: Findings) -> bool:
    read = _fields_read([layout]) | ({"code"} if blocks else set())
    lacking = ["number"] if "number" not in read else []
    if not read.isdisjoint(EMITTED):
        lacking += [] if "g_s" in read else ["g_s"]
        lacking += [] if read & {"code", "substance"} else ["code"]
    lacking += [b for pair in ENDS for a, b in (pair, pair[::-1]) if a in read and b not in read]
    asked = {name for question in findings.open_questions for name in question.options}
    for name in lacking:
        if name not in asked:
            cause = f"не найден столбец «{FIELDS[name].label}»: укажите, в каком он столбце"
            findings.fault(layout.where, cause)
    return not lacking


def _join(sources: dict[str, DraftSource], part: DraftSource, main: Layout, findings: Findings) -> None:
    """Adds what a joined sheet says of a source. The two sheets share only labels."""
    source = sources.get(part.number)
    if source is None:
        text = f"Источника {part.number} нет на листе «{main.sheet.name}». Загрузить его?"
        options = {"add": "да, с тем, что о нём известно", SKIP: "нет"}
        if findings.ask(f"unmatched:{part.number}", part.place, text, options) == "add":
            sources[part.number] = part
        return
    source.values |= {k: v for k, v in part.values.items() if k not in LABELS or k not in source.values}
    source.places = part.places | source.places
    source.workshop = source.workshop or part.workshop
    source.equipment = source.equipment or part.equipment
    source.hours_year = source.hours_year or part.hours_year
    if part.emissions:
        source.emissions, source.origin = part.emissions, part.origin
