"""Conclusions agree with their numbers, and a bare site still gets a whole volume."""

import re

import pytest

from apps.documents.model import Bullets, Figure, Paragraph
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from apps.volumes.sections.parts import agreeing, counted_of, share_text
from tests.runs.sites import boiler_house, entered, stack
from tests.volumes.helpers import computed, flat, plant, plant_result, text_of_blocks


def said(result, key=None, **extras):
    sections = build_volume(result, VolumeExtras(**extras), drawings=False).sections
    return text_of_blocks([block for one in sections if key in (None, one.key) for block in one.blocks])


def site_with(organised, fugitive=0):
    numbers = [*range(1, organised + 1), *range(6001, 6001 + fugitive)]
    return boiler_house(sources=[stack(f"{n:04}", entered(1, "Котёл", 0.1, 1)) for n in numbers])


@pytest.mark.parametrize(
    ("organised", "fugitive", "sentence"),
    [
        (1, 0, "действует 1 организованный источник выбросов."),
        (0, 2, "действуют 2 неорганизованных источника выбросов."),
        (11, 0, "действуют 11 организованных источников выбросов."),
        (20, 1, "действует 21 источник выбросов: 20 организованных и 1 неорганизованный."),
    ],
)
def test_sources_are_counted_in_russian(organised, fugitive, sentence):
    assert sentence in said(computed(site_with(organised, fugitive)), "abstract")


@pytest.mark.parametrize(
    ("count", "verb", "noun"),
    [(1, "идёт", "группы"), (2, "идут", "групп"), (11, "идут", "групп"), (101, "идёт", "группы")],
)
def test_verbs_and_nouns_follow_the_count(count, verb, noun):
    assert agreeing(count, "идёт", "идут") == verb
    assert flat(counted_of(count, "группы", "групп")) == f"{count} {noun}"


def test_a_share_just_over_the_limit_does_not_read_as_the_limit():
    assert [share_text(value, 1) for value in (1.0004, 1.2345, 0.12345)] == ["1,0004", "1,23", "0,123"]


def test_the_conclusions_follow_the_results():
    text = said(plant_result())
    for sentence in (
        "выбрасываются 4 загрязняющих вещества в количестве 20,180000 т/год.",
        "Нормированию подлежат 3 вещества с выбросом 15,180000 т/год.",
        "Газоочисткой оснащён 1 источник выбросов (0002); улавливается 9,000000 т/год.",
        "В плане предусмотрено 1 мероприятие; затраты составляют 900 тыс. руб.",
        "Вещество 0330: 1,18 ПДК в жилой зоне («Дом», x = 0, y = 430) при допустимом уровне 1 ПДК",
        "(источник 0001 — 0,932, источник 0002 — 0,249), фон не добавлен.",
    ):
        assert sentence in text
    calm = said(computed(site_with(1)))
    assert "выбрасывается 1 загрязняющее вещество" in calm
    assert "По предварительному расчёту допустимый уровень нигде не превышен." in calm


def test_the_accident_is_placed_by_coordinates_since_its_points_are_in_no_table():
    assert "Это точка № 1." in said(plant_result(), "results-total")
    accident = said(plant_result(), "releases")
    assert "в точке X = " in accident
    assert "№" not in accident


def test_a_source_of_accidents_alone_is_named_apart():
    sources = [
        stack("0001", entered(1, "Котёл", 0.1, 1)),
        stack("0002", entered(1, "Разрыв", 5, 0.5, release="accident")),
    ]
    text = said(computed(boiler_house(sources=sources)), "technology")
    assert "1 организованный источник выбросов. Кроме того, только при аварии действует источник 0002" in text


def test_every_source_is_numbered_on_some_plan_even_in_a_crowd():
    places = [(n % 4 * 3, n // 4 * 3) for n in range(24)] + [(-900, -900)]
    sources = [
        stack(f"{n:04}", entered(1, "Котёл", 0.1, 1), x_m=x, y_m=y) for n, (x, y) in enumerate(places, 1)
    ]
    document = build_volume(computed(boiler_house(sources=sources)), VolumeExtras())
    (plans,) = (section.blocks for section in document.sections if section.key == "plans")
    assert all(isinstance(block, Figure) for block in plans)  # no list of those left without a number
    assert "Фрагмент 1" in plans[2].caption
    drawn = "".join(figure.svg for figure in plans)
    assert [one["number"] for one in sources if f">{one['number']}</text>" not in drawn] == []


def test_an_unexplained_difference_is_announced():
    result = plant_result().model_copy(deep=True)
    result.norms.substances[0].present.t_year += 0.001
    assert "необъяснённое расхождение по веществу 0330" in said(result, "norms-reconciliation")


def test_the_other_terms_replace_every_mention():
    printed = repr(build_volume(computed(plant({"terms": "ndv"})), VolumeExtras()))
    assert [term for term in ("ПДВ", "ВСВ", "НДВ", "ВРВ") if term in printed] == ["НДВ", "ВРВ"]


def test_lines_with_a_dash_become_a_list():
    extras = VolumeExtras(texts={"buildings": "Рядом стоят:\r\n- склад\r\n- гараж\r\n\r\nОба низкие."})
    (section,) = (s for s in build_volume(plant_result(), extras).sections if s.key == "buildings")
    assert section.blocks[1:] == [
        Paragraph("Рядом стоят:"),
        Bullets(["склад", "гараж"]),
        Paragraph("Оба низкие."),
    ]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"points": []},
        {"normed_choices": [{"code": "0330", "normed": False}]},
        {"backgrounds": [{"code": "0330", "mg_m3": 0.6}]},
        {"sources": [stack("0001", entered(1, "Разрыв", 5, 0.5, release="accident")), stack("0002")]},
    ],
    ids=["no plan", "no points", "nothing normed", "background too high", "only an accident"],
)
def test_no_section_or_table_is_empty(changes):
    document = build_volume(computed(boiler_house(**changes)), VolumeExtras())
    sections = document.sections
    for section, following in zip(sections, [*sections[1:], sections[0]], strict=True):
        assert section.blocks or following.level > section.level, section.heading
    assert [table.title for table in document.tables if not table.rows] == []


@pytest.mark.parametrize("category", ["III", "IV"])
def test_a_site_with_nothing_to_norm_is_proposed_no_norm(category):
    """Sulphur dioxide is of class 3, which neither category norms. Its limit is broken all the same."""
    text = said(computed(boiler_house({"category": category})))
    assert "Выбросы и их рассеивание рассчитаны на 2027–2033 годы" in text
    assert "Веществ, подлежащих нормированию, нет" in text
    assert "опустимый уровень превышен" in text
    assert not re.search(r"предлага\w+ (как |в качестве )?(ПДВ|ВСВ)|Нормативы выбросов предложены", text)
