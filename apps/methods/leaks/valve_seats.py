"""Table 2 and appendix 2: what a closed valve may pass through its seat."""

from typing import NoReturn

from apps.methods.core import Inputs, Sheet, Term, choice, const, method, number, read_table, rows, total
from apps.methods.core.greenhouse import leaked_mass
from apps.methods.core.records import StepMark
from apps.methods.leaks.stream import DOCUMENT, ValveStream, describe_stream, emit_leak, stream_density

TABLE = {row["key"]: row for row in read_table(__file__, "table2.csv")}
TITLE = "Допустимый пропуск одного затвора"
PERCENT = "Допустимый пропуск в долях пропускной способности"
PER_MINUTE = "Напечатанные «см³/м» и «дм³/м» прочитаны как см³/мин и дм³/мин."
KEROSENE = "Керосин напечатан в одной строке с воздухом, в дм³; для жидкости взята строка воды, в см³."


def _ruled(*rules: str) -> dict[str, tuple[str, ...]]:
    return {"valve": tuple(key for key, row in TABLE.items() if row["rule"] in rules)}


class Valve(Inputs):
    valve: str = choice("Тип арматуры", {key: row["name"] for key, row in TABLE.items()})
    count: Term = number("Количество", "n", "шт.", ge=0, le=1e6, whole=True)
    diameter_mm: Term | None = number(
        "Условный проход", "D_{у}", "мм", ge=3, le=3000, when=_ruled("table", "percent-table")
    )
    capacity_m3_h: Term | None = number(
        "Пропускная способность",
        "K",
        "м³/ч",
        gt=0,
        le=1e7,
        when=_ruled("percent", "percent-table"),
        help="Для жидкости — условная, из паспорта. Для газа — расход через открытый клапан, "
        "приведённый к 20 °C и атмосферному давлению.",
    )
    leak_cm3_min: Term | None = number(
        "Пропуск затвора по паспорту или стандарту",
        "u",
        "см³/мин",
        ge=0,
        le=1e7,
        optional=True,
        mark="user",
        help="Заменяет табличный. Для кранов, вентилей, задвижек и затворов обязателен: "
        "табл. 2 отсылает к ГОСТ, не приводя его норм.",
    )


class ValveSeats(ValveStream):
    valves: list[Valve] = rows(
        "Закрытая арматура, за которой атмосфера",
        group="Арматура",
        help="Пропуск в трубопровод, на свечу или на факел неорганизованным выбросом не считается.",
    )


@method(
    "leaks-valve-seats",
    title="Утечки через затворы закрытой арматуры",
    document=DOCUMENT,
    summary="Допустимый пропуск затвора по типу арматуры и условному проходу.",
    keywords="арматура ЗРА затвор герметичность обратный предохранительный клапан задвижка кран утечки",
    greenhouse=leaked_mass,
    example={
        "composition": "gas",
        "gas": {"methane_percent": 96, "ethane_percent": 2.5, "nitrogen_percent": 1.5},
        "hours_year": 8760,
        "valves": [{"valve": "22-class-2", "count": 4, "diameter_mm": 80}, {"valve": "24", "count": 2}],
    },
)
def valve_seats(given: ValveSeats, s: Sheet) -> None:
    stream = describe_stream(s, given)
    density = stream_density(s, given, stream, given.density_kg_m3)
    leaks = []
    for index, valve in enumerate(given.valves, 1):
        s.section(f"{index}. {TABLE[valve.valve]['name']}")
        leak = _allowed(s, valve, index, given.is_gas) * 60 * valve.count * density * 1e-6
        leaks.append(s.step(f"Y_{{{index}}}", leak, "кг/ч", "Утечка", "п. 4.7"))
    emit_leak(s, given, stream, total(leaks))


def _allowed(s: Sheet, valve: Valve, index: int, is_gas: bool) -> Term:
    """cm³/min through one seat."""
    if valve.leak_cm3_min is not None:
        return valve.leak_cm3_min
    row, symbol = TABLE[valve.valve], f"u_{{{index}}}"
    line = f"строка {row['row']}"
    if row["rule"] == "standard":
        _ask(s, index, f"табл. 2 отсылает к стандарту ({row['value']}) и не приводит его норм")
    if row["rule"] in ("fixed", "percent"):
        value, note = const(float(row["value"])), row["note"]
        mark: StepMark = "corrected" if note else ""
        if row["rule"] == "fixed":
            return s.lookup(symbol, value, "см³/мин", TITLE, "табл. 2", line, note=note, mark=mark)
        percent = s.lookup(f"p_{{{index}}}", value, "%", PERCENT, "табл. 2", line, note=note, mark=mark)
        return _of_capacity(s, valve, symbol, percent)

    cell = _cell(s, valve, index)
    if cell["percent"]:
        percent = _from_appendix(s, valve, f"p_{{{index}}}", const(float(cell["percent"])), "%", PERCENT)
        return _of_capacity(s, valve, symbol, percent)
    if is_gas and cell["gas_dm3_min"]:
        value = const(float(cell["gas_dm3_min"])) * 1000
    elif printed := cell["gas_cm3_min" if is_gas else "liquid_cm3_min"]:
        value = const(float(printed))
    else:
        _ask(s, index, f"табл. {cell['table']} даёт пропуск только для воды")
    note = f"{PER_MINUTE} {KEROSENE}" if cell["table"] == "П2.5" and not is_gas else PER_MINUTE
    return _from_appendix(s, valve, symbol, value, "см³/мин", TITLE, note)


def _cell(s: Sheet, valve: Valve, index: int) -> dict[str, str]:
    assert valve.diameter_mm is not None
    table, bore = TABLE[valve.valve]["value"], valve.diameter_mm.value
    cells = [
        cell
        for cell in read_table(__file__, "appendix2.csv")
        if cell["table"] == table and float(cell["from_mm"]) <= bore <= float(cell["to_mm"])
    ]
    if not cells:
        _ask(s, index, f"в табл. {table} нет условного прохода {valve.diameter_mm} мм")
    return cells[0]  # where two columns meet, the first allows more


def _from_appendix(
    s: Sheet, valve: Valve, symbol: str, value: Term, unit: str, title: str, note: str = ""
) -> Term:
    row = TABLE[valve.valve]
    if row["printed"]:
        misprint = f"В строке {row['row']} табл. 2 напечатана ссылка на табл. {row['printed']}."
        note = f"{misprint} {note}".strip()
    table, column = f"прил. 2, табл. {row['value']}", f"условный проход {valve.diameter_mm} мм"
    return s.lookup(symbol, value, unit, title, table, column, note=note, mark="corrected")


def _of_capacity(s: Sheet, valve: Valve, symbol: str, percent: Term) -> Term:
    assert valve.capacity_m3_h is not None
    s.warn(
        "Пропуск по табл. 2 взят в долях заданной пропускной способности, без поправки на перепад давления."
    )
    return s.step(symbol, percent / 100 * valve.capacity_m3_h * 1e6 / 60, "см³/мин", TITLE, "табл. 2")


def _ask(s: Sheet, index: int, cause: str) -> NoReturn:
    s.refuse(
        f"{cause}: задайте пропуск по паспорту или, по п. 4.7, выберите методику "
        "«Утечки через фланцы, арматуру и уплотнения валов»",
        f"valves.{index - 1}.leak_cm3_min",
    )
