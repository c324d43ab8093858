"""Each kind of block as WordprocessingML."""

import io
from collections.abc import Sequence
from typing import Any

from apps.documents import model
from apps.documents.cache import Cache
from apps.documents.docx import markup as xml
from apps.documents.docx.pictures import as_png
from apps.documents.docx.styles import new_list
from apps.documents.docx.tables import TableStyles, table_xml
from apps.documents.figures import drawing, true_width
from apps.documents.paper import Paper, runs_in, working_lines
from apps.documents.pdf.blocks import SIGNATURE_LINE
from apps.documents.scans import scan_pages

DPI = 200
TEXT_ROOM = 90  # points left on a picture's page for a heading and a caption
UNINDENTED = '<w:ind w:left="0"/>'
CENTRED = xml.aligned("center")


class Blocks:
    def __init__(self, word: Any, cache: Cache) -> None:
        self.word, self.cache = word, cache
        self.pictures = 0
        self.table_styles = TableStyles(word)

    def markup(self, block: model.Block, paper: Paper, heading_note: bool = False) -> str:
        match block:
            case model.Paragraph():
                return "".join(
                    xml.paragraph(xml.text(line, block.markup, block.bold), "BodyText")
                    for line in filter(str.strip, block.text.splitlines())
                )
            case model.Note():
                return xml.paragraph(
                    xml.text(block.text, block.markup), "Note", xml.KEEP if heading_note else ""
                )
            case model.Bullets():
                number = new_list(self.word, block.numbered)
                listed = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{number}"/></w:numPr>'
                items = (xml.text(item, block.markup) for item in block.items)
                return "".join(xml.paragraph(item, "ListParagraph", listed) for item in items)
            case model.Subheading():
                return xml.paragraph(xml.text(block.text), "MinorHeading" if block.minor else "Heading4")
            case model.Table():
                return table_xml(self.word, block, paper, self.table_styles)
            case model.Formula():
                return _formula(block, paper)
            case model.Figure():
                return self._figure(block, paper.width, paper, xml.KEEP)
            case model.FigurePair():
                half = paper.width / 2
                halves = [self._figure(figure, half - 6, paper) for figure in (block.left, block.right)]
                return xml.columns(halves, [half, half])
            case model.Illustration():
                return self._illustration(block, paper)
            case model.Scan():
                return self._scan(block, paper)
            case model.Signatures():
                return signatures(block.lines, paper)
        raise TypeError(f"not a block: {block!r}")

    def _figure(self, figure: model.Figure, room: float, paper: Paper, keep: str = "") -> str:
        drawn = drawing(figure)
        width = min(true_width(figure) or room, room, (paper.height - TEXT_ROOM) / drawn.ratio)
        pixels = round(width * DPI / 72)
        source = f"picture {pixels} {drawn.address}".encode()
        if not (data := self.cache.get(source)):
            self.cache.put(source, data := as_png(drawn, pixels))
        caption = xml.paragraph(xml.text(figure.caption), "Caption", CENTRED)
        return self._picture(data, width, drawn.ratio, keep) + caption

    def _illustration(self, block: model.Illustration, paper: Paper) -> str:
        parts = []
        for page in scan_pages(block.data, None, self.cache):
            ratio = page.height / page.width
            width = min(paper.width, page.natural_width, (paper.height - TEXT_ROOM) / ratio)
            parts.append(self._picture(page.data, width, ratio, xml.KEEP if block.caption else ""))
        if block.caption:
            parts.append(xml.paragraph(xml.text(block.caption), "Caption", CENTRED))
        return "".join(parts)

    def _scan(self, scan: model.Scan, paper: Paper) -> str:
        parts = [xml.paragraph(xml.text(scan.caption), "Caption", xml.KEEP)] if scan.caption else []
        for index, page in enumerate(scan_pages(scan.data, paper.landscape, self.cache)):
            ratio, height = page.height / page.width, paper.height - (15 if index else TEXT_ROOM)
            parts.append(self._picture(page.data, min(paper.width, height / ratio), ratio))
        return "".join(parts)

    def _picture(self, data: bytes, width: float, ratio: float, keep: str = "") -> str:
        relation, _ = self.word.part.get_or_add_image(io.BytesIO(data))
        self.pictures += 1
        picture = xml.picture(relation, self.pictures, width, width * ratio)
        return xml.paragraph(picture, "Normal", keep + xml.space_before(6) + CENTRED)


def _formula(formula: model.Formula, paper: Paper) -> str:
    working = "\xa0=\n= ".join(" = ".join(row) for row in working_lines(formula, paper))
    result = "\xa0".join(filter(None, [formula.value, formula.unit]))
    sides = [xml.text(working, True), xml.text(result, True, bold=True)]
    title, equation = xml.text(formula.title, True), xml.text(" =\xa0").join(filter(None, sides))
    kind, keep = "Compact" if formula.compact else "", xml.KEEP if formula.footnote else ""
    if runs_in(formula, paper):
        title, equation, keep = "", title + xml.text(": ") + equation, keep + xml.space_before(3) + UNINDENTED
    lines = [
        (title, f"{kind}Step", ""),
        (equation, f"{kind}Equation", keep),
        (xml.text(formula.footnote, True), "SmallPrint", '<w:ind w:left="400"/>'),
    ]
    return "".join(xml.paragraph(*line) for line in lines if line[0])


def signatures(people: Sequence[model.Signature], paper: Paper) -> str:
    widths = [share * paper.width for share in (0.45, 0.27, 0.28)]
    rows = []
    for person in people:
        texts = [person.position, SIGNATURE_LINE, person.name or SIGNATURE_LINE]
        contents = [xml.paragraph(xml.text(text), "Normal", xml.space_before(18)) for text in texts]
        rows.append(xml.row("".join(map(xml.cell, contents, widths))))
    return xml.table("".join(rows), widths) if rows else ""
