"""Seeded properties of the reader: what was written is read, and no file crashes it."""

import random
import zipfile
from contextlib import suppress
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.common.errors import InputError
from tests.exchange import tables
from tests.exchange.tables import HEAD, SAMPLES, merged_sample, read, sample

pytestmark = pytest.mark.slow
HEADINGS = {
    "number": ["Номер источника", "№ ИЗАВ", "Hомер источ-\nника выброса"],
    "name": ["Наименование источника", "Hаименование ИЗАВ"],
    "height_m": ["Высота, м", "Высо-та источника, м", "ВЫСОТА"],
    "temperature_c": ["Температура, °C", "Темпе-\nратура ГВС, оС"],
    "x_m": ["X1", "Х1", "Координата X, м"],
    "y_m": ["Y1", "У1", "Координата Y, м"],
    "code": ["Код вещества", "Код ЗВ"],
    "g_s": ["Выброс, г/с", "Мощность выброса, г/c"],
    "t_year": ["Выброс, т/год", "Валовый выброс, т/г"],
}
NAMES = ["Труба", 'Свеча "А"; резерв', "Труба №2, котёл", "Цех окраски", "Дефлектор 1|2", "Итоговая труба"]
CODES = ["0301", "0304", "0330", "0337", "0410", "0703", "1052", "2902"]


def inventory(chance):
    def amount():
        return float(f"{10 ** chance.uniform(-10, 3):.{chance.randint(1, 7)}g}")

    def measure(low, high):
        return round(chance.uniform(low, high), chance.choice([0, 1, 2]))

    return [
        {
            "number": f"{number:04d}",
            "name": chance.choice(NAMES),
            "height_m": measure(2, 200),
            "temperature_c": measure(-40, 900),
            "x_m": measure(-5e6, 5e6),
            "y_m": measure(-50, 50),
            "emissions": [
                {"code": code, "g_s": amount(), "t_year": amount()}
                for code in chance.sample(CODES, chance.randint(1, 4))
            ],
        }
        for number in chance.sample(
            [*range(1, 20), *range(2015, 2030), *range(6001, 6020)], chance.randint(1, 6)
        )
    ]


def typed(sources, chance):
    """The rows that a person might make of them."""
    order = chance.sample(list(HEADINGS), len(HEADINGS))
    head = [[chance.choice(HEADINGS[name]) for name in order]]
    head += [list(range(1, len(order) + 1))] * chance.randint(0, 1)
    rows = [["Таблица 3.2. Источники выбросов"], []][: chance.randint(0, 2)] + head
    number, code = chance.choice([str, int, "№{}".format, "{}.0".format]), chance.choice([str, int])
    repeated = chance.random() < 0.5
    for index, source in enumerate(sources):
        rows += chance.choice([[], [], [[]], head, [[f"Цех {index + 1}. Котельная"]]])
        for position, emission in enumerate(source["emissions"]):
            own = {**source, "number": number(source["number"])} if repeated or not position else {}
            rows.append([{**own, **emission, "code": code(emission["code"])}.get(name) for name in order])
    total = {"name": "Итого:", "t_year": sum(e["t_year"] for s in sources for e in s["emissions"])}
    return rows + [[total.get(name) for name in order]] * chance.randint(0, 1)


@pytest.mark.parametrize("seed", range(8))
def test_any_inventory_is_read_back_from_any_layout_and_format(seed):
    for case in range(40 * seed, 40 * seed + 40):
        chance = random.Random(case)
        sources = inventory(chance)
        rows = typed(sources, chance)
        text = (chance.choice(";,\t|"), chance.choice(",."), chance.choice(["utf-8", "utf-16", "cp1251"]))
        data = chance.choice(
            [*tables.WORKBOOKS, *[lambda rows, text=text: tables.as_csv(rows, (), *text)] * 3]
        )(rows)
        found, findings = read(data, answers={"number": "fraction"})
        assert (found, findings.faults, findings.open_questions) == (sources, [], []), (case, rows)


@pytest.mark.parametrize("junk", ["много", "1..2", "#REF!", "1-2", "<0,001", "01.05.2026", "5 шт"])
def test_a_spoiled_number_is_always_named(junk):
    rows, merges = merged_sample()
    for row in range(6, 12):
        for column in (*range(2, 11), 13, 14):
            if rows[row][column] is not None:
                spoiled = [list(cells) for cells in rows]
                spoiled[row][column] = junk
                faults = read(tables.as_xml_xls(spoiled, merges))[1].faults
                assert f"лист «Данные», ячейка {chr(65 + column)}{row + 1}" in [p.place for p in faults]


CELLS = st.one_of(
    st.none(),
    st.floats(allow_nan=False),
    st.integers(-2, 10_000),
    st.text("0123456789,.-eЕ №()x\n²٣", max_size=8),
    st.sampled_from(["Итого", "Цех 1", "301", "0,4x0,5", "П1", "nan", "inf", "1e999", *HEAD.split(";")]),
)
WIDE_HEAD = f"{HEAD};Диаметр;Скорость;Расход, м3/с;X2 (длина);Y2;Тип;Цех;Часов в год;Угол".split(";")
SOUND_ROWS = st.tuples(st.integers(1, 9999), st.floats(0, 1e6)).map(lambda v: [v[0], 5, 0, 0, 301, v[1]])
ROWS = st.one_of(st.lists(CELLS, min_size=5, max_size=len(WIDE_HEAD)), SOUND_ROWS)


def test_any_cells_give_sound_sources_or_say_why_not():
    accepted = []

    @settings(max_examples=150, derandomize=True, database=None, deadline=None)
    @given(st.lists(ROWS, max_size=5))
    def check(rows):
        found, findings = read(tables.as_csv([WIDE_HEAD, *rows]))
        assert found or not findings.clear
        assert all(0 <= row["g_s"] < float("inf") for source in found for row in source["emissions"])
        accepted.append(findings.clear)

    check()
    assert sum(accepted) >= 5


def damaged(data, chance):
    at = chance.randrange(len(data))
    return chance.choice(
        [data[:at], data[:at] + chance.randbytes(1) + data[at + 1 :], data[:at] + data[at + 9 :]]
    )


@pytest.mark.parametrize("name", [*SAMPLES, "libreoffice.ods", "libreoffice.xls"])
def test_a_damaged_file_is_read_or_refused_in_words(name):
    chance, data, outcomes = random.Random(name), sample(name), set()
    for _ in range(80):
        broken = damaged(data, chance)
        if data.startswith(b"PK") and chance.random() < 0.7:  # past the archive's checksums
            archive = zipfile.ZipFile(BytesIO(data))
            parts = {part: archive.read(part) for part in archive.namelist()}
            part = chance.choice([part for part in parts if "sheet" in part or "content" in part])
            broken = tables.zipped({**parts, part: damaged(parts[part], chance)})
        clear = False
        with suppress(InputError):
            clear = read(broken)[1].clear
        outcomes.add(clear)
    assert outcomes == {True, False}
