"""WordprocessingML as strings. Building it through python-docx's objects is far too slow for long tables."""

from functools import lru_cache
from xml.sax.saxutils import escape

from apps.documents.paper import Paper
from apps.documents.typeset import printable_runs

KEEP = "<w:keepNext/>"
NEW_PAGE = "<w:pageBreakBefore/>"
TAB = "<w:r><w:tab/></w:r>"
_TEXT = '<w:t xml:space="preserve">'
_INDEX = {"text": "", "sub": '<w:vertAlign w:val="subscript"/>', "sup": '<w:vertAlign w:val="superscript"/>'}


def twips(points: float) -> int:
    return round(20 * points)


@lru_cache(maxsize=4096)  # a table repeats its words
def text(value: str, markup: bool = False, bold: bool = False) -> str:
    parts = []
    for kind, piece in printable_runs(value, markup):
        look = ("<w:b/>" if bold else "") + _INDEX[kind]
        body = escape(piece).replace("\n", f"</w:t><w:br/>{_TEXT}")
        parts.append(f"<w:r>{look and f'<w:rPr>{look}</w:rPr>'}{_TEXT}{body}</w:t></w:r>")
    return "".join(parts)


def paragraph(content: str, style: str = "Normal", properties: str = "") -> str:
    """Word insists on the schema's order of `properties`: keepNext, pageBreakBefore, tabs, spacing, jc."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def space_before(points: float) -> str:
    return f'<w:spacing w:before="{twips(points)}"/>'


def aligned(align: str) -> str:
    return "" if align == "left" else f'<w:jc w:val="{align}"/>'


def field_start(instruction: str) -> str:
    return (
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
        f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
        '<w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def field(instruction: str, shown: str) -> str:
    return field_start(instruction) + text(shown) + FIELD_END


def cell(content: str, width: float, properties: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{twips(width)}" w:type="dxa"/>{properties}</w:tcPr>{content}</w:tc>'


def row(cells: str, properties: str = "<w:cantSplit/>") -> str:
    return f"<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>"


def table(rows: str, widths: list[float], padding: float = 0, ruled: bool = False) -> str:
    style = '<w:tblStyle w:val="TableGrid"/>' if ruled else ""
    margins = "".join(f'<w:{side} w:w="{twips(padding)}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{twips(sum(widths))}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    ) + paragraph("", "Gap")  # Word joins tables that touch


def columns(contents: list[str], widths: list[float]) -> str:
    return table(row("".join(map(cell, contents, widths))), widths)


def picture(relation: str, number: int, width: float, height: float) -> str:
    size = f'cx="{round(width * 12700)}" cy="{round(height * 12700)}"'
    return (
        f'<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr id="{number}" name="Рисунок {number}"/>'
        '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
        f'<pic:nvPicPr><pic:cNvPr id="{number}" name="Рисунок {number}"/><pic:cNvPicPr/></pic:nvPicPr>'
        f'<pic:blipFill><a:blip r:embed="{relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
        "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def white_cover(width: float, height: float) -> str:
    """A white rectangle that lies over whatever follows its paragraph."""
    style = (
        f"position:absolute;margin-left:0;margin-top:1pt;width:{width + 4:.1f}pt;height:{height:g}pt;"
        "z-index:1;mso-position-horizontal-relative:margin;mso-position-vertical-relative:text"
    )
    shape = f'<v:rect xmlns:v="urn:schemas-microsoft-com:vml" style="{style}" fillcolor="white" stroked="f"/>'
    return f"<w:r><w:pict>{shape}</w:pict></w:r>"


def section(paper: Paper, footer: str, title_page: bool) -> str:
    orientation = ' w:orient="landscape"' if paper.landscape else ""
    sides = ("top", "right", "bottom", "left")
    margins = " ".join(f'w:{side}="{twips(getattr(paper, side))}"' for side in sides)
    return (
        f'<w:sectPr><w:footerReference w:type="default" r:id="{footer}"/>'
        f'<w:pgSz w:w="{twips(paper.full_width)}" w:h="{twips(paper.full_height)}"{orientation}/>'
        f'<w:pgMar {margins} w:header="500" w:footer="500" w:gutter="0"/>'
        f"{'<w:titlePg/>' if title_page else ''}</w:sectPr>"
    )
