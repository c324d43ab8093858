import base64
import io
import os
import random
import re
import subprocess
import sys
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import accumulate
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image, ImageChops
from pypdf import PdfReader

from apps.common.errors import InputError
from apps.documents import typeset
from apps.documents.cache import Cache
from apps.documents.figures import data_address, drawing
from apps.documents.grid import body_rows
from apps.documents.model import (
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Formula,
    Group,
    Illustration,
    Note,
    Paragraph,
    Section,
    Subheading,
    Table,
    Total,
)
from apps.documents.paper import A3, LANDSCAPE, PORTRAIT, fit_columns
from apps.documents.pdf import flow, pool_renderer, render_chunk, render_in_process, write_pdf
from apps.documents.pdf.chunks import pack
from apps.documents.pdf.pages import lay_out
from tests.documents.samples import PROSE, parameters_table, picture, sheet, type_sizes, volume

pytestmark = pytest.mark.slow


def read(data):
    return PdfReader(io.BytesIO(data), strict=True)


def texts(data):
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)]


def one_section(*blocks):
    return Document("Том", [Section("only", "Раздел", blocks)])


def pages_of(document):
    return [page for run in lay_out(document, Cache(None)) for page in run]


def leaves_of(document):
    return [leaf.html for page in pages_of(document) for leaf in page.leaves]


def noting(rendered):
    def render(chunks):
        rendered.extend(chunks)
        return render_in_process(chunks)

    return render


def pictures(data):
    return [page.render(1.5).to_pil().tobytes() for page in pypdfium2.PdfDocument(data)]


def assert_within_margins(data):
    for page in pypdfium2.PdfDocument(data):
        paper = next(one for one in (PORTRAIT, LANDSCAPE, A3) if abs(one.full_width - page.get_width()) < 1)
        text = page.get_textpage()
        for left, bottom, right, top in map(text.get_rect, range(text.count_rects())):
            assert bottom > paper.bottom - 2 or text.get_text_bounded(left, bottom, right, top).isdigit()
            assert paper.left - 2 < left <= right < paper.left + paper.width + 2
            assert top < paper.bottom + paper.height + 2


def lowest_lines(data):
    """By position, above the page number: a page's text does not come in the order of its lines."""
    for page in pypdfium2.PdfDocument(data):
        text = page.get_textpage()
        boxes = map(text.get_rect, range(text.count_rects()))
        foot = min(box[1] for box in boxes if box[1] > 45)
        yield text.get_text_bounded(bottom=foot, top=foot + 6)


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    cache, steps = tmp_path_factory.mktemp("cache"), []
    return write_pdf(volume(), cache=cache, progress=lambda share, stage: steps.append(share)), cache, steps


def test_pages_are_a4_or_a3_and_numbered_after_the_title(printed):
    pages = texts(printed[0])
    assert "УТВЕРЖДАЮ" in pages[0]
    assert "1" not in pages[0].replace("№ 1", "").split()
    assert [text.split()[-1] for text in pages[1:]] == [str(n) for n in range(2, len(pages) + 1)]
    sizes = {(round(page.mediabox.width), round(page.mediabox.height)) for page in read(printed[0]).pages}
    assert sizes == {(595, 842), (1191, 842)}
    assert read(printed[0]).metadata.title == volume().title
    assert_within_margins(printed[0])


def test_contents_links_and_bookmarks_lead_to_the_headings(printed):
    reader, pages = read(printed[0]), texts(printed[0])
    numbers = [int(number) for number in re.findall(r"\.{4}\s*(\d+)", pages[2])]
    for section, number in zip(volume().sections, numbers, strict=True):
        assert section.heading in " ".join(pages[number - 1].split())
    targets = [link.get_object()["/Dest"][0].get_object() for link in reader.pages[2]["/Annots"]]
    assert [reader.get_page_number(page) + 1 for page in targets] == numbers
    assert [item.title for item in reader.outline[:2]] == ["Аннотация", "Содержание"]
    assert [reader.get_destination_page_number(item) + 1 for item in reader.outline[4]] == numbers[3:5]


def test_only_liberation_serif_is_used_and_each_subset_has_its_own_name(printed):
    fonts = {}
    for page in read(printed[0]).pages:
        for reference in page["/Resources"]["/Font"].values():
            font = reference.get_object()
            descriptor = font.get("/DescendantFonts", [font])[0].get_object()["/FontDescriptor"]
            assert descriptor["/FontFile2"].get_data()
            assert fonts.setdefault(descriptor["/FontName"], reference.idnum) == reference.idnum
    assert {name.split("+")[1] for name in fonts} == {"Liberation-Serif", "Liberation-Serif-Bold"}


def test_a_wide_table_continues_under_its_header_with_whole_numbers(printed):
    first, *rest = (text for text in texts(printed[0]) if "Координаты, м" in text)
    assert "Таблица 2.2 — Параметры выбросов" in first
    assert ["Продолжение таблицы 2.2" in text for text in rest] == [True]
    assert all(text.count("Выхлопная") == text.count("0703") for text in rest)
    whole = " ".join([first, *rest])
    assert whole.count("3,60e-09") == 8
    assert len(re.findall(r" \d,\d{7} ", whole)) == 32


def test_progress_only_grows(printed):
    steps = printed[2]
    assert steps == sorted(steps)
    assert (steps[0], steps[-1]) == (0, 1)
    assert len(set(steps)) > 10


def test_a_reprint_renders_only_what_the_cache_lost(printed):
    data, cache, _ = printed
    render = noting(rendered := [])
    assert texts(write_pdf(volume(), render, cache)) == texts(data)
    assert rendered == []
    damaged = next(path for path in cache.iterdir() if b"%PDF" in path.read_bytes())
    damaged.write_bytes(damaged.read_bytes()[:-100])
    assert texts(write_pdf(volume(), render, cache)) == texts(data)
    assert 0 < "".join(rendered).count("<section") < len(leaves_of(volume())) / 2


@pytest.mark.parametrize("new_page", [False, True])
def test_an_edit_in_a_long_annex_changes_only_the_pages_near_it(new_page):
    sheets = [replace(sheet(number, 2), new_page=new_page) for number in range(250)]

    def annex(sections):
        return set(leaves_of(Document("Том", [Section("annex", "Расчёты"), *sections])))

    before = annex(sheets)
    assert len(before) > 50
    longer = replace(sheet(100, 30), new_page=new_page)
    assert len(annex([*sheets[:100], longer, *sheets[101:]]) - before) <= 6
    assert len(annex(sheets[:100] + sheets[101:]) - before) <= 6


def test_an_edit_in_a_long_table_renders_a_few_rows_and_gives_the_pages_of_a_first_print(tmp_path):
    before, after = (one_section(parameters_table(12, edited)) for edited in (False, True))
    old = write_pdf(before, cache=tmp_path)
    reprint, first = write_pdf(after, noting(rendered := []), tmp_path), write_pdf(after)
    assert 0 < "".join(rendered).count("class=strip") <= 2  # of eight: the source has five rows
    assert texts(reprint) == texts(first) != texts(old)
    assert pictures(reprint) == pictures(first)


def test_strips_lie_where_their_rows_would(monkeypatch):
    def boxes():
        for page in pypdfium2.PdfDocument(write_pdf(one_section(parameters_table(5), parameters_table(3)))):
            text = page.get_textpage()
            signs = {index: text.get_text_range(index, 1) for index in range(text.count_chars())}
            yield [(sign, *text.get_charbox(index)[:2]) for index, sign in signs.items() if sign.strip()]

    in_strips = list(boxes())
    monkeypatch.setattr(flow, "DENSE_PAGE", 1000)
    for found, whole in zip(in_strips, boxes(), strict=True):
        assert len(found) == len(whole) > 500
        for sign, x, y in found:
            assert any(one == sign and abs(x - a) + abs(y - b) < 0.5 for one, a, b in whole)


@pytest.mark.parametrize("seed", range(3))
def test_cells_that_share_a_line_stand_in_their_own_columns(seed):
    chance = random.Random(seed)
    fillers = ["", "Да", "CO₂ и NO₂", "中文", "שלום", "Смесь предельных углеводородов " * 3]
    rows = [
        [chance.choice(fillers), "F", chance.choice(fillers), "|", chance.random(), "J"] for _ in range(12)
    ]
    aligns = ["left", "left", "center", "center", "right", "right"]
    table = Table("", [Column("Графа", align=align) for align in aligns], rows)
    size, widths = fit_columns(table, list(body_rows(table)), PORTRAIT.width)
    edges = list(accumulate(widths, initial=PORTRAIT.left))
    wanted = {
        "F": edges[1] + size / 4,
        "|": (edges[3] + edges[4] - size * typeset.measure("|")) / 2,
        "J": edges[6] - size / 4 - size * typeset.measure("J"),
    }
    [page] = pypdfium2.PdfDocument(write_pdf(one_section(table)))
    text = page.get_textpage()
    signs = [
        (text.get_text_range(i, 1), text.get_charbox(i, loose=True)[0]) for i in range(text.count_chars())
    ]
    errors = [abs(left - wanted[sign]) for sign, left in signs if sign in wanted]
    assert len(errors) == 36
    assert max(errors) < 0.3  # points


def test_a_long_table_goes_in_bounded_chunks():
    chunks = list(
        pack([leaf for page in pages_of(one_section(parameters_table(300))) for leaf in page.leaves])
    )
    assert max(sum(len(leaf.html) for leaf in chunk) for chunk in chunks) < 300_000


def test_a_reused_page_brings_no_picture_of_another_document(tmp_path):
    figure = Figure(f'<svg viewBox="0 0 9 9"><image href="{data_address(picture("PNG"), "png")}"/></svg>')
    shared, own = Section("a", "Общее", [Paragraph("Текст")]), Section("b", "Своё", [figure], new_page=True)
    assert b"/Image" in write_pdf(Document("Том", [shared, own]), cache=tmp_path)
    assert b"/Image" not in write_pdf(Document("Том", [shared]), noting(rendered := []), tmp_path)
    assert rendered == []


def test_a_heading_and_its_note_do_not_end_a_page():
    for count in range(30, 42):
        filler = Paragraph("Строка\n" * count)
        table = Table("ТАБЛИЦА", [Column("Графа")], [["Значение"]] * 5)
        pages = leaves_of(one_section(filler, Subheading("ПУНКТ"), Note("Пояснение"), table))
        assert all(("ПУНКТ" in page) == ("ТАБЛИЦА" in page) for page in pages)


@pytest.mark.parametrize(("anchor", "left"), [("middle", 40), ("end", 30)])
def test_a_label_of_a_figure_is_placed_by_its_left_edge(anchor, left):
    look = f'font-family="Liberation Serif" font-size="10" text-anchor="{anchor}"'
    address, _ = drawing(Figure(f'<svg viewBox="0 0 99 99"><text x="50" y="9" {look}>6001</text></svg>'))
    svg = base64.b64decode(address.partition(",")[2]).decode()
    assert f'<text x="{left}.00" y="9"' in svg  # a digit is half an em wide
    assert 'text-anchor="start">6001<' in svg


def test_a_figure_loses_only_what_does_not_show():
    svg = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 99"><g class="layer" data-for="1">
        <g transform="translate(20 30)"><title>Точка</title><circle r="9" fill="none"/><circle r="4"/>
          <path d="M0 5L9 9L0 19Z"/><g transform="rotate(20)"><text x="9" font-size="9">т. 1</text></g></g>
        <g stroke="red" transform="translate(50 50)"><g><rect width="9" height="9" fill="none"/></g></g>
        <g transform="translate(60 9)"><rect x="-3" width="9" height="9"/><text y="19">10</text></g>
        </g></svg>"""
    lean = base64.b64decode(drawing(Figure(svg)).address.partition(",")[2]).decode()
    assert re.findall(r"<(\w+)", lean) == ["svg", "circle", "path", "text", "g", "rect", "rect", "text"]
    whole = svg.replace("<svg", f'<svg font-family="{typeset.FAMILY}"')
    shown = [
        render_chunk(f'<img src="{data_address(one.encode(), "svg+xml")}">').pdf for one in (whole, lean)
    ]
    difference = ImageChops.difference(*(pypdfium2.PdfDocument(one)[0].render().to_pil() for one in shown))
    assert max(high for _, high in difference.getextrema()) < 20


def test_a_number_stays_with_its_sign():
    assert typeset.wrap("приказ № 871", typeset.measure("приказ № 8")) == ["приказ", "№ 871"]


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("3,6·10⁻⁹ м³", "3,6·10<sup>−9</sup> м³"),
        ("10¹⁰ и NO₂", "10<sup>10</sup> и NO<sub>2</sub>"),
        ("e^{2·10⁻⁵}", "e<sup>2·10</sup><sup>^(−5)</sup>"),
    ],
)
def test_small_digits_become_real_indices(text, html):
    assert typeset.to_html(typeset.marked(text, True)) == html


def test_the_contents_follow_the_rendered_pages_if_one_runs_over():
    def render(chunks):
        return render_in_process(
            [c.replace("ПЕРВЫЙ", "<p style='break-before:page'>Ещё</p>") for c in chunks]
        )

    sections = [Section("a", "Один", [Paragraph("ПЕРВЫЙ")]), Section("b", "Два", new_page=True)]
    pages = texts(write_pdf(Document("Том", sections, contents=True), render))
    assert "Два" in pages[3]
    assert re.search(r"Два[ .\s]+4", pages[0])


def test_a_pool_gives_the_same_pages():
    chunks = [f"<p>Часть {number}" for number in range(4)]
    with pool_renderer(2) as render:
        assert [texts(part.pdf) for part in render(chunks)] == [[f"Часть {n}"] for n in range(4)]


@pytest.mark.parametrize("seed", range(3))
def test_random_documents_keep_every_word_and_strand_nothing(seed):
    chance, words = random.Random(seed), []

    def prose(most):
        words.append(f"№{len(words)};")
        return " ".join([*chance.choices(PROSE.split(), k=chance.randint(0, most)), words[-1], "и"])

    def table():
        count = chance.choice([2, 5, 14])
        rows = [[prose(25), *[chance.random()] * (count - 1)] for _ in range(chance.randint(1, 12))]
        rows = [one for row in rows for one in [Group("ГРУППА")] * chance.randint(0, 1) + [row]]
        return Table(
            "НАЗВАНИЕ", [Column("Графа", 4)] + [Column("Число")] * (count - 1), [*rows, Total(["Всего"])]
        )

    makers = [
        table,
        lambda: Paragraph(prose(200)),
        lambda: Note(prose(80)),
        lambda: Bullets([prose(30), prose(30)], numbered=True),
        lambda: Formula(prose(20), "M_{i}^{2}", prose(30), prose(30), "1,5", "г/с", footnote=prose(30)),
    ]
    sections = [
        Section(
            str(n), "РАЗДЕЛ", [Subheading("ПУНКТ"), *(chance.choice(makers)() for _ in range(3))], level=2
        )
        for n in range(7)
    ]
    document = Document("Том", sections)
    data = write_pdf(document)
    pages = texts(data)
    assert len(pages) == len(pages_of(document))
    assert sorted(re.findall(r"№\d+;", "".join(pages))) == sorted(words)
    assert not re.search("РАЗДЕЛ|ПУНКТ|НАЗВАНИЕ|ГРУППА|Число", " ".join(lowest_lines(data)))
    assert_within_margins(data)


def test_unruly_text_stays_text_and_on_the_page():
    odd = "<img src=x> &amp; \x00\x01\x04\ud800 Q_{н}"
    rows = [["Ж" * 6000, 1.5], [odd, None]]
    table = Table(odd, [Column("Щ" * 200), Column("Ш" * 90, rotated=True)], rows)
    data = write_pdf(one_section(Paragraph("Ю" * 500), table, Formula("", "x^{" + "Я" * 300 + "}")))
    text = "".join(texts(data))
    assert [text.count(letter) for letter in "ЮЖЯ"] == [500, 6000, 300]
    shown = "<img src=x> &amp; Q_{н}"
    continued = text.count(f"Продолжение таблицы «{shown}»")  # it has no number to go by
    assert text.count(shown) - 2 == continued > 0
    assert_within_margins(data)


@pytest.mark.parametrize(
    ("count", "millimetres", "parts"), [(8, 210, 1), (11, 297, 1), (20, 420, 1), (40, 420, 2)]
)
def test_the_paper_grows_and_then_the_table_divides_rather_than_the_type_shrink(count, millimetres, parts):
    columns = [Column("Код"), *[Column("г/с", format="g_s")] * count]
    rows = [Group("Цех"), ["0301", *[123.4567891] * count], Total([Cell("Всего", span=count), 5])]
    data = write_pdf(one_section(Table("Нормы", columns, rows, column_numbers=True)))
    [text] = texts(data)
    assert round(read(data).pages[0].mediabox.width / 72 * 25.4) == millimetres
    assert [text.count(word) for word in ("123,4567891", "5,0000000", "0301")] == [count, 1, parts]
    assert min(type_sizes(data)) >= 8
    assert_within_margins(data)


def test_an_illustration_is_neither_turned_nor_blown_up():
    image = io.BytesIO()
    Image.new("RGB", (400, 100), "grey").save(image, "PNG")
    data = write_pdf(one_section(Illustration(image.getvalue(), "Рисунок 1 — Схема")))
    [page] = pypdfium2.PdfDocument(data)
    [(left, bottom, right, top)] = [
        one.get_bounds() for one in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    ]
    assert (right - left, top - bottom) == pytest.approx((300, 75), abs=0.1)
    assert "Рисунок 1 — Схема" in texts(data)[0]


def test_an_empty_document_and_a_repeated_key():
    assert len(texts(write_pdf(Document("", [])))) == 1
    with pytest.raises(ValueError, match="«a» is not unique"):
        write_pdf(Document("", [Section("a", "А"), Section("a", "Б")]))


def test_the_renderer_loads_no_address_or_file(tmp_path):
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    def figure(address):
        return Figure(f'<svg viewBox="0 0 9 9"><image href="{address}" width="9" height="9"/></svg>')

    (file := tmp_path / "own.png").write_bytes(picture("PNG"))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}/own.png"
        try:
            outside = write_pdf(one_section(figure(url), figure(file.as_uri())))
            links = f'<link rel=stylesheet href="{url}"><link rel=attachment href="{file.as_uri()}">'
            chunk = render_chunk(f'{links}<img src="{url}"><img src="{file.as_uri()}">').pdf
        finally:
            server.shutdown()
    assert requests == []
    assert not read(chunk).attachments
    assert not any(page.images for data in (outside, chunk) for page in read(data).pages)
    assert read(write_pdf(one_section(figure(data_address(picture("PNG"), "png"))))).pages[0].images


def test_a_figure_is_never_lost_silently():
    with pytest.raises(ValueError, match="Карта"):
        write_pdf(one_section(Figure("<svg", "Карта")))
    with pytest.raises(InputError, match="рисунков"):
        write_pdf(
            one_section(
                Figure('<svg viewBox="0 0 9 9"><rect width="5" height="5" transform="rotate()"/></svg>')
            )
        )


def test_a_missing_font_file_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(typeset, "_FOLDERS", [])
    with pytest.raises(InputError, match="fonts-liberation2"):
        typeset.font_file.__wrapped__()


def test_a_font_that_pango_cannot_find_is_a_clear_error(tmp_path):
    regular = typeset.font_file()
    (tmp_path / "other.ttf").write_bytes(regular.with_name("LiberationSans-Regular.ttf").read_bytes())
    config = tmp_path / "fonts.conf"
    config.write_text(f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>")
    result = subprocess.run(
        [sys.executable, "-c", "from apps.documents.pdf import render_chunk; render_chunk('x')"],
        env={**os.environ, "FONTCONFIG_FILE": str(config), "PYTHONUTF8": "1"},
        cwd=Path(__file__).parents[2],
        capture_output=True,
    )
    assert "FontError: на сервере нет шрифта Liberation Serif" in result.stderr.decode()
