import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from apps.accounts import writes
from apps.filings.greenhouse.models import WarmingPotential
from tests.reporting.sites import emitter, period, sheet_rows, snapshot_of, stored_site


@pytest.fixture
def plant(ecologist, enterprise):
    """A vent lets out 4 t and 6 t of methane. The furnace's NO2 is typed in, so its fuel is unknown."""
    sources = {"0001": [emitter(1, "0301", name="Печь")], "0002": [emitter(1, "0410", name="Свеча")]}
    first = period(1, {"0001": {"0301": 1}, "0002": {"0410": 4}}, closed=True)
    second = period(2, {"0001": {"0301": 1}, "0002": {"0410": 6}})
    return stored_site(ecologist, enterprise, snapshot_of(sources), first, second)


def test_the_year_sums_its_periods_and_lists_what_it_left_out(plant, ecologist, client_of):
    client, url = client_of(ecologist), reverse("site-greenhouse", args=[plant.pk])

    def workbook():
        data = client.get(url, {"year": 2026, "file": "greenhouse.xlsx"}).content
        return [[cell for cell in row if cell is not None] for row in sheet_rows(data, "Парниковые газы")]

    assert ["Итого", "—", 10, 10 * 25] in workbook()
    assert [row[2] for row in workbook() if "Печь" in row] == ["I, II кварталы"]
    writes.save(ecologist, WarmingPotential(site=plant, first_year=2026, methane=28, basis="МГЭИК"))
    assert ["Итого", "—", 10, 10 * 28] in workbook()
    shown = client.get(url, {"year": 2026})
    assert "нет данных за III, IV кварталы; в него не вошли выбросы 1 единицы" in shown.text
    for cell in shown.context["tables"]["equipment"].table.rows[-1][-2:]:
        assert "Пересчёт в CO2-эквивалент" in client.get(cell.href).text
    assert "нет фактических данных" in client.get(url, {"year": 2025}).text


@pytest.mark.slow
def test_the_pdf_says_that_its_total_is_incomplete(plant, ecologist, client_of):
    url = reverse("site-greenhouse", args=[plant.pk])
    data = client_of(ecologist).get(url, {"year": 2026, "file": "greenhouse.pdf"}).content
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)
    assert all(words in text for words in ("Итог неполный", "250,000", "Печь"))
