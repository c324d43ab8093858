import io

import pytest
from PIL import Image, ImageFile
from pypdf import PdfReader, PdfWriter
from pypdf.actions import JavaScript
from pypdf.annotations import Link

from apps.common.errors import InputError
from apps.documents.cache import Cache
from apps.documents.model import Document, Scan, Section
from apps.documents.pdf import write_pdf
from apps.documents.scans import check_scan, scan_pages
from tests.documents.samples import picture


def pdf(pages=1, change=lambda writer: None):
    writer, output = PdfWriter(), io.BytesIO()
    for _ in range(pages):
        writer.add_page(PdfReader(io.BytesIO(picture("PDF", (62, 88)))).pages[0])
    change(writer)
    writer.write(output)
    return output.getvalue()


def png(mode, size, colour):
    output = io.BytesIO()
    Image.new(mode, size, colour).save(output, "PNG")
    return output.getvalue()


def test_the_kind_comes_from_the_content():
    assert [check_scan(picture(kind)) for kind in ("PDF", "PNG", "JPEG")] == ["pdf", "png", "jpeg"]
    assert check_scan(b"\xef\xbb\xbf\r\n" + pdf() + b"\r\n") == "pdf"
    assert check_scan(pdf(change=lambda writer: writer.encrypt("", "only against editing"))) == "pdf"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "пуст"),
        (lambda: picture("GIF"), "нужен файл PDF, PNG или JPEG"),
        (lambda: picture("PNG")[:900], "PNG повреждён"),
        (lambda: picture("JPEG")[:2000], "JPEG повреждён"),
        (lambda: pdf()[:300], "PDF повреждён"),
        (lambda: pdf(0), "не содержит страниц"),
        (lambda: pdf(change=lambda writer: writer.encrypt("secret")), "паролем"),
        (lambda: pdf(101), "больше 100 страниц"),
        (lambda: png("1", (8000, 8000), 1), "8000×8000 больше 50 млн"),
        (lambda: pdf() + bytes(50 * 2**20), "больше 50 МБ"),
    ],
)
def test_a_bad_upload_is_refused_with_its_cause(make, cause, monkeypatch):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)  # as WeasyPrint leaves it
    with pytest.raises(InputError, match=cause):
        check_scan(make())


@pytest.mark.parametrize(
    ("mode", "colour", "grey"),
    [
        ("RGBA", (0, 0, 0, 0), 255),
        ("I;16", 32896, 128),
        ("1", 0, 0),
        ("LA", (50, 255), 50),
        ("P", (9, 9, 9), 9),
    ],
)
def test_every_kind_of_png_keeps_its_tone(mode, colour, grey):
    [page] = scan_pages(png(mode, (20, 20), colour), False, Cache(None))
    assert Image.open(io.BytesIO(page.data)).convert("L").getpixel((5, 5)) == pytest.approx(grey, abs=2)


@pytest.mark.parametrize("mode", ["RGB", "L", "CMYK"])
@pytest.mark.parametrize("progressive", [False, True])
def test_every_kind_of_jpeg_keeps_its_tone_despite_trailing_bytes(mode, progressive):
    output = io.BytesIO()
    Image.new("RGB", (40, 40), (90, 90, 90)).convert(mode).save(output, "JPEG", progressive=progressive)
    data = output.getvalue() + b"\r\n" + bytes(99)
    assert check_scan(data) == "jpeg"
    [page] = scan_pages(data, False, Cache(None))
    assert Image.open(io.BytesIO(page.data)).convert("L").getpixel((5, 5)) == pytest.approx(90, abs=3)


def test_a_photo_is_turned_upright_and_a_wide_sheet_to_fit():
    exif = Image.Exif()
    exif[0x0112] = 6
    assert scan_pages(picture("JPEG", (300, 200), exif=exif), False, Cache(None))[0][1:] == (200, 300)
    assert scan_pages(picture("PNG", (1700, 1200)), False, Cache(None))[0][1:] == (1200, 1700)
    assert scan_pages(picture("PNG", (1700, 1200)), True, Cache(None))[0][1:] == (1700, 1200)


def test_a_scanned_pdf_brings_its_pages_and_nothing_else():
    def add_extras(writer):
        writer.add_open_action(JavaScript("app.alert('hello')"))
        writer.add_attachment("note.txt", b"hello")
        writer.add_annotation(0, Link(rect=(0, 0, 9, 9), url="https://example.org/"))

    data = write_pdf(Document("Том", [Section("letter", "Письмо", [Scan(pdf(2, add_extras), "Скан")])]))
    pages = PdfReader(io.BytesIO(data)).pages
    assert [round(page.mediabox.width) for page in pages] == [595, 595]
    assert [page.extract_text().split() for page in pages] == [["Письмо", "Скан", "1"], ["2"]]
    assert all(page.images for page in pages)
    assert not any(key in data for key in (b"/JavaScript", b"/EmbeddedFile", b"/URI", b"/Annots", b"/ObjStm"))


def test_a_broken_scan_names_its_annex():
    with pytest.raises(InputError, match="Письмо: файл PDF повреждён"):
        write_pdf(Document("Том", [Section("letter", "Письмо", [Scan(b"%PDF-1.7")])]))
