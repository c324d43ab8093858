"""Other tables of the kinds that users bring, with other headings, orders and values."""

import io

import openpyxl
import pytest

from apps.exchange.tables.columns import guess_columns
from tests.exchange.tables import HEAD, as_xlsx, lines, read, saved, sources

STACK = "№ ИЗАВ;Наименование ИЗАВ;Высота, м;Диаметр, м;Скорость, м/с"
RATES = "Код ЗВ;Выброс, г/с;Выброс, т/год"


def emitted(data, **choices):
    return [(s["number"], *row.values()) for s in sources(data, **choices) for row in s["emissions"]]


def asked(data, **choices):
    findings = read(data, **choices)[1]
    assert not findings.faults
    return [question.key for question in findings.open_questions]


def book(**sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append([cell or None for cell in row.split(";")])
    return saved(made)


HEADINGS = {
    "number": ["Source ID", "Stack No.", "SourceID", "Ном. ист.", "№ ИЗАВ, куда поступают ЗВ от ИВ"],
    "name": ["Source name", "Наим. источника", "Источник выбросов: наименование"],
    "equipment": ["Наименование ИВ"],
    "height_m": ["Stack height, m", "Height (m)", "Выс. ист., м", "H, м", "Параметры источника: высота, м"],
    "diameter_m": ["Diam. (m)", "Stack_Diameter_m", "Диам. устья, м", "Размеры устья: круглое - диаметр, м"],
    "mouth_length_m": ["Размеры устья источника / Прямоугольное / Длина, м", "Устье: длина, м"],
    "mouth_width_m": ["Размеры устья: прямоугольное: ширина, м"],
    "speed_m_s": ["Exit velocity (m/s)", "Скор. ГВС, м/с", "Ск-ть, м/с", "Параметры ГВС: скорость: м/с"],
    "flow_m3_s": ["Flow rate, m3/s", "Объём ГВС (куб.м/с)"],
    "temperature_c": [
        *(
            "Gas temp, °C",
            "Temperature (deg C)",
            "Т-ра ГВС, °С",
            "Темп-ра, °С",
            "Тг, °C",
            "Т газа, °C",
            "t, °С",
        ),
        *("Температура газовоздушной смеси", "Температура удаляемого воздуха, °C"),
    ],
    "temperature_k": ["Exit temperature (K)", "Темп., К"],
    "x_m": [
        "Easting",
        "X start",
        "XStart",
        "X нач., м",
        "Координаты: начало: X",
        "Координаты / X1",
        "Начало X",
    ],
    "y_m": ["Northing (m)", "Start Y", "Координаты на карте-схеме, м: Y1"],
    "x2_m": ["X_end", "End X", "X кон.", "Xк", "X_finish", "Координаты: конец: X", "X конца, м", "Конец X"],
    "latitude": ["Lat", "Широта, град.", "Координаты WGS-84: широта"],
    "longitude2": ["Долгота конца", "Lon_end"],
    "code": ["Pollutant code", "Код в-ва", "Загрязняющее вещество: код"],
    "substance": ["Pollutant", "Pollutant name", "Наим. в-ва", "ЗВ: наименование"],
    "g_s": ["Emission rate, g/s", "Emission_g_s", "Выбросы ЗВ: г/с"],
    "t_year": ["Annual emission (t/yr)", "Выброс, (т/г)"],
    "?": ["Height (ft)", "Emission, lb/hr", "Temp (°F)", "Emission (tpy)", "Diameter, cm"],
    "": ["Ambient temperature", "Темп. возд., °C", "Т-ра нар. воздуха", "Wind speed, m/s", "Номер ИВ"],
}


@pytest.mark.parametrize("field", HEADINGS)
def test_headings_in_english_abbreviated_or_joined(field):
    found = {heading: guess_columns([[heading]])[0].field for heading in HEADINGS[field]}
    assert found == dict.fromkeys(HEADINGS[field], field)


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Тепмература", "temperature_c"),
        ("Нагрев газа, °C", "temperature_c"),
        ("Температура воздуха", "temperature_c"),
        ("Отметка верха", "height_m"),
        ("Ду", "diameter_m"),
    ],
)
def test_an_unread_column_that_looks_needed_is_a_question(heading, field):
    data = lines(f"№ ИЗАВ;{heading};{RATES}", "1;40;410;1;2")
    assert asked(data) == ["unread:B"]
    assert sources(data, answers={"unread:B": field})[0][field] == 40
    assert field not in sources(data, answers={"unread": "skip"})[0]


def test_an_unread_column_is_only_noted_when_its_field_is_read():
    findings = read(lines(f"{HEAD};Отметка верха;Инв. номер", "1;5;0;0;301;1;2;140;77"))[1]
    assert findings.clear and len(findings.notes) == 2


@pytest.mark.parametrize(
    "rows",
    [
        ["№;Вещество;Код;ПДК м.р.;г/с;т/год", "2;Метан;0410;50;1;2", "5;Метанол;1052;1;1;2"],
        ["Номер;Код вещества;г/с;т/год", "1;0410;1;2", "2;1052;1;2"],
        ["№;Тип автотранспорта;Код ЗВ;г/с", "1;Автобус;0301;1", "2;Трактор;0301;1"],
        ["№;Коорд X(м);Коорд Y(м);Высота (м);Концентр. (д. ПДК);Напр. ветра", "1;10;20;2;0,3;180"],
        ["Расчётные точки", "№;X;Y;Высота, м", "1;10;20;2", "2;50;20;2"],
        ["№ источника;Вклад, д. ПДК;Вклад, %", "0001;0,2;80"],
    ],
)
def test_what_lists_no_sources_is_refused(rows):
    found, findings = read(lines(*rows))
    assert not found and findings.faults[0].cause.startswith("это ")


@pytest.mark.parametrize(
    "rows",
    [
        ["№;Наименование;Код ЗВ;г/с", "1;Сварка;0301;1", "2;Резка;0301;1"],
        ["№;X;Y", "1;10;20", "2;50;20"],
        ["№;Наименование;Высота, м;Диаметр, м", "1;Труба ИЗА 0007;5;1", "2;Свеча ИЗА 0012;6;1"],
        ["№;Наименование;Высота, м;Диаметр, м;Код ЗВ;г/с", "1;Свеча;5;1;410;1", "2;Свеча;5;1;1052;1"],
        ["№ ИЗАВ;Вид передвижного ИЗАВ;Код ЗВ;г/с", "1;Автобус;0301;1", "2;Трактор;0301;1"],
    ],
)
def test_numbers_that_may_count_rows_are_a_question(rows):
    assert asked(lines(*rows)) == ["counter:A"]
    assert len(sources(lines(*rows), answers={"counter": "source"})) == 2


def test_a_bare_number_sign_over_real_sources_is_read():
    assert len(sources(lines("№;Высота, м;Диаметр, м", "1;5;1", "2;6;1"))) == 2
    assert len(sources(lines(f"№;{RATES}", "0001;301;1;2", "6001;410;1;2"))) == 2


@pytest.mark.parametrize(
    "head",
    [
        "Номер ИЗАВ;Наименование ИВ;Код ЗВ;Выброс до очистки, г/с;Примечание",
        "Номер ИЗАВ;Наименование ИВ;Код ЗВ;Количество ЗВ, отходящих от источника выделения: г/с;Примечание",
        "Номер ИЗАВ;Источник выделения;Код ЗВ;г/с;Газоочистка",
    ],
)
def test_amounts_before_cleaning_are_a_question(head):
    data = lines(head, "7;Станок;2902;0,5;Циклон")
    assert asked(data) == ["cleaning:"]
    assert emitted(data, answers={"cleaning": "after"}) == [("0007", "2902", 0.5)]
    assert sources(data, answers={"cleaning": "skip"}) == [{"number": "0007", "emissions": []}]


def test_amounts_after_cleaning_win_over_those_before():
    data = lines("№ ИЗАВ;Код ЗВ;До очистки, г/с;После очистки, г/с", "7;2902;5;0,5")
    assert emitted(data) == [("0007", "2902", 0.5)]


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ([HEAD, "1;5;0,12;0,3;301;1;2", "2;5;0,15;0,31;301;1;2"], "crowded:"),
        ([HEAD, "1;5;0;0;301;0;0", "2;5;9;9;301;0;0"], "zero:"),
        ([HEAD, "1;5;0;0", "2;5;9;9"], "empty:"),
        ([f"{STACK};{RATES}", "1;Труба;5;1;7;301;1;2", ";;;;;337;1;2"], "cold:"),
        ([STACK, "1;Дымовая труба;5;1;7"], "cold:"),
    ],
)
def test_an_unlikely_whole_is_a_question(rows, key):
    assert asked(lines(*rows)) == [key]
    assert sources(lines(*rows), answers={key: "accept"})


REPORT = [
    "Учет при расч.;№ ист.;Наименование источника;Вар.;Высота ист. (м);Диаметр устья (м);Скорость ГВС (м/с)",
    "№ пл.: 1, № цеха: 2",
    "+;301;Свеча;1;6;0,1;20",
    "Код в-ва;Наименование вещества;;Выброс, (г/с);Выброс, (т/г);F;Лето",
    ";;;;;;Cm/ПДК",
    "0410;Метан;;1,5;0,25;1;0,01",
    "Код в-ва;Наименование вещества;;Выброс, (г/с);Выброс, (т/г);F;Лето",
    "1716;Одорант;;0,5;0,125;1;0,3",
    "+;7;Дефлектор;1;8;0,5;2",
    "-;8;Старая свеча;1;6;0,1;20",
    "Код в-ва;Наименование вещества;;Выброс, (г/с);Выброс, (т/г);F;Лето",
    "0410;Метан;;9;9;1;0,01",
]


def test_a_report_with_a_table_of_substances_under_each_source():
    assert asked(lines(*REPORT)) == ["excluded:0008"]
    found = sources(lines(*REPORT), answers={"excluded": "skip"})
    assert [(s["number"], s["height_m"], len(s["emissions"])) for s in found] == [
        ("0301", 6, 2),
        ("0007", 8, 0),
    ]
    assert emitted(lines(*REPORT), answers={"excluded": "take"})[1:] == [
        ("0301", "1716", 0.5, 0.125),
        ("0008", "0410", 9, 9),
    ]


def test_a_row_of_dashes_does_not_part_a_header():
    assert emitted(lines("№ ИЗАВ;Код ЗВ;Выброс;", "-;-;-;-", ";;г/с;т/год", "1;301;1;2")) == [
        ("0001", "0301", 1, 2)
    ]


def test_a_substance_under_the_source_numbers_is_no_source():
    data = lines("№ ист.;Наименование источника;Высота, м", "1;Труба;20", "0301;Азота диоксид;0,5")
    assert asked(data) == ["substance:3"]


@pytest.mark.parametrize(
    "block",
    [
        "Вещество: {code} {name}",
        "{code} {name}",
        "({code}) {name}",
        ";{name} ({code})",
        "Вещество;{code};{name}",
    ],
)
@pytest.mark.parametrize("header_in_each", [False, True])
def test_blocks_by_substance(block, header_in_each):
    head = "Цех;№ источника;г/с;т/год"
    first, second = (block.format(code=c, name=n) for c, n in [("0410", "Метан"), ("1052", "Метанол")])
    rows = [first, head] if header_in_each else [head, first]
    rows += ["Организованные источники", "1;0002;1,5;2", "1;6001;0,5;3", "Всего по веществу;;2;5", second]
    rows += [head] * header_in_each + ["1;6001;0,25;1"]
    assert emitted(lines(*rows)) == [
        ("0002", "0410", 1.5, 2),
        ("6001", "0410", 0.5, 3),
        ("6001", "1052", 0.25, 1),
    ]


def test_a_block_of_an_unknown_substance_does_not_join_the_one_above():
    rows = ["№ источника;г/с", "0410 Метан", "1;1,5", "9876 Неведомое", "2;2,5"]
    assert asked(lines(*rows)) == ["code:9876"]
    assert emitted(lines(*rows), answers={"code": "skip"}) == [("0001", "0410", 1.5)]


@pytest.mark.parametrize("second", ["1;Труба (зима);9;1;8;150", ";;;;8;150"])
def test_the_gas_is_that_of_the_mode_that_emits_most(second):
    data = lines(f"{STACK};Температура, °C;{RATES}", "1;Труба;9;1;3;90;301;1;2", f"{second};301;4;5")
    assert asked(data) == ["repeat:0001"]
    for answer, expected in {"max": (8, 150, 4, 7), "sum": (8, 150, 5, 7), "first": (3, 90, 1, 2)}.items():
        [source] = sources(data, answers={"repeat": answer})
        assert (
            source["speed_m_s"],
            source["temperature_c"],
            *list(source["emissions"][0].values())[1:],
        ) == expected


def test_a_yearly_total_that_each_mode_repeats_is_not_doubled():
    data = lines("№ ИЗАВ;Код ЗВ;г/с;Итого за год, т/год", "1;301;1;7", "1;301;4;7")
    assert emitted(data, answers={"repeat": "max"}) == [("0001", "0301", 4, 7)]


def test_sheets_are_joined_in_any_order_and_a_stray_number_is_asked():
    data = book(
        ЗВ=[f"№ ИЗАВ;Наименование ЗВ;{RATES}", "2;Метан;410;1;2", "3;Метан;410;3;4"],
        Трубы=["№ ИЗАВ;Высота, м", "1;5", "2;6"],
        Места=["№ ИЗАВ;X;Y", "2;30;40", "1;10;20"],
    )
    assert asked(data) == ["unmatched:0003"]
    found = {
        s["number"]: (s["height_m"], s["x_m"], len(s["emissions"]))
        for s in sources(data, answers={"unmatched": "skip"})
    }
    assert found == {"0001": (5, 10, 0), "0002": (6, 30, 1)}
    assert emitted(data, sheet="ЗВ") == [("0002", "0410", 1, 2), ("0003", "0410", 3, 4)]
    assert emitted(data, answers={"unmatched": "add"}, columns={"ЗВ!E": ""})[0] == ("0002", "0410", 1)


def test_two_sheets_of_emissions_are_a_question():
    rates = {year: [f"№ ИЗАВ;{RATES}", f"1;410;{rate};2"] for year, rate in [("было", 1), ("стало", 3)]}
    data = book(Трубы=[STACK, "1;Свеча;5;1;7"], **rates)
    assert emitted(data, answers={asked(data)[0]: "стало"}) == [("0001", "0410", 3, 2)]


def test_a_hidden_row_keeps_the_source_of_the_rows_in_sight():
    rows = [HEAD.split(";"), [1, 5, 0, 0, 301, 1, 2], [2, 6, 9, 9, 301, 3, 4], [*[None] * 4, 410, 5, 6]]
    made = openpyxl.load_workbook(io.BytesIO(as_xlsx(rows)))
    made.active.row_dimensions[3].hidden = True
    assert emitted(saved(made), answers={"hidden": "skip"}) == [
        ("0001", "0301", 1, 2),
        ("0002", "0410", 5, 6),
    ]
    assert len(emitted(saved(made), answers={"hidden": "take"})) == 3
