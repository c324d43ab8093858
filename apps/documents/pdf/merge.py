"""Joins rendered chunks, and adds what spans them: page numbers, links, bookmarks and metadata."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from typing import Any

from fontTools import subset
from fontTools.ttLib import TTFont
from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    Fit,
    FloatObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

from apps.documents.grid import clean
from apps.documents.model import Document
from apps.documents.paper import A3, LANDSCAPE, MM, PORTRAIT
from apps.documents.pdf.blocks import anchor
from apps.documents.pdf.chunks import Printed
from apps.documents.pdf.front import CONTENTS, CONTENTS_ANCHOR
from apps.documents.pdf.render import Anchor
from apps.documents.typeset import font_file

NUMBER_SIZE = 11
DIGIT_WIDTH = 0.5  # ems
# The blanks that space out a row are plain spaces to whoever searches or copies the text.
_FIXED_SPACE = re.compile(rb"> <200[2-9aA]>")


def all_anchors(pages: Iterable[Printed]) -> dict[str, Anchor]:
    anchors: dict[str, Anchor] = {}
    first = 0
    for page in pages:
        anchors |= {name: box._replace(page=first + box.page) for name, box in page.anchors.items()}
        first += len(page.pages)
    return anchors


def merge(document: Document, pages: Sequence[Sequence[Printed]]) -> bytes:
    """Each page comes with its strips after it."""
    writer = PdfWriter()
    writer.pdf_header = "%PDF-1.7"
    chunks = {pdf: PdfReader(io.BytesIO(pdf)) for pdf in dict.fromkeys(p.pdf for one in pages for p in one)}
    for index, reader in enumerate(chunks.values()):
        _tag_fonts(reader, index)
    for page, *strips in pages:
        added = [writer.add_page(chunks[page.pdf].pages[number]) for number in page.pages]
        for one in added:  # its own, since the strips and the page number are added to them
            resources: Any = one["/Resources"]
            pictures = DictionaryObject(resources.get("/XObject", DictionaryObject()).get_object())
            one[NameObject("/Resources")] = DictionaryObject({**resources, NameObject("/XObject"): pictures})
            one[NameObject("/Contents")] = ArrayObject(
                [_stream(writer, b"q\n"), one.raw_get("/Contents"), _stream(writer, b"\nQ\n")]
            )
        for index, strip in enumerate(strips):
            [number], box = strip.pages, page.anchors[str(index)]
            _lay_strip(writer, added[box.page], chunks[strip.pdf].pages[number], f"/Strip{index}", box)
    anchors = all_anchors(page for page, *_ in pages)
    _stamp_numbers(writer, skip=1 if document.title_page else 0)
    _link_contents(writer, anchors)
    _bookmark(writer, document, anchors)
    writer.add_metadata(
        {
            "/Title": " ".join(clean(document.title).split()),
            "/Author": clean(document.author),
            "/Creator": "Predel",
            "/Producer": "WeasyPrint, pypdf",
            "/CreationDate": datetime.now(UTC).strftime("D:%Y%m%d%H%M%SZ"),
        }
    )
    writer.root_object[NameObject("/Lang")] = TextStringObject("ru")
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _lay_strip(writer: PdfWriter, page: Any, strip: Any, name: str, box: Anchor) -> None:
    """Draws the strip's page as a form, with its top left corner at the box's."""
    form = strip["/Contents"].clone(writer)
    entries = {"Type": "XObject", "Subtype": "Form", "BBox": strip.mediabox}
    form.update(_object({**entries, "Resources": strip.raw_get("/Resources").clone(writer)}))
    page["/Resources"]["/XObject"][NameObject(name)] = form.indirect_reference
    drawing = f"q 1 0 0 1 {box.left:.2f} {box.top - strip.mediabox.height:.2f} cm {name} Do Q\n"
    page["/Contents"].append(_stream(writer, drawing.encode()))


def _tag_fonts(reader: PdfReader, index: int) -> None:
    """Each chunk embeds its own glyphs under the same name, and a printer would take one set for all."""
    tag = "".join(chr(ord("A") + index // 26**power % 26) for power in range(6))
    resources: Any = reader.pages[0]["/Resources"]  # WeasyPrint shares them among the pages
    for reference in resources["/Font"].values() if "/Font" in resources else ():
        font = reference.get_object()
        name = NameObject(f"/{tag}+{font['/BaseFont'].partition('+')[2]}")
        glyphs = font["/DescendantFonts"][0].get_object()
        font[NameObject("/BaseFont")] = glyphs[NameObject("/BaseFont")] = name
        glyphs["/FontDescriptor"][NameObject("/FontName")] = name
        letters = font["/ToUnicode"].get_object()
        letters.set_data(_FIXED_SPACE.sub(b"> <0020>", letters.get_data()))


def _object(value: Any) -> PdfObject:
    if isinstance(value, PdfObject):
        return value
    if isinstance(value, dict):
        return DictionaryObject({NameObject(f"/{key}"): _object(item) for key, item in value.items()})
    if isinstance(value, list):
        return ArrayObject(map(_object, value))
    if isinstance(value, str):
        return NameObject(f"/{value}")
    return NumberObject(value) if isinstance(value, int) else FloatObject(value)


def _stream(writer: PdfWriter, data: bytes, **entries: int) -> IndirectObject:
    stream = DecodedStreamObject()
    stream.set_data(data)
    stream.update({NameObject(f"/{key}"): NumberObject(value) for key, value in entries.items()})
    return writer._add_object(stream)


@cache
def _digits_font() -> bytes:
    options = subset.Options(layout_features=[], hinting=False)
    options.drop_tables += ["FFTM", "GPOS", "GSUB", "GDEF", "kern"]
    cutter = subset.Subsetter(options)
    cutter.populate(text="0123456789")
    output = io.BytesIO()
    with TTFont(font_file()) as font:
        cutter.subset(font)
        font.save(output)
    return output.getvalue()


def _stamp_numbers(writer: PdfWriter, skip: int) -> None:
    """Appends a tiny stream to each page. Overlaying pages would parse and rewrite all their content."""
    name, data = "DIGITS+Liberation-Serif", _digits_font()
    descriptor = {
        "Type": "FontDescriptor",
        "FontName": name,
        "Flags": 34,  # serif, with a standard encoding
        "FontBBox": [0, -20, 500, 700],
        "ItalicAngle": 0,
        "Ascent": 891,
        "Descent": -216,
        "CapHeight": 655,
        "StemV": 80,
        "FontFile2": _stream(writer, data, Length1=len(data)),
    }
    entries = {
        "Type": "Font",
        "Subtype": "TrueType",
        "BaseFont": name,
        "Encoding": "WinAnsiEncoding",
        "FirstChar": ord("0"),
        "LastChar": ord("9"),
        "Widths": [int(1000 * DIGIT_WIDTH)] * 10,
        "FontDescriptor": writer._add_object(_object(descriptor)),
    }
    font = writer._add_object(_object(entries))
    for number, page in enumerate(writer.pages[skip:], skip + 1):
        paper = min((PORTRAIT, LANDSCAPE, A3), key=lambda one: abs(one.full_width - page.mediabox.width))
        left = paper.left + (paper.width - len(str(number)) * DIGIT_WIDTH * NUMBER_SIZE) / 2
        stamp = f"BT /PageNumber {NUMBER_SIZE} Tf {left:.2f} {10 * MM:.2f} Td ({number}) Tj ET\n"
        resources: Any = page["/Resources"]
        fonts = resources.setdefault(NameObject("/Font"), DictionaryObject()).get_object()
        fonts[NameObject("/PageNumber")] = font
        contents: Any = page["/Contents"]
        contents.append(_stream(writer, stamp.encode()))


def _link_contents(writer: PdfWriter, anchors: dict[str, Anchor]) -> None:
    for name, box in anchors.items():
        if name.startswith("to-"):
            target = anchors[name.split("-")[1]]
            link = {
                "Type": "Annot",
                "Subtype": "Link",
                "Rect": [box.left, box.bottom, box.right, box.top],
                "Border": [0, 0, 0],
                "Dest": [writer.pages[target.page].indirect_reference, "XYZ", 0, target.top + 10, 0],
            }
            annotations = writer.pages[box.page].setdefault(NameObject("/Annots"), ArrayObject())
            annotations.append(writer._add_object(_object(link)))


def _bookmark(writer: PdfWriter, document: Document, anchors: dict[str, Anchor]) -> None:
    entries = [(anchors[anchor(s)], s.level, " ".join(clean(s.heading).split())) for s in document.sections]
    if CONTENTS_ANCHOR in anchors:
        entries.append((anchors[CONTENTS_ANCHOR], 1, CONTENTS))
    parents: list[tuple[int, IndirectObject]] = []
    for box, level, title in sorted(entries, key=lambda entry: entry[0].page):
        parents = [parent for parent in parents if parent[0] < level]
        parent = parents[-1][1] if parents else None
        fit = Fit.xyz(0, box.top + 10)
        item = writer.add_outline_item(
            title=title, page_number=box.page, parent=parent, fit=fit, is_open=False
        )
        parents.append((level, item))
    if entries:
        writer.page_mode = "/UseOutlines"
