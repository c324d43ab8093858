"""Renders the leaves that the cache lacks, packed into chunks, and finds each leaf in its chunk."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from apps.documents.cache import Cache
from apps.documents.pdf.flow import Leaf
from apps.documents.pdf.render import Anchor, Rendered, Renderer
from apps.documents.typeset import font_file

MOST_COST, LEAST_COST = 16, 3  # of a chunk, in pages of plain text
FEWEST_CHUNKS = 6  # so that a reprint's few leaves keep several workers busy too


class Printed(NamedTuple):
    """A leaf as rendered."""

    pdf: bytes  # of its whole chunk
    pages: range  # one, unless it ran over
    anchors: dict[str, Anchor]  # their pages count from its first


@cache
def stylesheet() -> str:
    return Path(__file__).with_name("print.css").read_text(encoding="utf-8")


def html_page(body: str, css: str = "") -> str:
    return (
        f'<!doctype html><html lang=ru><meta charset="utf-8"><style>{stylesheet()}{css}</style><body>{body}'
    )


class Press:
    """The cache holds each chunk's PDF under its checksum, and for each leaf its place in such a PDF."""

    def __init__(self, render: Renderer, store: Cache) -> None:
        self.render, self.store = render, store
        self.edition = f"{version('weasyprint')} {font_file().stat().st_size} {stylesheet()}"
        self.printed: dict[Leaf, Printed] = {}
        self._chunk = cache(lambda checksum: store.get(checksum.encode()))

    def missing(self, leaves: Iterable[Leaf]) -> list[Leaf]:
        return [leaf for leaf in dict.fromkeys(leaves) if not (leaf in self.printed or self._recall(leaf))]

    def print(self, leaves: Sequence[Leaf], progress: Callable[[float], object] = lambda done: None) -> None:
        packs, total, done = list(pack(leaves)), sum(leaf.cost for leaf in leaves), 0.0
        results = self.render([_chunk_html(one) for one in packs]) if packs else []
        for one, rendered in zip(packs, results, strict=True):
            self._keep(one, rendered)
            done += sum(leaf.cost for leaf in one)
            progress(min(1, done / total))

    def _key(self, leaf: Leaf) -> bytes:
        return (self.edition + leaf.html).encode()

    def _recall(self, leaf: Leaf) -> bool:
        if place := self.store.get(self._key(leaf)):
            checksum, first, end, anchors = json.loads(place)
            if pdf := self._chunk(checksum):
                boxes = {name: Anchor(*box) for name, box in anchors.items()}
                self.printed[leaf] = Printed(pdf, range(first, end), boxes)
        return leaf in self.printed

    def _keep(self, leaves: list[Leaf], rendered: Rendered) -> None:
        checksum = hashlib.sha256(rendered.pdf).hexdigest()
        self.store.put(checksum.encode(), rendered.pdf)
        starts = [rendered.anchors[f"{index}:"].page for index in range(len(leaves))]
        for leaf, first, end in zip(leaves, starts, [*starts[1:], rendered.page_count], strict=True):
            anchors = {
                name.rpartition(":")[2]: box._replace(page=box.page - first)
                for name, box in rendered.anchors.items()
                if first <= box.page < end and not name.endswith(":")
            }
            self.printed[leaf] = Printed(rendered.pdf, range(first, end), anchors)
            self.store.put(self._key(leaf), json.dumps([checksum, first, end, anchors]).encode())


def pack(leaves: Sequence[Leaf]) -> Iterator[list[Leaf]]:
    """A leaf with a picture goes alone: a chunk's pages share their pictures, and would carry it along."""
    yield from ([leaf] for leaf in leaves if "<img" in leaf.html)
    plain = [leaf for leaf in leaves if "<img" not in leaf.html]
    room = min(MOST_COST, max(LEAST_COST, sum(leaf.cost for leaf in plain) / FEWEST_CHUNKS))
    packed: list[Leaf] = []
    for leaf in plain:
        if packed and sum(one.cost for one in packed) + leaf.cost > room:
            yield packed
            packed = []
        packed.append(leaf)
    if packed:
        yield packed


def _chunk_html(leaves: list[Leaf]) -> str:
    """Numbers the leaves, and the places of their strips, which every page counts from zero."""
    return html_page(
        "".join(
            leaf.html.replace("<section", f"<section id={index}:", 1).replace(
                "<div id=:", f"<div id={index}:"
            )
            for index, leaf in enumerate(leaves)
        )
    )
