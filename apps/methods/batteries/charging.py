"""The electrolyte that acid and alkaline batteries give off while they are charged."""

from typing import Any

from apps.methods.batteries import DOCUMENT
from apps.methods.core import Inputs, Sheet, Term, choice, largest, method, number, rows, text, total
from apps.methods.shared.conditions import check_period

CLAUSE = "зарядка аккумуляторов"
ELECTROLYTES = {"acid": "кислотные", "alkaline": "щелочные"}


def _given_off(what: str, index: str, default: float) -> Any:
    title = f"Удельное выделение {what}"
    return number(title, f"g_{{{index}}}", "мг/(А·ч)", gt=0, le=10, default=default, mark="unchecked")


class BatteryType(Inputs):
    name: str | None = text("Марка", optional=True)
    electrolyte: str = choice("Вид батарей", ELECTROLYTES, default="acid")
    capacity_ah: Term = number("Номинальная ёмкость", "Q", "А·ч", gt=0, le=20_000)
    charges_year: Term = number("Число зарядок всех таких батарей за год", "a", ge=0, le=1e6, quarter="sum")


class ChargingRoom(Inputs):
    batteries: list[BatteryType] = rows("Батареи", compact=True)
    at_once: Term = number(
        "Наибольшее число батарей, заряжаемых одновременно",
        "n",
        ge=1,
        le=1000,
        whole=True,
        help="Для г/с берётся столько батарей наибольшей ёмкости, по каждому виду отдельно.",
    )
    cycle_h: Term = number(
        "Длительность зарядки", "m", "ч", ge=0.5, le=48, default=10, mark="unchecked", group="Коэффициенты"
    )
    acid_mg_ah: Term = _given_off("серной кислоты", "к", 1)
    alkali_mg_ah: Term = _given_off("гидроксида натрия", "щ", 0.8)
    factor: Term = number("Множитель в формулах выброса", "k", gt=0, le=1, default=0.9, mark="unchecked")


@method(
    "battery-charging",
    title="Зарядка аккумуляторов",
    document=DOCUMENT,
    summary="Серная кислота и щёлочь по ёмкости батарей и числу зарядок.",
    keywords="аккумулятор аккумуляторы аккумуляторная АКБ батарея зарядка зарядная кислотные щелочные",
    example={"batteries": [{"name": "6СТ-190", "capacity_ah": 190, "charges_year": 48}], "at_once": 2},
)
def battery_charging(given: ChargingRoom, s: Sheet) -> None:
    for electrolyte, code, index, given_off in (
        ("acid", "0322", "к", given.acid_mg_ah),
        ("alkaline", "0150", "щ", given.alkali_mg_ah),
    ):
        batteries = [row for row in given.batteries if row.electrolyte == electrolyte]
        if not batteries:
            continue
        s.section(f"{ELECTROLYTES[electrolyte].capitalize()} батареи")
        expression = largest(*(row.capacity_ah for row in batteries)) * given.at_once
        together = s.step(
            f"Q_{{{index}}}", expression, "А·ч", "Ёмкость батарей, заряжаемых одновременно", CLAUSE
        )
        expression = total(row.capacity_ah * row.charges_year for row in batteries)
        charged = s.step(f"Q_{{{index}.год}}", expression, "А·ч", "Ёмкость всех зарядок за период", CLAUSE)
        check_period(s, together / given.cycle_h, charged, "А·ч")
        rate = given.factor * given_off * together * 1e-3 / (3600 * given.cycle_h)
        s.emit(code, rate, given.factor * given_off * charged * 1e-9, CLAUSE, mark="unchecked")
