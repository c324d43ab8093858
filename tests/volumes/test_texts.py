"""What the ecologist words: texts with tables and pictures, the title page and the references."""

import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.accounts import writes
from apps.documents.model import Bullets, Illustration, Paragraph, Scan
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras, extras_of
from apps.volumes.models import VolumeText
from apps.volumes.readiness import readiness
from apps.volumes.sections.front import town_of
from apps.volumes.texts import blocks_of
from tests.full_site import picture
from tests.volumes.helpers import plant_result, text_of_blocks
from tests.volumes.test_filing_copy import texts


def read(text):
    return blocks_of(text, lambda title: None)


def section(extras, key):
    return next(
        one for one in build_volume(plant_result(), extras, drawings=False).sections if one.key == key
    )


@pytest.mark.parametrize(
    "rows",
    [
        "Цех\tМощность, МВт\r\nКЦ-1\t48\r\nКЦ-2\t\r\n",
        'Цех\t"Мощность,\nМВт"\nКЦ-1\t48\nКЦ-2\t\n',
        "| Цех | Мощность, МВт |\n|---|--:|\n| КЦ-1 | 48 |\n| КЦ-2 | |\n",
    ],
)
def test_a_table_reads_alike_from_word_excel_and_bars(rows):
    before, table, after = read(f"Состав станции.\nТаблица 1.5 — Цеха\n{rows}- итог")
    assert (before, after) == (Paragraph("Состав станции."), Bullets(["итог"]))
    assert table.title == "Таблица 1.5 — Цеха"
    assert [column.header for column in table.columns] == ["Цех", "Мощность, МВт"]
    assert table.rows == [["КЦ-1", "48"], ["КЦ-2", ""]]


@pytest.mark.parametrize("text", ["\tОдин.\n\tДва.", "1.\tОдин.\n2.\tДва.", "•\tОдин.\n•\tДва.", "а\tб"])
def test_the_tabs_of_indents_and_lists_make_no_table(text):
    assert [type(block) for block in read(text)] == [Paragraph]


def test_no_word_of_a_text_is_lost():
    dice = random.Random(1)
    for _ in range(300):
        words = [f"слово{n}я" for n in range(dice.randint(1, 14))]
        gaps = [" ", "\t", "\n", "\n\n", "\n- ", "\n| ", " | ", '\t"', '"\t', "\nТаблица 1 — ", "\n|---|\n"]
        text = "".join(dice.choice(gaps) + word for word in words)
        printed = " ".join(texts(read(text)))
        assert all(word in printed for word in words), text


def test_a_picture_sent_with_a_text_stands_in_it_and_not_among_the_scans(site, ecologist, client_of):
    posted = {
        "topic": "general",
        "text": "Схема ниже.",
        "picture": SimpleUploadedFile("Схема.png", picture()),
    }
    assert client_of(ecologist).post(reverse("volumetext-add", args=[site.pk]), posted).status_code == 302
    volume = build_volume(plant_result(), extras_of(site), drawings=False)
    general = next(one for one in volume.sections if one.key == "general")
    assert general.blocks[:2] == [Paragraph("Схема ниже."), Illustration(picture(), "Рисунок — Схема")]
    assert not any(isinstance(block, Scan) for one in volume.sections for block in one.blocks)
    writes.delete(ecologist, site.attachments.get())
    assert "«Схема»" in next(item.text for item in readiness(site) if item.kind == "no_picture")


def test_a_broken_picture_is_refused_and_the_text_stays_in_the_form(site, ecologist, client_of):
    posted = {
        "topic": "general",
        "text": "Схема ниже.",
        "picture": SimpleUploadedFile("а.png", picture()[:40]),
    }
    answer = client_of(ecologist).post(reverse("volumetext-add", args=[site.pk]), posted)
    assert "picture" in answer.context["form"].errors and "Схема ниже." in answer.text
    assert not site.volume_texts.exists() and not site.attachments.exists()


def test_an_open_text_cannot_be_moved_to_another_section(site, ecologist, client_of):
    row = writes.save(ecologist, VolumeText(site=site, topic="general", text="О заводе."))
    client = client_of(ecologist)
    assert 'value="growth"' not in client.get(row.get_absolute_url()).text
    answer = client.post(row.get_absolute_url(), {"topic": "growth", "text": "Роста нет."})
    assert "не меняется" in answer.text and "Роста нет." in answer.text
    assert list(site.volume_texts.values_list("topic", "text")) == [("general", "О заводе.")]


@pytest.mark.parametrize(
    ("address", "town"),
    [
        ("460000, г. Оренбург, ул. Мира, 1", "Оренбург"),
        ("629300 г.Новый Уренгой, а/я 5", "Новый Уренгой"),
        ("Россия, город Ростов-на-Дону", "Ростов-на-Дону"),
        ("Оренбургская обл., с. Дедуровка", ""),
    ],
)
def test_the_town_is_read_from_an_address(address, town):
    assert town_of("", address) == town


@pytest.mark.parametrize(("typed", "year"), [("Оренбург", 2031), ("Оренбург, 2026 г.", 2026)])
def test_the_title_page_has_its_town_and_year(typed, year):
    extras = VolumeExtras(texts={"town": typed}, year=2031)
    page = build_volume(plant_result(), extras, drawings=False).title_page
    assert (page.place, page.year) == ("Оренбург", year)


def test_a_site_rewords_a_reference_and_adds_its_own(site, ecologist, client_of):
    client, add = client_of(ecologist), reverse("citation-add", args=[site.pk])
    assert "от 11.08.2020 № 581" in text_of_blocks(section(extras_of(site), "references").blocks)
    client.post(add, {"name": "Приказ № 581", "text": "Приказ № 581 в редакции 2026 года."})
    client.post(add, {"name": "Регламент", "text": "Технологический регламент. — 2024."})
    items = section(extras_of(site), "references").blocks[0].items
    assert (items[2], items[-1]) == (
        "Приказ № 581 в редакции 2026 года.",
        "Технологический регламент. — 2024.",
    )
    page = client.get(reverse("site-citations", args=[site.pk])).text
    assert "в редакции 2026" in page and "от 11.08.2020" not in page
