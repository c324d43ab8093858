"""SVG elements as strings. Presentation attributes only: pages forbid inline styles."""

import re
from collections.abc import Iterable
from html import escape

import numpy as np
from numpy.typing import ArrayLike

FONT = "'Liberation Serif', 'Times New Roman', serif"
LABEL_SIZE = 8  # points: a filed document has no smaller type
INK = "#1b1f24"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def plain(words: str) -> str:
    return escape(_NOT_XML.sub(" ", words))


def short(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def tag(name: str, content: str | Iterable[str] = "", /, **attributes: object) -> str:
    """`stroke_width=1` becomes stroke-width="1" and `class_` becomes class. Content is markup."""
    written = ""
    for key, value in attributes.items():
        if value is not None:
            shown = short(value) if isinstance(value, float) else plain(str(value))
            written += f' {key.rstrip("_").replace("_", "-")}="{shown}"'
    return f"<{name}{written}>{''.join(content)}</{name}>"


def text(words: str, x: float, y: float, size: float, anchor: str = "start", **attributes: object) -> str:
    # WeasyPrint does not hand the page's font down to SVG text.
    attributes = {"fill": INK, "font_family": FONT, "font_size": size, "text_anchor": anchor} | attributes
    return tag("text", plain(words), x=x, y=y, **attributes)


def path(lines: Iterable[ArrayLike], closed: bool = False, **attributes: object) -> str:
    pieces = [
        "M" + "L".join(f"{short(x)} {short(y)}" for x, y in np.asarray(line, float).tolist()) + "Z" * closed
        for line in lines
    ]
    return tag("path", d="".join(pieces), **({"fill": "none"} | attributes)) if pieces else ""


def at(x: float, y: float, turn_deg: float = 0) -> str:
    return f"translate({short(x)} {short(y)})" + (f" rotate({short(turn_deg)})" if turn_deg else "")


def text_width(words: str, size: float) -> float:
    """Close to Liberation Serif, and never much under it."""
    return size * sum(_advance(sign) for sign in words)


def _advance(sign: str) -> float:
    if sign in " ,.:;·()-":
        return 0.28
    if sign in "ЖШЩЮМФЫW№—%":
        return 0.98
    return 0.72 if sign.isupper() or sign in "жшщюмфыmw" else 0.5


def wrap(words: str, size: float, width: float, most: int = 3) -> list[str]:
    """Breaks text into at most `most` lines of a width, ending in an ellipsis when it is cut."""
    lines = [""]
    for word in words.split():
        joined = f"{lines[-1]} {word}".strip()
        if lines[-1] and text_width(joined, size) > width:
            lines.append(word)
        else:
            lines[-1] = joined
    if len(lines) > most:
        lines[most - 1 :] = [" ".join(lines[most - 1 :])]
    return [_clipped(line[:400], size, width) for line in lines]


def _clipped(line: str, size: float, width: float) -> str:
    if text_width(line, size) <= width:
        return line
    while line and text_width(line, size) + size > width:
        line = line[:-1]
    return line.rstrip() + "…"
