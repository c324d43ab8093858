"""Each kind of block as pieces."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from apps.common.errors import located
from apps.documents import model
from apps.documents.cache import Cache
from apps.documents.figures import data_address, drawing, true_width
from apps.documents.paper import COMPACT_SIZE, FORMULA_INDENT, FORMULA_SIZE, MM, Paper, runs_in, working_lines
from apps.documents.pdf.flow import FIGURE_COST, FIGURE_PLACE, Leaf, Piece, figure_leaf
from apps.documents.pdf.lines import Style, lines, side_by_side
from apps.documents.pdf.tables import table_pieces
from apps.documents.scans import Picture, scan_pages
from apps.documents.typeset import BOLD, END_BOLD, GLUE, marked, measure

INDENT = round(12.5 * MM, 1)
HEADINGS = [Style(size, "bold", gap, keep=True) for size, gap in ((14, 20), (13, 14), (12, 12))]
SUBHEADING = Style(12, "bold", 9, keep=True)
BODY = Style(12, "justify", 4, indent=INDENT)
NOTE = Style(10, "ruled", 5)
PICTURE_COST = FIGURE_COST  # release 1.0.0 offered it here
CAPTION_ROOM = 50  # points left under the tallest illustration
SIGNATURE_LINE = "_" * 18


def anchor(section: model.Section) -> str:
    return "s" + hashlib.sha256(section.key.encode(errors="replace")).hexdigest()[:16]


def section_pieces(section: model.Section, paper: Paper, cache: Cache) -> Iterator[Piece]:
    heading = lines(marked(section.heading), HEADINGS[section.depth - 1], paper.width)
    heading[0].anchor = anchor(section)
    heading[0].enclose(f"id={heading[0].anchor}")
    yield from heading
    for index, block in enumerate(section.blocks):
        with located(section.heading):
            pieces = _block(block, paper, cache)
        if pieces and section.is_heading_note(index):
            pieces[-1].keep = True
        yield from pieces


def _block(block: model.Block, paper: Paper, cache: Cache) -> list[Piece]:
    match block:
        case model.Paragraph():
            style = replace(BODY, classes="justify bold") if block.bold else BODY
            return _paragraphs(marked(block.text, block.markup), style, paper)
        case model.Note():
            return lines(marked(block.text, block.markup), NOTE, paper.width)
        case model.Bullets():
            return _bullets(block, paper)
        case model.Subheading():
            style = replace(SUBHEADING, size=COMPACT_SIZE, gap=6) if block.minor else SUBHEADING
            return lines(marked(block.text), style, paper.width)
        case model.Table():
            return table_pieces(block, paper)
        case model.Formula():
            return _formula(block, paper)
        case model.Figure():
            return [_figures([block], paper)]
        case model.FigurePair():
            return [_figures([block.left, block.right], paper)]
        case model.Illustration():
            return _illustration(block, paper, cache)
        case model.Scan():
            style = Style(11, gap=8, keep=True)
            caption = lines(marked(block.caption), style, paper.width) if block.caption else []
            pages = scan_pages(block.data, paper.landscape, cache)
            return caption + [_scan(page, paper, paper.width) for page in pages]
        case model.Signatures():
            return signatures(block.lines, paper)
    raise TypeError(f"not a block: {block!r}")


def _paragraphs(text: str, style: Style, paper: Paper) -> list[Piece]:
    pieces = []
    for paragraph in filter(str.strip, text.split("\n")):
        pieces += lines(paragraph, style, paper.width)
        pieces[-1].keep = paragraph.rstrip().endswith(":")
    return pieces


def _bullets(block: model.Bullets, paper: Paper) -> list[Piece]:
    pieces = []
    for number, item in enumerate(block.items, 1):
        mark = f"{number}." if block.numbered else "–"
        prefix = f'<span class=at style="left:{INDENT - 12 * measure(mark) - 5:.2f}pt">{mark}</span>'
        own = lines(marked(item, block.markup), Style(12, gap=2, left=INDENT), paper.width, prefix)
        own[0].enclose("class=frame")
        pieces += own
    return pieces


def _formula(formula: model.Formula, paper: Paper) -> list[Piece]:
    result = marked(formula.result, True)
    if result and measure(result, True) < 30:
        result = BOLD + result.replace(" ", GLUE).replace("\n", GLUE) + END_BOLD
    rows = [[marked(side, True) for side in row] for row in working_lines(formula, paper)]
    rows[-1].append(result)
    equation = f"{GLUE}=\n={GLUE}".join(f" ={GLUE}".join(filter(None, row)) for row in rows)
    title = marked(formula.title, True)
    if runs_in(formula, paper):
        title, equation = f"{title}: {equation}", ""
    size, small, gap = (COMPACT_SIZE, 8, 0) if formula.compact else (FORMULA_SIZE, 9, 1)
    parts = [
        (title, Style(size)),
        (equation, Style(size, gap=gap, left=FORMULA_INDENT)),
        (marked(formula.footnote, True), Style(small, gap=2 * gap, left=FORMULA_INDENT)),
    ]
    pieces = [piece for text, style in parts if text for piece in lines(text, style, paper.width)]
    for piece in pieces[:-1][:10]:
        piece.keep = True
    if pieces:
        pieces[0].gap = 3 if formula.compact else 6
    return pieces


def _image(address: str, height: float, ratio: float) -> str:
    return f'<img src="{address}" style="width:{height / ratio:.2f}pt;height:{height:.2f}pt">'


def _figures(figures: list[model.Figure], paper: Paper) -> Piece:
    width = (paper.width - 10 * (len(figures) - 1)) / len(figures)
    drawings = [drawing(figure) for figure in figures]
    captions = [lines(marked(figure.caption), Style(11, "center"), width) for figure in figures]
    below = 4 + max(sum(piece.height for piece in caption) for caption in captions)
    heights = [
        min(true_width(figure) or width, width) * one.ratio
        for figure, one in zip(figures, drawings, strict=True)
    ]
    tallest = max(50, min(max(heights), paper.height - below))
    shrink = 0 if any(map(true_width, figures)) else 0.25 * tallest

    leaves: list[Leaf] = []

    def draw(height: float) -> str:
        columns = []
        for index, (one, caption) in enumerate(zip(drawings, captions, strict=True)):
            shown = min(height - below, heights[index]) / one.ratio
            leaves.append(figure_leaf(one.address, shown, one.ratio))
            image = f'{FIGURE_PLACE} style="width:{shown:.2f}pt;height:1pt;margin:0 auto"></div>'
            box = Piece(f'<div style="height:{height - below + 4:.2f}pt">{image}</div>', height - below + 4)
            columns.append((index * (width + 10), width, [box, *caption]))
        return side_by_side(columns).html

    return Piece("", tallest + below, gap=8, shrink=shrink, draw=draw, figures=leaves)


def _illustration(block: model.Illustration, paper: Paper, cache: Cache) -> list[Piece]:
    pages = scan_pages(block.data, None, cache)
    tallest = paper.height - CAPTION_ROOM
    widths = [min(paper.width, page.natural_width, tallest * page.width / page.height) for page in pages]
    pieces = [_scan(page, paper, width) for page, width in zip(pages, widths, strict=True)]
    if block.caption:
        pieces[-1].keep = True
        pieces += lines(marked(block.caption), Style(11, "center", 4), paper.width)
    return pieces


def _scan(picture: Picture, paper: Paper, width: float) -> Piece:
    ratio = picture.height / picture.width
    height = min(width * ratio, paper.height)
    address = data_address(picture.data, "jpeg")
    return Piece("", height, gap=6, shrink=0.25 * height, draw=lambda given: _image(address, given, ratio))


def signatures(people: Sequence[model.Signature], paper: Paper) -> list[Piece]:
    width = paper.width
    pieces = []
    for person in people:
        columns = [
            (0.0, 0.42 * width, marked(person.position)),
            (0.45 * width, 0.25 * width, SIGNATURE_LINE),
            (0.72 * width, 0.28 * width, marked(person.name) or SIGNATURE_LINE),
        ]
        pieces.append(side_by_side([(x, w, lines(text, Style(), w)) for x, w, text in columns], gap=18))
        pieces[-1].keep = len(pieces) < len(people)
    return pieces
