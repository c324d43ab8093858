"""Takes the words meant for the author out of a warning, and leaves the facts that it states.

Runs store their warnings as finished sentences, so the two can only be told apart by their wording.
"""

import re

from apps.common.text import capital

IMPERATIVE = re.compile(
    r"\b(провер|свер|остав|добав|исправ|увелич|уменьш)ьте\b|\b(зада|сдела)йте\b"
    r"|\b(укаж|введ|выбер|назов|уточн|учт|обвед|закреп|подтверд|внес|раздел|нарису|удал)[ий]те\b",
    re.IGNORECASE,
)
# A clause ends at a colon, a semicolon or a full stop, but not inside a name in quotes or after «прил.».
CLAUSE = re.compile(r"(?:«[^»]*»|\b(?:прил|табл|гл|п)\.|[^.:;]|[.:;](?!\s|$))+[.:;]?")
QUOTED = re.compile(r"«[^»]*»")


def without_advice(text: str) -> str:
    """Is empty if the text is advice alone."""
    if not IMPERATIVE.search(text):
        return text
    kept: list[str] = []
    for clause in map(str.strip, CLAUSE.findall(text)):
        if not IMPERATIVE.search(QUOTED.sub("", clause)):
            kept.append(capital(clause) if not kept or kept[-1].endswith(".") else clause)
        elif kept and clause.endswith("."):
            kept[-1] = f"{kept[-1][:-1]}."
    return " ".join(kept)
