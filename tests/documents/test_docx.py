import io
import zipfile

import docx
import pytest
from docx.enum.section import WD_ORIENT
from PIL import Image, ImageOps

from apps.documents.docx import blocks, write_docx
from apps.documents.figures import data_address
from apps.documents.model import (
    Bullets,
    Column,
    Document,
    Figure,
    Formula,
    Paragraph,
    Section,
    Table,
    TitlePage,
)
from apps.documents.typeset import advances, measure
from tests.documents.samples import volume


def opened(document):
    return docx.Document(io.BytesIO(write_docx(document)))


@pytest.fixture(scope="module")
def word():
    return opened(volume(sheets=1))


def test_headings_are_styles_and_the_contents_point_to_them(word):
    sections = volume(sheets=1).sections
    headings = [(p.style.name, p.text) for p in word.paragraphs if p.style.name in ("Heading 1", "Heading 2")]
    assert headings == [(f"Heading {section.level}", section.heading) for section in sections]
    entries = [p.text.split("\t") for p in word.paragraphs if p.style.name.startswith("toc")]
    assert [title for title, _ in entries] == [section.heading for section in sections]
    assert [page for _, page in entries[:2]] == ["2", "4"]
    body = word.element
    assert body.xpath("//w:hyperlink/@w:anchor") == body.xpath("//w:bookmarkStart/@w:name")
    assert body.xpath("//w:instrText")[0].text.split()[0] == "TOC"
    marks = body.xpath("//w:fldChar/@w:fldCharType")
    assert marks.count("begin") == marks.count("end")


def test_the_zoom_has_the_attribute_that_the_schema_requires(word):
    assert word.settings.element.xpath("w:zoom/@w:percent") == ["100"]


def test_every_style_in_use_is_defined(word):
    assert set(word.element.xpath("//w:pStyle/@w:val")) <= {style.style_id for style in word.styles}


def test_pages_turn_for_the_wide_table_and_are_numbered(word):
    assert [part.orientation == WD_ORIENT.LANDSCAPE for part in word.sections] == [False, False, True, False]
    assert [part.different_first_page_header_footer for part in word.sections] == [True, False, False, False]
    assert all("PAGE" in part.footer.paragraphs[0]._p.xml for part in word.sections)


def test_tables_have_merged_repeated_headers_and_formatted_numbers(word):
    table = next(table for table in word.tables if len(table.columns) == 5)
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    assert rows[0][2:] == ["Класс опасности", "Выброс", "Выброс"]
    assert rows[1][2:] == ["Класс опасности", "г/с", "т/год"]
    assert rows[8] == ["0703", "Бенз/а/пирен", "3", "6,00e-11", "1,500000"]
    assert len(table._tbl.xpath(".//w:tblHeader")) == 3


def test_a_long_table_repeats_a_line_about_its_continuation_which_is_covered_on_its_first_page(word):
    [long] = [table for table in word.tables if table.cell(0, 0).text.startswith("Продолжение")]
    assert long.cell(0, 0).text == "Продолжение таблицы 2.2"
    assert long._tbl.tr_lst[0].xpath("w:trPr/w:tblHeader")
    assert long._tbl.getprevious().xpath(".//w:pict")
    assert len(word.element.xpath("//w:pict")) == 1


def test_a_short_table_is_kept_on_one_page(word):
    table = next(table for table in word.tables if len(table.columns) == 5)
    assert all(row.xpath("w:tc[1]/w:p/w:pPr/w:keepNext") for row in table._tbl.tr_lst[:-1])


def test_indices_and_pictures(word):
    runs = [run for paragraph in word.paragraphs for run in paragraph.runs]
    assert "NOx" in [run.text for run in runs if run.font.subscript]
    assert "r" in [run.text for run in runs if run.font.superscript]
    assert "−9" in [run.text for run in runs if run.font.superscript]
    assert set("".join(word.element.xpath("//w:t/text()"))) <= set(advances())
    assert len(word.inline_shapes) == 4


def picture_of(content, cache=None):
    svg = f'<svg viewBox="0 0 200 100" data-true-width="200">{content}</svg>'
    document = Document("Том", [Section("plan", "План", [Figure(svg, "Рисунок")])])
    with zipfile.ZipFile(io.BytesIO(write_docx(document, cache))) as file:
        return Image.open(file.open("word/media/image1.png")).convert("RGB")


def test_a_figure_is_drawn_on_white_at_its_true_size_and_only_once(tmp_path, monkeypatch):
    square = '<rect width="100" height="100" fill="#f00"/>'
    image = picture_of(square, tmp_path)
    assert image.width == pytest.approx(200 / 72 * 200, abs=1)
    assert [image.getpixel((x, 140)) for x in (5, 270, 285, 550)] == [(255, 0, 0)] * 2 + [(255, 255, 255)] * 2
    monkeypatch.setattr(blocks, "as_png", lambda *arguments: pytest.fail("drawn again"))
    assert picture_of(square, tmp_path) == image


def test_a_label_of_a_figure_is_set_in_the_volumes_font():
    words = "Жилая зона 6001"
    image = picture_of(f'<text x="10" y="50" font-size="20">{words}</text>')
    left, _, right, _ = ImageOps.invert(image).getbbox()
    assert (right - left) * 200 / image.width == pytest.approx(20 * measure(words), rel=0.02)


def test_a_heavy_scan_under_a_figure_is_drawn():
    scan = io.BytesIO()
    Image.new("RGB", (2000, 1500), "#00f").save(scan, "PNG", compress_level=0)
    address = data_address(scan.getvalue(), "png")
    assert len(address) > 10**7  # what an XML parser takes by default
    image = picture_of(f'<image href="{address}" width="100" height="100" preserveAspectRatio="none"/>')
    assert [image.getpixel((x, 140)) for x in (100, 400)] == [(0, 0, 255), (255, 255, 255)]


def test_a_scan_in_jpeg_is_drawn_under_its_veil():
    scan = io.BytesIO()
    Image.new("RGB", (40, 40), "#00f").save(scan, "JPEG")
    place = 'width="100" height="100"'
    veil = f'<rect {place} fill="#fff" fill-opacity="0.5"/>'
    image = picture_of(f'<image href="{data_address(scan.getvalue(), "jpeg")}" {place}/>{veil}')
    assert image.getpixel((100, 140)) == pytest.approx((128, 128, 255), abs=3)


def test_unruly_text_stays_text():
    odd = "</w:t> & \x00\x1f\ud800\uffffQ_{н}"
    body = [Paragraph(odd), Bullets([odd]), Formula(odd), Table(odd, [Column(odd)], [[odd]])]
    word = opened(Document(odd * 30, [Section(odd, odd, body)], title_page=TitlePage(), contents=True))
    assert word.tables[0].cell(1, 0).text == "</w:t> & Q_{н}"
    assert [paragraph.text for paragraph in word.paragraphs].count("</w:t> & Q_{н}") == 4
