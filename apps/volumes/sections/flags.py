"""Remarks that repeat from source to source, as one table."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from apps.common.text import capital
from apps.documents.model import Block, Column, Row, Table
from apps.volumes.advice import without_advice
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import Numbering

ABOUT_SOURCE = re.compile(r"Источник (\d{4}): (.*)", re.DOTALL)
NUMBER = re.compile(r"(\d+(?:,\d+)?)")


def flag_blocks(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    """The flags and warnings of the dispersion, or nothing."""
    texts = [*(flag.text for flag in facts.study.flags), *facts.study.warnings]
    if (table := remarks_table(facts, "Особенности исходных данных и их учёт в расчёте", texts)).rows:
        yield numbered(table, "flags")


def remarks_table(facts: Facts, caption: str, texts: Iterable[str]) -> Table:
    """Remarks that differ only in their source and their figures share a row."""
    alike: dict[tuple[str, ...], list[tuple[str, list[str]]]] = defaultdict(list)
    general: list[Row] = []
    for whole in dict.fromkeys(texts):
        text = whole if facts.working else without_advice(whole)
        if about := ABOUT_SOURCE.fullmatch(text):
            pieces = NUMBER.split(about[2])
            alike[tuple(pieces[::2])].append((about[1], pieces[1::2]))
        elif text:
            general.append([facts.signed(text), "—"])
    rows = [_row(words, cases) for words, cases in alike.items()]
    has_figures = any(len({tuple(figures) for _, figures in cases}) > 1 for cases in alike.values())
    note = "Числа на месте многоточия даны в скобках после номера источника." if has_figures else ""
    return Table(caption, [Column("Особенность", 5), Column("Источники", 3)], [*rows, *general], note=note)


def _row(words: tuple[str, ...], cases: list[tuple[str, list[str]]]) -> Row:
    first = cases[0][1]
    differing = [i for i in range(len(first)) if any(figures[i] != first[i] for _, figures in cases)]
    shown = ["…" if index in differing else figure for index, figure in enumerate(first)]
    text = "".join(word + figure for word, figure in zip(words, [*shown, ""], strict=True))
    sources = [
        f"{source}\xa0({'; '.join(figures[i] for i in differing)})" if differing else source
        for source, figures in cases
    ]
    return [capital(text), ", ".join(sources)]
