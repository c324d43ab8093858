"""A document for Word: python-docx keeps the styles and pictures, and the body is written as text."""

import io
import zipfile
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from apps.common.errors import located
from apps.documents.cache import Cache
from apps.documents.docx import front, styles
from apps.documents.docx import markup as xml
from apps.documents.docx.blocks import Blocks
from apps.documents.grid import clean
from apps.documents.model import Document, Section
from apps.documents.paper import PORTRAIT, Paper, place_sections
from apps.documents.pdf import Progress
from apps.documents.pdf.pages import lay_out, page_numbers
from apps.documents.pdf.render import without_collector


def write_docx(document: Document, cache: Path | None = None, progress: Progress | None = None) -> bytes:
    word = docx.Document()
    styles.set_up(word)
    if document.contents:
        styles.refresh_fields_on_opening(word)
    properties = word.core_properties
    properties.title, properties.author = clean(document.title)[:255], clean(document.author)[:255]
    properties.created = properties.modified = datetime.now(UTC)
    properties.comments, properties.language = "", "ru-RU"
    with without_collector():
        body = _body(document, word, Cache(cache), progress or (lambda share, stage: None))
    return _save(word, body)


class _Pages:
    """The body so far. Word describes each run of like pages at its end."""

    def __init__(self, word: Any, title_page: bool) -> None:
        footer = word.sections[0].footer.paragraphs[0]._p
        footer.extend(parse_xml(f"<w:p {nsdecls('w')}>{xml.field('PAGE', '1')}</w:p>"))
        self.footer = word.element.xpath("//w:footerReference/@r:id")[0]
        self.title_page = title_page
        self.paper = PORTRAIT
        self.parts: list[str] = []

    def turn(self, paper: Paper, new_page: bool) -> str:
        """The properties of the paragraph that comes next."""
        if self.parts and (paper != self.paper or self.title_page):
            self.parts.append(xml.paragraph("", "Gap", self.close()))
            new_page = False
        self.paper = paper
        return xml.NEW_PAGE if new_page and self.parts else ""

    def close(self) -> str:
        title_page, self.title_page = self.title_page, False
        return xml.section(self.paper, self.footer, title_page)


def _body(document: Document, word: Any, cache: Cache, progress: Progress) -> str:
    pages, blocks = _Pages(word, document.title_page is not None), Blocks(word, cache)
    if document.title_page:
        pages.parts.append(front.title_page(document.title, document.title_page))
    numbers = (
        page_numbers([page for run in lay_out(document, cache) for page in run]) if document.contents else {}
    )
    done = 0
    for index, part in enumerate(document.around_contents):
        if index and document.contents:
            turn = pages.turn(PORTRAIT, True)
            pages.parts.append(front.contents(document.sections, numbers, turn))
        for section, paper, new_page, _ in place_sections(part):
            progress(done / len(document.sections), "Запись разделов")
            done += 1
            turn = pages.turn(paper, new_page)
            pages.parts.append(_heading(section, done, turn))
            with located(section.heading):
                pages.parts += [
                    blocks.markup(block, paper, section.is_heading_note(index))
                    for index, block in enumerate(section.blocks)
                ]
    progress(1, "Готово")
    return "".join(pages.parts) + pages.close()


def _heading(section: Section, number: int, properties: str) -> str:
    content = (
        f'<w:bookmarkStart w:id="{number}" w:name="{front.bookmark(section)}"/>'
        f'{xml.text(section.heading)}<w:bookmarkEnd w:id="{number}"/>'
    )
    # The contents gather three levels, so a fourth keeps a heading out of them when Word refills the field.
    return xml.paragraph(content, f"Heading{section.depth if section.in_contents else 4}", properties)


def _save(word: Any, body: str) -> bytes:
    main = (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
        f"<w:document {nsdecls('w', 'r', 'wp', 'a', 'pic')}><w:body>{body}</w:body></w:document>"
    )
    empty, output = io.BytesIO(), io.BytesIO()
    word.save(empty)
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            # Pictures are compressed already.
            packing = zipfile.ZIP_STORED if name.startswith("word/media/") else zipfile.ZIP_DEFLATED
            target.writestr(name, main if name == "word/document.xml" else source.read(name), packing)
    return output.getvalue()
