"""Texts at known places, set as a few preformatted lines.

WeasyPrint's time goes by elements and lines, not by letters. So the cells of a row share one line, spaced out
by blanks of known widths, and rows of equal height share one element. The reading order stays cell by cell.
"""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from apps.documents.typeset import advances, measure, to_html

EM_SPACE = "\u2003"
FINE_SPACES = " \u2002\u2004\u2006\u2009\u200a"
STEPS = 100  # in an em, to which a gap is rounded


class Label(NamedTuple):
    top: float  # of its first line, in points
    lines: list[tuple[float, str]]  # the left edge of each, in ems, and its typeset text
    bold: bool = False


@dataclass(slots=True)
class _Block:
    """What becomes one element."""

    top: float
    bold: bool
    lines: list[list[tuple[float, str]]]
    pitch: float | None = None  # from line to line, in points; None while there is one line


def labels_html(labels: Iterable[Label], leading: float, cursor: float = 0) -> tuple[str, float]:
    """For a parent that sets the type and `leading`. `cursor` is where its flow is, before and after."""
    parts = []
    for block in _stacked(_side_by_side(labels, leading), leading):
        pitch = block.pitch or leading
        top = block.top - (pitch - leading) / 2
        left = min(line[0][0] for line in block.lines)
        css = f"margin:{top - cursor:.2f}pt 0 0 {left:.3f}em"
        if pitch != leading:
            css += f";line-height:{pitch:.3f}pt"
        text = "\n".join(_spaced(line, left, block.bold) for line in block.lines)
        parts.append(f'<div{" class=bold" if block.bold else ""} style="{css}">{to_html(text)}</div>')
        cursor += round(top - cursor, 2) + pitch * len(block.lines)
    return "".join(parts), cursor


def _side_by_side(labels: Iterable[Label], leading: float) -> list[_Block]:
    """A label joins the line before it, unless that would put it ahead of another label's later lines."""
    blocks: list[_Block] = []
    last: _Block | None = None
    for label in labels:
        first, *rest = label.lines
        measured = all(_is_measured(text) for _, text in label.lines)
        if (
            last
            and measured
            and (last.top, last.bold) == (label.top, label.bold)
            and last.lines[0][-1] < first
        ):
            last.lines[0].append(first)
        else:
            blocks.append(last := _Block(label.top, label.bold, [[first]]))
        if rest:
            last.lines += [[line] for line in rest]
            last.pitch = leading
        if rest or not measured:
            last = None
    return blocks


def _stacked(blocks: list[_Block], leading: float) -> Iterator[_Block]:
    """Joins single lines that follow each other at even steps."""
    run: _Block | None = None
    for block in blocks:
        if run and block.pitch is None and block.bold == run.bold:
            step = (block.top - run.top) / len(run.lines)
            if step >= leading and abs(step - (run.pitch or step)) < 0.001:
                run.lines += block.lines
                run.pitch = run.pitch or step
                continue
        if run:
            yield run
        run = block
    if run:
        yield run


@lru_cache(maxsize=50_000)
def _is_measured(text: str) -> bool:
    """Another font's glyph, or a script written from the right, would move whatever shares its line."""
    known = advances()
    return all(sign < " " or (sign in known and unicodedata.bidirectional(sign) != "R") for sign in text)


def _spaced(line: list[tuple[float, str]], start: float, bold: bool) -> str:
    parts = []
    for left, text in line:
        whole = max(0, int(left - start - 0.5))
        blanks, width = _blanks(max(0, round(STEPS * (left - start - whole))))
        parts += [EM_SPACE * whole, blanks, text]
        start += whole + width + measure(text, bold)
    return "".join(parts) or " "


@cache
def _blanks(steps: int) -> tuple[str, float]:
    """The few spaces that come nearest to a gap of up to an em and a half, and their width."""
    return min(_mixes(), key=lambda mix: abs(mix[1] - steps / STEPS) + 0.002 * len(mix[0]))


@cache
def _mixes() -> list[tuple[str, float]]:
    spaces = [space for space in EM_SPACE + FINE_SPACES if space in advances()]
    mixes = ("".join(mix) for count in range(5) for mix in combinations_with_replacement(spaces, count))
    return [(mix, measure(mix)) for mix in mixes]
