"""Lays a document out as pages whose bounds survive an edit."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

from apps.documents.cache import Cache
from apps.documents.model import Document
from apps.documents.paper import Placed, place_sections
from apps.documents.pdf.blocks import section_pieces
from apps.documents.pdf.flow import Page, Piece, paginate
from apps.documents.pdf.front import contents_pages, title_pages

LONG_CHAPTER = 20  # sections: from here on, a chapter may turn a page between them unasked
REACH = 2


def lay_out(document: Document, cache: Cache) -> Iterator[list[Page]]:
    """A few pages at a time. The contents have no page numbers yet: `with_contents` puts them in."""
    if document.title_page:
        yield title_pages(document.title, document.title_page)
    front, rest = document.around_contents
    yield from _body(place_sections(front), cache)
    if document.contents:
        yield contents_pages(document.sections, {})
    yield from _body(place_sections(rest), cache)


def with_contents(document: Document, pages: Sequence[Page], numbers: Mapping[str, int]) -> list[Page]:
    numbered = iter(contents_pages(document.sections, numbers) if document.contents else [])
    return [next(numbered) if page.is_contents else page for page in pages]


def page_numbers(pages: Sequence[Page]) -> dict[str, int]:
    return {p.anchor: number for number, page in enumerate(pages, 1) for p in page.pieces if p.anchor}


def _body(placed: list[Placed], cache: Cache) -> Iterator[list[Page]]:
    for group in _groups(placed):
        pieces: list[Piece] = []
        for one, following in zip(group, [*group[1:], None], strict=True):
            pieces += section_pieces(one.section, one.paper, cache)
            if following is None or following.new_page:
                yield paginate(pieces, one.paper)
                pieces = []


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
