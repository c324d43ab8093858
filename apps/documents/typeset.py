"""Measures and wraps text in Liberation Serif, whose widths are those of Times New Roman.

Typeset text is a string with control marks in it. `clean` keeps those marks out of users' text.
"""

import os
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from html import escape
from pathlib import Path

import pyphen
from fontTools.ttLib import TTFont

from apps.common.errors import InputError
from apps.documents.grid import Run, runs

FAMILY = "Liberation Serif"
SUB, SUP, END, BOLD, END_BOLD, GLUE = "\x01", "\x02", "\x03", "\x04", "\x05", "\x06"
INDEX_SCALE = 0.72  # as in print.css
LONGEST_INDEX = 24

_FOLDERS = [
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.local/share/fonts",
    "~/.fonts",
    "/Library/Fonts",
    "~/Library/Fonts",
    "$WINDIR/Fonts",
    "$LOCALAPPDATA/Microsoft/Windows/Fonts",
]
# The font lacks these signs, and the raised minus and zero.
_LOOK_ALIKES = str.maketrans("⋅∙‑\t", "··- ")
_LEVELLED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹₋₊₀₁₂₃₄₅₆₇₈₉", "−+0123456789" * 2)
_SMALL_DIGITS = re.compile("([¹²³]*[⁻⁺⁰⁴-⁹][⁻⁺⁰¹²³⁴-⁹]*|[₋₊₀-₉]+)")
_UNIT = re.compile(f"{BOLD}[^{END_BOLD}]*{END_BOLD}|[{SUB}{SUP}][^{END}]*{END}|.")
_TAGS = str.maketrans({BOLD: "<b>", END_BOLD: "</b>", GLUE: " "})
_INDEX = re.compile(f"([{SUB}{SUP}])([^{END}]*){END}")


class FontError(InputError):
    @classmethod
    def missing(cls) -> "FontError":
        return cls(f"на сервере нет шрифта {FAMILY}: установите пакет fonts-liberation2")


@cache
def font_file(bold: bool = False) -> Path:
    name = f"LiberationSerif-{'Bold' if bold else 'Regular'}.ttf"
    folders = [Path(os.path.expandvars(os.path.expanduser(folder))) for folder in _FOLDERS]  # noqa: PTH111
    found = [path for folder in folders if folder.is_absolute() for path in folder.rglob(name)]
    if not found:
        raise FontError.missing()
    # Debian may hold two releases. The later one has more glyphs, and Pango takes it too.
    return max(found, key=lambda path: path.stat().st_size)


@cache
def advances(bold: bool = False) -> dict[str, float]:
    with TTFont(font_file(bold)) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        widths = {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}
    return widths | {GLUE: widths[" "]}


def printable_runs(text: str, markup: bool = False) -> Iterator[Run]:
    """Runs in the glyphs that the font has: the "⁻⁹" of "10⁻⁹" becomes a real superscript."""
    for kind, piece in runs(text, markup):
        for position, part in enumerate(_SMALL_DIGITS.split(piece.translate(_LOOK_ALIKES))):
            if position % 2 == 0:
                if part:
                    yield kind, part
                continue
            own, digits = "sub" if part[0] >= "₀" else "sup", part.translate(_LEVELLED)
            if kind == "text":
                yield own, digits
            else:  # indices do not nest
                yield kind, f"^({digits})" if own == "sup" else digits


@lru_cache(maxsize=4096)  # a table repeats its words
def marked(text: str, markup: bool = False) -> str:
    return "".join(
        piece if kind == "text" else _index(SUB if kind == "sub" else SUP, piece)
        for kind, piece in printable_runs(text, markup)
    )


def _index(mark: str, text: str) -> str:
    # An index never breaks, so a very long one goes in parts.
    text = re.sub("[ \n]", GLUE, text)
    parts = (text[start : start + LONGEST_INDEX] for start in range(0, len(text), LONGEST_INDEX))
    return "".join(f"{mark}{part}{END}" for part in parts)


def to_html(text: str) -> str:
    def tag(index: re.Match[str]) -> str:
        return f"<sub>{index[2]}</sub>" if index[1] == SUB else f"<sup>{index[2]}</sup>"

    return _INDEX.sub(tag, escape(text, quote=False)).translate(_TAGS)


@lru_cache(maxsize=50_000)
def measure(text: str, bold: bool = False) -> float:
    """The width of one line, in ems."""
    widths, scale, total = advances(bold), 1.0, 0.0
    for character in text:
        if character in (SUB, SUP, END):
            scale = 1.0 if character == END else INDEX_SCALE
        elif character in (BOLD, END_BOLD):
            widths = advances(bold or character == BOLD)
        else:
            total += scale * widths.get(character, 1.1)  # another font's glyph is taken as wide
    return total


def words(text: str) -> list[str]:
    """«№ 581» is one word."""
    return [word for word in re.split(r"(?<!№) | (?!\d)|\n", text) if word]


def wrap(text: str, width: float, bold: bool = False, indent: float = 0) -> list[str]:
    """Lines no wider than `width` ems. Only a word that is wider than a whole line is broken."""
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", indent
        for word in words(paragraph):
            size = measure(word, bold)
            space = measure(" ") if line else 0
            if line and used + space + size <= width:
                line, used = f"{line} {word}", used + space + size
                continue
            if line:
                lines.append(line)
                used = 0
            if used + size > width:
                *full, word = _break_word(word, width - used, bold)
                lines += full
                used = 0 if full else used
            line, used = word, used + measure(word, bold)
        lines.append(line)
    return lines


@cache
def _hyphenator() -> pyphen.Pyphen:
    return pyphen.Pyphen(lang="ru_RU")


def _break_word(word: str, width: float, bold: bool) -> list[str]:
    units = _UNIT.findall(word)
    letters = "".join(unit if len(unit) == 1 else "_" for unit in units)
    natural = {match.end() for match in re.finditer(r"[-/·)\xa0](?=\w)|[,.](?=[^\W\d])", letters)}
    syllables = {
        match.start() + position
        for match in re.finditer("[А-яЁё]{5,60}", letters)
        for position in _hyphenator().positions(match[0])
    }
    parts: list[str] = []
    start = 0
    while True:
        end, used, best = start, 0.0, None
        while end < len(units) and (used := used + measure(units[end], bold)) <= width:
            end += 1
            if end in natural:
                best = end, ""
            elif end in syllables and used + measure("-", bold) <= width:
                best = end, "-"
        end = max(end, start + 1)
        if end >= len(units):
            return [*parts, "".join(units[start:])]
        end, hyphen = best or (end, "")
        parts.append("".join(units[start:end]) + hyphen)
        start = end
