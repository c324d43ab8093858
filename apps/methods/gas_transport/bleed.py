"""Gas that flows all the time a device works: a compressor's seals, a regulator, an analyser."""

from apps.methods.core import (
    Inputs,
    Sheet,
    Term,
    choice,
    const,
    hours,
    interpolate,
    method,
    number,
    read_table,
)
from apps.methods.gas_distribution.released import ReleasedGas, gas_vented, split_gas
from apps.methods.gas_transport import DOCUMENT
from apps.methods.gas_transport.volumes import STANDARD_K
from apps.methods.shared.conditions import ZERO_C

CLAUSE = "постоянный сброс газа"
SEALS = {
    "dry": "сухое газодинамическое",
    "babbitt_slot": "щелевое, баббит",
    "ceramic_slot": "щелевое, керамика",
    "ceramic_face": "торцевое, керамика",
}
FROM_TABLE = {"rate_from": "table"}


class BleedingDevices(Inputs):
    rate_from: str = choice(
        "Расход газа через одно устройство",
        {
            "passport": "по паспорту, в м³/ч",
            "mass": "известен в г/с",
            "table": "по таблице для уплотнений нагнетателя",
        },
        default="passport",
        help="Таблица служит, только если нет ни паспортного, ни измеренного расхода.",
    )
    m3_h: Term = number("Расход газа при 20 °C", "q", "м³/ч", gt=0, le=5000, when={"rate_from": "passport"})
    g_s: Term = number("Массовый расход газа", "m_{г}", "г/с", gt=0, le=1000, when={"rate_from": "mass"})
    seal: str = choice("Тип уплотнения", SEALS, when=FROM_TABLE)
    pressure_mpa: Term = number(
        "Давление уплотняемого газа по паспорту нагнетателя", "P", "МПа", gt=0, le=32, when=FROM_TABLE
    )
    devices: Term = number("Число уплотнений или приборов", "N", ge=1, le=1000, whole=True)
    hours_year: Term = hours()
    temperature_c: Term = number("Температура газа на выходе из свечи", "t_{вых}", "°C", ge=-60, le=150)


class Bleed(ReleasedGas, BleedingDevices):
    """The form shows the fields of the last base first."""


@method(
    "gas-bleed",
    title="Уплотнения нагнетателя, регуляторы и приборы: постоянный сброс газа",
    document=DOCUMENT,
    summary="Газ, который выходит всё время работы: по паспортному расходу или по таблице для уплотнений.",
    keywords="уплотнение нагнетателя ГПА СГУ сухие газодинамические дегазатор свеча пневмопривод "
    "пневморегулятор регулятор КИП хроматограф анализатор компрессорная станция КС ГРС",
    greenhouse=gas_vented,
    example={
        "rate_from": "table",
        "seal": "dry",
        "pressure_mpa": 5.5,
        "devices": 2,
        "hours_year": 5200,
        "temperature_c": 20,
        "density_kg_m3": 0.69,
        "density_at_c": "20",
        "methane_mass_percent": 97,
    },
)
def gas_bleed(given: Bleed, s: Sheet) -> None:
    s.section("Свойства газа")
    gas = split_gas(s, given)
    s.section("Объём газа")
    hourly = given.m3_h
    if given.rate_from == "mass":
        hourly = s.step(
            "q", 3.6 * given.g_s / gas.density, "м³/ч", "Расход газа при 20 °C", "пересчёт единиц"
        )
    elif given.rate_from == "table":
        hourly = _seal_rate(given, s)
    flow = s.step("v", hourly * given.devices / 3600, "м³/с", "Расход газа через все устройства", CLAUSE)
    volume = s.step(
        "V_{год}", hourly * given.devices * given.hours_year, "м³", "Объём газа за период", CLAUSE
    )
    expression = flow * (ZERO_C + given.temperature_c) / STANDARD_K
    actual = s.step("V_{1}", expression, "м³/с", "Расход газа в устье свечи", CLAUSE)
    s.set_outlet(flow_m3_s=actual, temperature_c=given.temperature_c)
    s.section("Выбросы")
    for code, (rate, mass) in gas.amounts(flow, volume).items():
        s.emit(code, rate, mass, CLAUSE)


def _seal_rate(given: Bleed, s: Sheet) -> Term:
    listed = [row for row in read_table(__file__, "seals.csv") if row["seal"] == given.seal]
    nodes = [(float(row["pressure_mpa"]), float(row["m3_h"])) for row in listed]
    value = interpolate(given.pressure_mpa, nodes)
    if value is None:
        span = f"от {const(nodes[0][0])} до {const(nodes[-1][0])} МПа"
        s.refuse(f"для такого уплотнения таблица дана {span}; задайте расход по паспорту", given.pressure_mpa)
    row = f"{SEALS[given.seal]}, {given.pressure_mpa} МПа"
    title = "Расход газа через одно уплотнение"
    return s.lookup(
        "q", value, "м³/ч", title, "утечки через уплотнения нагнетателя", row, by=[given.pressure_mpa]
    )
