"""The styles of a Word document, so that its user can restyle it in one place."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH as ALIGN
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt

from apps.documents.paper import COMPACT_SIZE, FORMULA_INDENT, FORMULA_SIZE, PORTRAIT

FONT = "Times New Roman"
INDENT = Mm(12.5)


def define(word: Any, name: str, size: float, before: float = 0, bold: bool = False, **layout: Any) -> Any:
    """Makes a paragraph style, or clears the template's one of its colours and fonts."""
    style = (
        word.styles[name]
        if name in word.styles
        else word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, True)
    )
    for child in style.element.xpath("w:rPr | w:pPr/*[not(self::w:outlineLvl)]"):
        child.getparent().remove(child)
    if name != "Normal":
        style.base_style = word.styles["Normal"]
    style.font.name, style.font.size, style.font.bold = FONT, Pt(size), bold
    for key, value in {"space_before": Pt(before), "space_after": 0, "line_spacing": 1, **layout}.items():
        setattr(style.paragraph_format, key, value)
    return style


def set_up(word: Any) -> None:
    define(word, "Normal", 12, widow_control=True)
    define(word, "Body Text", 12, 4, first_line_indent=INDENT, alignment=ALIGN.JUSTIFY)
    for level, (size, before) in enumerate([(14, 20), (13, 14), (12, 12), (12, 9)], 1):
        define(word, f"Heading {level}", size, before, True, keep_with_next=True)
    for level in (1, 2, 3):
        entry = define(word, f"toc {level}", 12, 5 if level == 1 else 1, left_indent=Pt(14 * (level - 1)))
        entry.paragraph_format.tab_stops.add_tab_stop(
            Pt(PORTRAIT.width), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
        )
    define(word, "TOC Heading", 14, 0, True, alignment=ALIGN.CENTER, space_after=Pt(6))
    define(word, "Title", 18, 0, True, alignment=ALIGN.CENTER)
    define(word, "Subtitle", 14, 14, alignment=ALIGN.CENTER)
    define(word, "Caption", 11, 8, space_after=Pt(3))
    define(word, "List Paragraph", 12, 2, left_indent=INDENT)
    define(word, "Note", 10, 4, left_indent=Pt(8))
    define(word, "Step", 11, 6, keep_with_next=True)
    define(word, "Equation", FORMULA_SIZE, 1, left_indent=Pt(FORMULA_INDENT), keep_together=True)
    define(word, "Minor Heading", COMPACT_SIZE, 6, True, keep_with_next=True)
    define(word, "Compact Step", COMPACT_SIZE, 3, keep_with_next=True)
    define(word, "Compact Equation", COMPACT_SIZE, left_indent=Pt(FORMULA_INDENT), keep_together=True)
    define(word, "Table Continuation", 10, alignment=ALIGN.RIGHT)
    define(word, "Small Print", 9, 2)
    define(word, "Footer", 11, alignment=ALIGN.CENTER)
    define(word, "Gap", 1)
    for language in word.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), "ru-RU")
    _update_settings(word.settings.element)


def _update_settings(settings: Any) -> None:
    for zoom in settings.xpath("w:zoom"):  # python-docx's template leaves out this required attribute
        zoom.set(qn("w:percent"), "100")
    # Without this Word opens the file in its compatibility mode.
    for mode in settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")


def refresh_fields_on_opening(word: Any) -> None:
    """Word breaks pages in its own way, so it is asked to renumber the contents."""
    settings = word.settings.element
    following = settings.xpath("w:hdrShapeDefaults | w:footnotePr | w:endnotePr | w:compat")[0]
    following.addprevious(parse_xml(f'<w:updateFields {nsdecls("w")} w:val="true"/>'))


def new_list(word: Any, numbered: bool) -> int:
    """The id of a list of its own, whose numbers start from 1."""
    numbering = word.part.numbering_part.element
    number = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    kind, mark = ("decimal", "%1.") if numbered else ("bullet", "–")
    definition = (
        f'<w:abstractNum {nsdecls("w")} w:abstractNumId="{number}"><w:lvl w:ilvl="0"><w:start w:val="1"/>'
        f'<w:numFmt w:val="{kind}"/><w:lvlText w:val="{mark}"/>'
        '<w:pPr><w:ind w:left="709" w:hanging="400"/></w:pPr></w:lvl></w:abstractNum>'
    )
    numbering.xpath("w:num")[0].addprevious(parse_xml(definition))
    return int(numbering.add_num(number).numId)
