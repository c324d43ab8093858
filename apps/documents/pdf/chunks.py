"""Lays a document out as pages and packs them into chunks whose bounds survive an edit."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from apps.documents.cache import Cache
from apps.documents.model import Document
from apps.documents.paper import Placed, place_sections
from apps.documents.pdf.blocks import section_pieces
from apps.documents.pdf.flow import Page, Piece, paginate
from apps.documents.pdf.front import contents_pages, title_pages

CHUNK_COST = 16  # in pages of plain text; a page of a dense table costs about three
# Such a page is a chunk by itself: an edit changes a few numbers in every long table, and spares most pages.
COSTLY_PAGE = 1.6
LONG_CHAPTER = 20  # sections: from here on, a chapter may turn a page between them unasked
REACH = 2


@dataclass
class Chunk:
    html: str
    page_count: int
    anchors: dict[str, int]  # the page of each heading, from 0
    role: Literal["title", "contents", "body"] = "body"


@cache
def stylesheet() -> str:
    return Path(__file__).with_name("print.css").read_text(encoding="utf-8")


def html_page(body: str, css: str = "") -> str:
    return (
        f'<!doctype html><html lang=ru><meta charset="utf-8"><style>{stylesheet()}{css}</style><body>{body}'
    )


def lay_out(document: Document, cache: Cache) -> Iterator[Chunk]:
    """The contents have no page numbers yet; `contents_chunks` gives the same pages with them."""
    if document.title_page:
        yield from _pack(title_pages(document.title, document.title_page), "title")
    front, rest = document.around_contents
    yield from _body(place_sections(front), cache)
    if document.contents:
        yield from contents_chunks(document, {})
    yield from _body(place_sections(rest), cache)


def contents_chunks(document: Document, numbers: Mapping[str, int]) -> list[Chunk]:
    return list(_pack(contents_pages(document.sections, numbers), "contents"))


def page_numbers(chunks: Sequence[Chunk]) -> dict[str, int]:
    numbers: dict[str, int] = {}
    first = 1
    for chunk in chunks:
        numbers |= {name: first + page for name, page in chunk.anchors.items()}
        first += chunk.page_count
    return numbers


def _body(placed: list[Placed], cache: Cache) -> Iterator[Chunk]:
    for group in _groups(placed):
        pages: list[Page] = []
        pieces: list[Piece] = []
        for one, following in zip(group, [*group[1:], None], strict=True):
            pieces += section_pieces(one.section, one.paper, cache)
            if following is None or following.new_page:
                pages += paginate(pieces, one.paper)
                pieces = []
        yield from _pack(pages, "body")


def _groups(placed: list[Placed]) -> list[list[Placed]]:
    """Runs of about five sections that are paginated apart from all others.

    A run starts at a section whose key has the least hash among its neighbours. That depends on no length
    or position, so an edit, or a new section, moves no bound but the nearest.
    """
    hashes = [hashlib.sha256(one.section.key.encode(errors="replace")).digest() for one in placed]
    starts = [index for index, one in enumerate(placed) if not index or one.section.level == 1]
    groups: list[list[Placed]] = []
    for start, end in zip(starts, [*starts[1:], len(placed)], strict=False):
        for index in range(start, end):
            one = placed[index]
            may_turn = end - start > LONG_CHAPTER or (len(starts) > 2 * LONG_CHAPTER and index == start)
            lowest = hashes[index] == min(hashes[max(0, index - REACH) : index + REACH + 1])
            chapter = one.new_page and (index == start or one.paper != placed[index - 1].paper)
            if not groups or chapter or (lowest and (one.new_page or may_turn) and not one.under_parent):
                groups.append([])
            groups[-1].append(one)
    return groups


def _pack(pages: list[Page], role: Literal["title", "contents", "body"]) -> Iterator[Chunk]:
    packs: list[list[Page]] = [[]]
    for page in pages:
        costs = [one.cost for one in [*packs[-1], page]]
        if packs[-1] and (sum(costs) > CHUNK_COST or max(costs) > COSTLY_PAGE):
            packs.append([])
        packs[-1].append(page)
    for pack in packs:
        anchors = {p.anchor: index for index, page in enumerate(pack) for p in page.pieces if p.anchor}
        yield Chunk(html_page("".join(page.html() for page in pack)), len(pack), anchors, role)
