"""The title page and the contents for Word."""

from collections.abc import Mapping, Sequence

from apps.documents.docx import markup as xml
from apps.documents.docx.blocks import CENTRED, signatures
from apps.documents.model import Approval, Section, TitlePage
from apps.documents.paper import PORTRAIT
from apps.documents.pdf.blocks import anchor
from apps.documents.pdf.front import CONTENTS

# A frame holds the place and year at the foot of the page, whatever stands above.
_AT_FOOT = (
    f'<w:framePr w:w="{xml.twips(PORTRAIT.width)}" w:wrap="notBeside" w:vAnchor="margin" w:hAnchor="margin" '
    'w:xAlign="center" w:yAlign="bottom"/>'
)


def bookmark(section: Section) -> str:
    return f"_Toc{anchor(section)}"


def title_page(title: str, page: TitlePage) -> str:
    parts = [xml.paragraph(xml.text(page.organisation, bold=True), "Subtitle")]
    for first in range(0, len(page.approvals), 2):
        right, left = [*map(_approval, page.approvals[first : first + 2]), xml.paragraph("")][:2]
        parts.append(xml.columns([left, right], [0.56 * PORTRAIT.width, 0.44 * PORTRAIT.width]))
    parts.append(xml.paragraph(xml.text(title), "Title", xml.space_before(130 if page.approvals else 230)))
    room = max(0, 110 - 20 * len(page.signatures))
    parts.append(
        xml.paragraph(xml.text(page.subtitle), "Subtitle", f'<w:spacing w:after="{xml.twips(room)}"/>')
    )
    parts.append(signatures(page.signatures, PORTRAIT))
    place = ", ".join(str(part) for part in (page.place, page.year) if part)
    parts.append(xml.paragraph(xml.text(place), "Normal", _AT_FOOT + CENTRED))
    parts.append(xml.paragraph(xml.text(page.footer), "SmallPrint", _AT_FOOT + CENTRED))
    return "".join(parts)


def _approval(approval: Approval) -> str:
    heading = xml.paragraph(xml.text(approval.heading, bold=True), "Normal", xml.space_before(36))
    return heading + xml.paragraph(xml.text("\n".join(approval.lines)))


def contents(sections: Sequence[Section], numbers: Mapping[str, int], properties: str) -> str:
    """A field that gathers the headings, filled in with the PDF's page numbers."""
    listed = [section for section in sections if section.in_contents]
    parts = [xml.paragraph(xml.text(CONTENTS), "TOCHeading", properties)]
    for section in listed:
        number = xml.field(f"PAGEREF {bookmark(section)} \\h", str(numbers[anchor(section)]))
        entry = f'<w:hyperlink w:anchor="{bookmark(section)}">{xml.text(section.heading)}{xml.TAB}{number}'
        opening = xml.field_start('TOC \\o "1-3" \\h \\z') if section is listed[0] else ""
        closing = xml.FIELD_END if section is listed[-1] else ""
        parts.append(xml.paragraph(f"{opening}{entry}</w:hyperlink>{closing}", f"toc{section.depth}"))
    return "".join(parts)
