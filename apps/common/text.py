"""Russian plurals and capitals, substance codes and source numbers, and the index markup of formulas."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Literal

UNCHECKED = "не сверено с официальным текстом"
_INDEX = re.compile(r"([_^])\{([^{}]*)\}")


def plural(count: int, one: str, few: str, many: str) -> str:
    """plural(21, "источник", "источника", "источников") is "21 источник"."""
    if count % 10 == 1 and count % 100 != 11:
        return f"{count} {one}"
    if count % 10 in (2, 3, 4) and count % 100 not in (12, 13, 14):
        return f"{count} {few}"
    return f"{count} {many}"


def short_list(names: Iterable[str], most: int = 20) -> str:
    """The distinct names with commas between them. Those after the first `most` are only counted."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(distinct[:most])
    if len(distinct) > most:
        return f"{shown} и ещё {len(distinct) - most}"
    return shown


def years_text(years: Iterable[int]) -> str:
    """Years that follow each other are joined into a span: «2027–2029, 2031»."""
    spans: list[list[int]] = []
    for year in sorted(years):
        if spans and spans[-1][-1] == year - 1:
            spans[-1].append(year)
        else:
            spans.append([year])
    return ", ".join(f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def spelling_key(name: str) -> str:
    """Is equal for two spellings of one typed name: «Зима» and «зима», «режим 1» and «режим1»."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().replace("ё", "е").split())


def four_digits(value: object) -> str:
    """A substance code or source number, with the leading zeros that spreadsheets lose."""
    # A stored run holds thousands of them, all in this form already.
    if isinstance(value, str) and len(value) == 4 and value.isascii() and value.isdigit() and value != "0000":
        return value
    match = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", str(value).strip())
    if not match or not int(match[1]):
        raise ValueError(f"«{str(value)[:40]}»: нужно число от 0001 до 9999")
    return match[1].zfill(4)


def is_organised(number: str) -> bool:
    """Whether a four-digit source number is that of a stack or a vent, rather than of a fugitive source."""
    return number < "6000"


def formula_runs(markup: str) -> Iterator[tuple[Literal["text", "sub", "sup"], str]]:
    """Splits "Q_{н}^{2}" into plain, lowered and raised pieces, for HTML and Word alike."""
    position = 0
    for match in _INDEX.finditer(markup):
        if match.start() > position:
            yield "text", markup[position : match.start()]
        yield ("sub" if match[1] == "_" else "sup"), match[2]
        position = match.end()
    if position < len(markup):
        yield "text", markup[position:]


def capital(text: str) -> str:
    """Unlike `str.capitalize`, keeps the case of the rest: «ПДК», «NO2»."""
    return text[:1].upper() + text[1:]
