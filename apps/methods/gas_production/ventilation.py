"""General ventilation of a pump or compressor room: 3.8, formula 47."""

from apps.methods.core import Inputs, Sheet, Term, choice, code, hours, method, number, rows
from apps.methods.gas_production.guide import GUIDE, UNITS, formula
from apps.methods.shared.conditions import annual_tonnes

_ROOMS = {
    "centrifugal_pumps": ("насосная с центробежными насосами", 1.5),
    "piston_pumps": ("насосная с поршневыми насосами", 3),
    "compressors": ("компрессорная", 2),
}


class RoomAir(Inputs):
    code: str = code()
    concentration_mg_m3: Term = number(
        "Концентрация в воздухе помещения",
        "C",
        "мг/м³",
        ge=0,
        le=50_000,
        quarter="state",
        help="На действующем производстве по замерам, на новом — действующая ПДК рабочей зоны.",
    )


class Ventilation(Inputs):
    room: str = choice("Помещение", {key: label for key, (label, _) in _ROOMS.items()})
    air_m3_h: Term = number("Суммарная производительность вытяжных установок", "ΣD", "м³/ч", gt=0, le=5e6)
    temperature_c: Term | None = number(
        "Температура удаляемого воздуха", "t", "°C", ge=-40, le=80, optional=True
    )
    hours_year: Term = hours()
    substances: list[RoomAir] = rows("Вещества в воздухе помещения")


@method(
    "room-ventilation",
    title="Общеобменная вентиляция насосной или компрессорной",
    document=GUIDE,
    summary="Выброс по концентрации в воздухе помещения и производительности вентиляции.",
    keywords="вентиляция вытяжка шахта дефлектор насосная компрессорная блок-бокс цех помещение",
    example={
        "room": "centrifugal_pumps",
        "air_m3_h": 7200,
        "temperature_c": 20,
        "hours_year": 8760,
        "substances": [
            {"code": "0415", "concentration_mg_m3": 60},
            {"code": "1052", "concentration_mg_m3": 2},
        ],
    },
)
def room_ventilation(given: Ventilation, s: Sheet) -> None:
    label, value = _ROOMS[given.room]
    k = s.lookup("K", value, "", "Поправочный коэффициент", formula(47), label)
    note = "Напечатано без деления на 3600, что при производительности в м³/ч даёт г/ч, а не г/с."
    flow = s.step("V", given.air_m3_h / 3600, "м³/с", "Расход воздуха", UNITS, note=note, mark="corrected")
    seen = set()
    for index, row in enumerate(given.substances):
        if row.code in seen:
            s.refuse(f"вещество {row.code} уже есть в списке", f"substances.{index}.code")
        seen.add(row.code)
        rate = row.concentration_mg_m3 * k * flow * 1e-3
        s.emit(row.code, rate, annual_tonnes(rate, given.hours_year), formula(47))
    if given.temperature_c is None:
        s.set_outlet(flow_m3_s=flow)
    else:
        s.set_outlet(flow_m3_s=flow, temperature_c=given.temperature_c)
