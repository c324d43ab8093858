"""Headings and labels, reduced to what stays the same however they were typed."""

import re
from functools import lru_cache

from apps.documents.reading.sheet import Cell, text_of

_CYRILLIC = str.maketrans("abcehkmoptxyё²³₁₂º˚\\", "авсенкмортхуе2312°°/")
_HYPHEN = re.compile(r"(?<=[а-я])[-‐‑–¬]\s*(?=[а-я])")
_ZEROS = str.maketrans("оОoO", "0000")
_SOURCE_NUMBER = re.compile(
    r"(?:(?:№|#|nо?|номер|ист[а-я]*|изав?|из)[\s.:°–—-]*){0,3}"
    r"(?:(?:\d{1,3}[./-])?(?P<shop>\d{1,3})[./-](?=\d{4})|\d{1,3}[./-](?P<short>\d{1,3})[./-])?"
    r"(?P<number>\d{1,4})(?:[.,]0{1,6}|\.)?"
)
_DATE = re.compile(r"[0-3]\d\.[01]\d\.(?:19|20)\d\d")
_BLANKS = {"-", "--", "---", "–", "—", "−", "_", "х", "нет", "н/д", "n/а"}


@lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """In small Cyrillic letters, with hyphenated words joined."""
    return _HYPHEN.sub("", " ".join(text[:400].casefold().translate(_CYRILLIC).split()))


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Also without spaces and punctuation, so that «Т И П» and «Темпе ратура» are words again."""
    return re.sub(r"[^\w/№]|_", "", spaced(text))


def is_blank(cell: Cell) -> bool:
    """Empty, or a dash that stands for nothing."""
    return cell is None or (isinstance(cell, str) and len(cell) < 4 and spaced(cell) in _BLANKS)


def looks_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(
        cell and re.fullmatch(r"[-+−–]?\d[\d\s.,]*(?:[eEеЕ][-+]?\d+)?", cell)
    )


def with_zeros(text: str) -> str:
    """«О3О1» typed with the letter."""
    return text.translate(_ZEROS) if re.fullmatch(r"[оОoO\d]*\d[оОoO\d]*", text[:9]) else text


def source_number(cell: Cell) -> tuple[str, str] | None:
    """From «№6501», «6501.0», «ист. 1» or «001.01.6501»: four digits, and the workshop if it is named."""
    text = with_zeros(text_of(cell))
    if isinstance(cell, str) and re.fullmatch(r"[1-9][ ,]\d{3}", text):
        text = text[0] + text[2:]
    match = _SOURCE_NUMBER.fullmatch(spaced(text))
    # «1.0000» is a formatted 1, not source 0000 of workshop 1.
    if match and not int(match["number"]):
        match = re.fullmatch(r"(?P<shop>)(?P<short>)(?P<number>\d+)\.0+", text)
    if not match or not int(match["number"]) or _DATE.fullmatch(text):
        return None
    return match["number"].zfill(4), match["shop"] or match["short"] or ""
