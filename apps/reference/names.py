"""Finds a substance by any of its names. The official one is often not the one that people use."""

import re
from collections.abc import Iterable
from functools import cache

from apps.common.text import spelling_key
from apps.reference import catalogue
from apps.reference.records import Substance

# The lists write the noun first, «ангидрид сернистый», where people say «сернистый ангидрид».
_NOUN_THEN_ADJECTIVE = re.compile(r"([а-яё]+) ([а-яё-]+(?:ый|ий|ой|ая|ое))", re.IGNORECASE)
_SEPARATORS = re.compile(r";| \(")


def other_names(substance: Substance) -> tuple[str, ...]:
    """The substance's synonyms in the built-in lists, without those that its own name already holds."""
    return _other_names(substance.code, substance.name)


def search(substances: Iterable[Substance], query: str) -> list[Substance]:
    """Those whose code or names hold every word of the query. One that is called just so comes first."""
    words, whole = [spelling_key(word) for word in query.split()], spelling_key(query)
    exact, partial = [], []
    for substance in substances:
        keys = _keys(substance.code, substance.name)
        if whole in keys:
            exact.append(substance)
        elif all(any(word in key for key in keys) for word in words):
            partial.append(substance)
    return exact + partial


@cache
def _other_names(code: str, name: str) -> tuple[str, ...]:
    found: dict[str, str] = {}
    for listed in catalogue.names_in_lists().get(code, []):
        for synonym in _synonyms(listed):
            if spelling_key(synonym) not in spelling_key(name):
                found.setdefault(spelling_key(synonym), synonym)
    return tuple(found.values())


@cache
def _keys(code: str, name: str) -> frozenset[str]:
    return frozenset(map(spelling_key, [code, name, *_synonyms(name), *_other_names(code, name)]))


def _synonyms(name: str) -> list[str]:
    """«Сера диоксид (Ангидрид сернистый)» gives both of its names, and «сернистый ангидрид»."""
    found = []
    for part in _SEPARATORS.split(name):
        part = part.strip()
        while part.endswith(")") and part.count(")") > part.count("("):
            part = part[:-1]
        # Anything shorter is a valency or an isomer's letter, as in «Азот (II) оксид».
        if len(part) > 3 and part.count(")") == part.count("("):
            found.append(part)
            if turned := _NOUN_THEN_ADJECTIVE.fullmatch(part):
                found.append(f"{turned[2]} {turned[1]}".lower())
    return found
