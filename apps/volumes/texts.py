"""What an ecologist's text may hold: paragraphs, lists, tables and pictures."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from apps.documents.model import Block, Bullets, Column, Paragraph, Table

BULLETS = ("- ", "– ", "— ", "• ")
MOST_COLUMNS = 20  # more would not fit a page, so such lines stay paragraphs
PICTURE = re.compile(r"\[\s*Рисунок\s*:\s*(.+?)\s*\]", re.IGNORECASE)
CAPTION = re.compile(r"Таблица(?:\s+(?P<number>\S*\d))?\s*(?:[.:—–-]\s*(?P<title>.*))?", re.IGNORECASE)
RULER = re.compile(r"[\s|:-]*---[\s|:-]*")
LIST_MARKER = re.compile(r"\d+[.)]|\w\)|\W")
# Excel puts a cell that has a line break between quotes.
BROKEN_CELL = re.compile(r'(?:(?<=\t)|^)"((?:[^"\t]|"")*\n(?:[^"\t]|"")*)"(?=\t|$)', re.MULTILINE)


def picture_line(title: str) -> str:
    return f"[Рисунок: {title}]"


def picture_titles(text: str) -> list[str]:
    return [found[1] for line in text.splitlines() if (found := PICTURE.fullmatch(line.strip()))]


def blocks_of(text: str, picture: Callable[[str], Block | None]) -> list[Block]:
    """`picture` finds one by its title. The line of a picture that it does not find is printed as typed."""
    text = "\n".join(text.splitlines())
    if "\t" in text:
        text = BROKEN_CELL.sub(lambda cell: " ".join(cell[1].replace('""', '"').split()), text)
    blocks: list[Block] = []
    prose: list[str] = []
    for has_cells, run in groupby(text.split("\n"), lambda line: len(_cells(line)) > 1):
        lines = list(run)
        rows = [_cells(line) for line in lines if not RULER.fullmatch(line)]
        if has_cells and _is_table(rows):
            caption = CAPTION.fullmatch(prose[-1]) if prose else None
            blocks += [*_prose(prose[:-1] if caption else prose, picture), _table(rows, caption)]
            prose = []
        else:
            prose += [line.strip() for line in lines if line.strip()]
    return [*blocks, *_prose(prose, picture)]


def _cells(line: str) -> list[str]:
    """Excel and Word put tabs between the cells of a copied table. By hand, bars are easier to type."""
    if line.strip().startswith("|"):
        return [cell.strip() for cell in line.strip().removeprefix("|").removesuffix("|").split("|")]
    return [cell.strip() for cell in line.split("\t")] if line.strip() else []


def _is_table(rows: list[list[str]]) -> bool:
    """Word also puts a tab before an indented paragraph and after the number or bullet of a list."""
    if len(rows) < 2 or max(map(len, rows)) > MOST_COLUMNS:
        return False
    filled = [[cell for cell in row if cell] for row in rows]
    return any(len(row) > 2 or (len(row) == 2 and not LIST_MARKER.fullmatch(row[0])) for row in filled)


def _table(rows: list[list[str]], caption: re.Match[str] | None) -> Table:
    count = max(map(len, rows))
    head, *body = ([*row, *[""] * (count - len(row))] for row in rows)
    longest = [max(len(row[index]) for row in (head, *body)) for index in range(count)]
    columns = [Column(title, min(max(size, 4), 40)) for title, size in zip(head, longest, strict=True)]
    title, number = (caption["title"] or "", caption["number"] or "") if caption else ("", "")
    return Table(title, columns, body, number=number, sheet="" if title else "Таблица из текста")


def _prose(lines: list[str], picture: Callable[[str], Block | None]) -> Iterator[Block]:
    waiting: list[str] = []
    for line in lines:
        asked = PICTURE.fullmatch(line)
        if asked and (block := picture(asked[1])):
            yield from (*_paragraphs(waiting), block)
            waiting = []
        else:
            waiting.append(line)
    yield from _paragraphs(waiting)


def _paragraphs(lines: list[str]) -> list[Block]:
    return [
        Bullets([line[2:].strip() for line in run]) if listed else Paragraph("\n".join(run))
        for listed, run in groupby(lines, lambda line: line.startswith(BULLETS))
    ]
