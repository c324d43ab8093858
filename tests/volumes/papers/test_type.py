"""No type under 8 pt, measured on the finished files."""

import io

import docx
import pytest

from apps.documents.docx import write_docx
from apps.documents.model import Document
from apps.documents.pdf import write_pdf
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from tests.documents.samples import type_sizes
from tests.documents.test_pdf import assert_within_margins
from tests.sharing import demo_result

pytestmark = pytest.mark.slow

WIDEST = ("parameters", "norms-sources", "norms-site", "plans")


@pytest.fixture(scope="module")
def widest():
    """The station has the longest figures: seven-digit coordinates and five-digit rates."""
    volume = build_volume(demo_result("compressor-station"), VolumeExtras())
    return Document("Том", [section for section in volume.sections if section.key in WIDEST])


def test_the_widest_forms_and_the_plans_are_set_in_eight_points_or_more(widest):
    data = write_pdf(widest)
    sizes = type_sizes(data)
    assert "17807,3271255" in "".join(sizes.values())
    assert min(sizes) >= 8
    assert_within_margins(data)


def test_word_has_no_smaller_type_either(widest):
    word = docx.Document(io.BytesIO(write_docx(Document("Том", widest.sections[:-1]))))
    used = set(word.element.xpath("//w:p[.//w:t]/w:pPr/w:pStyle/@w:val"))
    assert min(style.font.size.pt for style in word.styles if style.style_id in used) >= 8
    assert {round(part.page_width.mm) for part in word.sections} == {420}
