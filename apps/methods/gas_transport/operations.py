"""The inputs of one operation that lets gas out through a vent."""

from typing import Any

from apps.common.errors import InputError
from apps.methods.core import Inputs, Term, choice, flag, number, text
from apps.methods.core.inputs import Warn
from apps.methods.shared.conditions import pressure_kind

OPERATIONS = {
    "start": "пуск ГПА",
    "stop": "останов ГПА со стравливанием контура",
    "purge": "продувка пылеуловителя или сепаратора",
    "relief_valve": "проверка предохранительного клапана",
    "pot": "заправка ёмкости одоранта или метанола",
    "actuator": "перестановка крана пневмоприводом",
    "sample": "отбор пробы газа",
    "orifice": "замена диафрагмы",
    "volume": "сброс известного объёма",
    "flow": "сброс с известным расходом",
}
POT_LIQUIDS = {"1716": "одорант СПМ", "1728": "этилмеркаптан", "1052": "метанол"}


def _for(*kinds: str) -> dict[str, tuple[str, ...]]:
    return {"kind": kinds}


def _passport_volume(label: str, symbol: str, *kinds: str, default: float | None = None) -> Any:
    return number(f"{label}, при 20 °C", symbol, "м³", ge=0, le=50_000, default=default, when=_for(*kinds))


UNDER_PRESSURE = _for("stop", "purge", "relief_valve", "pot", "sample", "orifice")
WITH_TWO_ENDS = _for("stop", "orifice")


class VentOperation(Inputs):
    kind: str = choice("Операция", OPERATIONS)
    name: str | None = text(
        "Название", optional=True, help="Отличает одинаковые операции в отчёте за квартал."
    )
    times_year: Term = number("Число операций за год", "n", ge=0, le=100_000, quarter="sum")
    duration_s: Term = number("Продолжительность выхода газа за одну операцию", "τ", "с", ge=0.1, le=604_800)

    starter_m3: Term = _passport_volume("Газ на пусковой турбодетандер", "V_{тд}", "start")
    cranking_m3: Term = _passport_volume("Газ на холодную прокрутку", "V_{хп}", "start", default=0)
    valves_m3: Term = _passport_volume("Газ на перестановку кранов", "V_{кр}", "start", "stop", default=0)
    stayed_full: bool = flag("Контур оставался под давлением и не продувается", when=_for("start"))
    circuit_m3: Term = number(
        "Геометрический объём продуваемого контура нагнетателя",
        "V_{к}",
        "м³",
        gt=0,
        le=5000,
        when={"kind": "start", "stayed_full": False},
    )
    space_m3: Term = number(
        "Геометрический объём опорожняемого контура, участка или ёмкости",
        "V",
        "м³",
        gt=0,
        le=5000,
        when=_for("stop", "pot", "orifice"),
    )
    gas_m3: Term = number(
        "Объём газа за одну операцию, при 20 °C",
        "V_{оп}",
        "м³",
        gt=0,
        le=1e7,
        when=_for("volume", "actuator"),
    )
    flow_m3_h: Term = number("Расход газа, при 20 °C", "q", "м³/ч", gt=0, le=5e6, when=_for("flow"))
    bore_mm: Term = number(
        "Диаметр свечи, седла клапана или пробоотборной линии",
        "d",
        "мм",
        ge=0.5,
        le=500,
        when=_for("purge", "relief_valve", "sample"),
    )
    lift_mm: Term = number("Высота подъёма золотника", "h", "мм", gt=0, le=500, when=_for("relief_valve"))
    line_factor: Term = number(
        "Коэффициент сопротивления дренажной линии",
        "k_{L}",
        gt=0,
        le=1,
        default=1,
        when=_for("purge"),
        mark="user",
        help="Таблица этого коэффициента не найдена. Единица даёт наибольший возможный объём.",
    )
    sampler_l: Term = number("Вместимость пробоотборника", "V_{пб}", "л", ge=0, le=100, when=_for("sample"))
    liquid: str = choice("Чем заправляется ёмкость", POT_LIQUIDS, when=_for("pot"))
    vapour_g_m3: Term = number(
        "Содержание паров этой жидкости в стравливаемом газе при 20 °C",
        "c_{п}",
        "г/м³",
        ge=0,
        le=2600,
        when=_for("pot"),
        mark="user",
        help="По замеру или стандарту предприятия: формула для потерь самой жидкости не найдена.",
    )

    pressure_mpa: Term = number("Давление газа (на входе)", "P", "МПа", gt=0, le=32, when=UNDER_PRESSURE)
    outlet_pressure_mpa: Term = number("Давление на выходе", "P_{2}", "МПа", gt=0, le=32, when=WITH_TWO_ENDS)
    pressure_is: str = pressure_kind(when=UNDER_PRESSURE)
    temperature_c: Term = number(
        "Температура газа (на входе)", "t", "°C", ge=-60, le=150, when=UNDER_PRESSURE
    )
    outlet_temperature_c: Term = number(
        "Температура на выходе", "t_{2}", "°C", ge=-60, le=150, when=WITH_TWO_ENDS
    )
    z: Term | None = number(
        "Коэффициент сжимаемости",
        "Z",
        ge=0.3,
        le=1.2,
        optional=True,
        when=_for("stop", "purge", "relief_valve", "pot", "orifice"),
        help="Можно не задавать при абсолютном давлении до 8,45 МПа и температуре от 0 до 76 °C.",
    )
    adiabatic_index: Term | None = number(
        "Показатель адиабаты",
        "k",
        ge=1.05,
        le=2,
        optional=True,
        when=_for("purge", "relief_valve"),
        help="Если не задан, считается по давлению, температуре и плотности.",
    )

    in_20_min: Term = number(
        "Наибольшее число таких операций подряд за 20 минут", "n_{20}", ge=1, le=100, whole=True, default=1
    )
    together: Term | None = number(
        "Номер группы одновременных операций",
        "",
        ge=1,
        le=99,
        whole=True,
        optional=True,
        help="Операции с одним номером могут идти одновременно, и их г/с складываются. "
        "Операция без номера с другими не совпадает.",
    )

    @property
    def title(self) -> str:
        return f"{OPERATIONS[self.kind]} ({self.name})" if self.name else OPERATIONS[self.kind]

    def review(self, warn: Warn) -> None:
        if self.stayed_full and self.starter_m3 + self.cranking_m3 + self.valves_m3 == 0:
            raise InputError("при таком пуске газ не выходит: все его объёмы равны нулю", "starter_m3")
        if self.kind == "pot" and self.vapour_g_m3 == 0:
            warn(
                f"Пары из заправляемой ёмкости ({POT_LIQUIDS[self.liquid]}) не учтены: "
                "их содержание задано нулём."
            )
