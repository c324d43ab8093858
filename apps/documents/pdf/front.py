"""The title page and the contents."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from apps.documents.model import Approval, Section, TitlePage
from apps.documents.paper import PORTRAIT
from apps.documents.pdf.blocks import anchor, signatures
from apps.documents.pdf.flow import Page, Piece, paginate
from apps.documents.pdf.lines import Style, line, lines, placed, side_by_side
from apps.documents.typeset import marked, measure, to_html, wrap

CONTENTS = "Содержание"
CONTENTS_ANCHOR = "contents"
WIDTH = PORTRAIT.width


def title_pages(title: str, page: TitlePage) -> list[Page]:
    def centred(text: str, size: float, classes: str = "", gap: float = 0) -> list[Piece]:
        return lines(marked(text), Style(size, f"center {classes}", gap), WIDTH) if text else []

    top = centred(page.organisation or " ", 14, "bold")
    for first in range(0, len(page.approvals), 2):
        pair = zip((0.56 * WIDTH, 0), page.approvals[first : first + 2], strict=False)
        top.append(side_by_side([(left, 0.44 * WIDTH, _approval(one)) for left, one in pair], gap=40))
    middle = centred(title or " ", 18, "bold") + centred(page.subtitle, 14, gap=14)
    signed = signatures(page.signatures, PORTRAIT)
    place = ", ".join(str(part) for part in (page.place, page.year) if part)
    bottom = centred(place or " ", 12) + centred(page.footer, 8, gap=10)
    pieces = [*top, *middle, *signed, *bottom]
    free = max(0, PORTRAIT.height - 1 - sum(piece.height + piece.gap for piece in pieces))
    middle[0].gap += 0.4 * free
    bottom[0].gap += 0.3 * free
    (signed or bottom)[0].gap += 0.3 * free
    return paginate(pieces, PORTRAIT)


def _approval(approval: Approval) -> list[Piece]:
    heading = lines(marked(approval.heading), Style(12, "bold"), 0.44 * WIDTH)
    return heading + lines(marked("\n".join(approval.lines)), Style(), 0.44 * WIDTH)


def contents_pages(sections: Sequence[Section], numbers: Mapping[str, int]) -> list[Page]:
    """Each line has the id "to-ANCHOR-N", which becomes a link once the chunks are merged."""
    pieces = [line(f"<span id={CONTENTS_ANCHOR}>{CONTENTS}</span>", Style(14, "bold center"))]
    for section in sections:
        if not section.in_contents:
            continue
        left = 14 * (section.depth - 1)
        room = (WIDTH - left - 26) / 12
        wrapped = wrap(marked(section.heading), room - 1)
        for index, text in enumerate(wrapped):
            html, last = to_html(text), index == len(wrapped) - 1
            if last:
                dots = "." * int((room - measure(text) - 0.3) / measure("."))
                html += placed(dots, WIDTH - 26 - 12 * measure(dots))
                html += placed(str(numbers.get(anchor(section), "")), WIDTH - 26, 0, 26, "right")
            piece = line(html, Style(left=left))
            piece.enclose(f"class=frame id=to-{anchor(section)}-{index}")
            piece.keep = not last
            piece.gap = 0 if index else 10 if len(pieces) == 1 else 5 if section.level == 1 else 1
            pieces.append(piece)
    return [replace(page, is_contents=True) for page in paginate(pieces, PORTRAIT)]
