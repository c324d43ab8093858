"""A type of gas turbine that the enterprise describes itself: its emissions against its load."""

from typing import Any

from apps.common.errors import InputError
from apps.methods.core import Inputs, Term, choice, number, rows, text
from apps.methods.core.inputs import Warn

GASES = {"nox": "NOx", "co": "CO", "methane": "CH4"}
GIVEN_AS = {
    "g_s": "в г/с",
    "g_m3": "в г на 1 м³ топливного газа",
    "mg_m3": "в мг/м³ сухих выхлопных газов",
}
POINTS_HELP = (
    "По строке на режим, для одного агрегата. NOx — в пересчёте на NO2, топливный газ — при 20 °C. "
    "Необязательный столбец заполняется во всех строках или ни в одной."
)
_OPTIONAL_COLUMNS = ("methane", "fuel_m3_h", "exhaust_m3_s", "exhaust_temperature_c")


def load_percent(label: str, symbol: str, **options: Any) -> Any:
    return number(label, symbol, "%", ge=0, le=130, **options)


def _amount(gas: str, letter: str, unit: str, most: float) -> Any:
    name = GASES[gas]
    return number(name, f"{letter}_{{{name}}}", unit, ge=0, le=most, optional=gas == "methane")


def _fuel(*, optional: bool) -> Any:
    return number("Топливный газ", "q", "м³/ч", gt=0, le=100_000, optional=optional)


class LoadPoint(Inputs):
    """One mode of the type. Each way of giving the emissions has a subclass with its own units."""

    load_percent: Term = load_percent("Нагрузка", "N")
    nox: Term = _amount("nox", "M", "г/с", 500)
    co: Term = _amount("co", "M", "г/с", 500)
    methane: Term | None = _amount("methane", "M", "г/с", 500)
    fuel_m3_h: Term | None = _fuel(optional=True)
    exhaust_m3_s: Term | None = number(
        "Выхлоп при его температуре", "V", "м³/с", gt=0, le=2000, optional=True
    )
    exhaust_temperature_c: Term | None = number(
        "Температура выхлопа", "t_{г}", "°C", ge=60, le=700, optional=True
    )

    def g_s(self, amount: Term) -> Term:
        """The rate that one of this point's amounts stands for."""
        return amount


class FuelLoadPoint(LoadPoint):
    nox: Term = _amount("nox", "m", "г/м³", 200)
    co: Term = _amount("co", "m", "г/м³", 200)
    methane: Term | None = _amount("methane", "m", "г/м³", 200)
    fuel_m3_h: Term = _fuel(optional=False)

    def g_s(self, amount: Term) -> Term:
        return amount * self.fuel_m3_h / 3600


class ConcentrationLoadPoint(LoadPoint):
    nox: Term = _amount("nox", "C", "мг/м³", 5000)
    co: Term = _amount("co", "C", "мг/м³", 5000)
    methane: Term | None = _amount("methane", "C", "мг/м³", 5000)
    dry_gas_m3_s: Term = number("Сухие газы при 0 °C", "V_{сух}", "м³/с", gt=0, le=1000)

    def g_s(self, amount: Term) -> Term:
        return amount * self.dry_gas_m3_s / 1000


def _points(given_as: str, more_help: str = "") -> Any:
    return rows(
        f"Режимы, выбросы {GIVEN_AS[given_as]}",
        when={"given_as": given_as},
        compact=True,
        help=f"{POINTS_HELP} {more_help}".strip(),
    )


class TurbineType(Inputs):
    material_kind = "turbine"
    material_of = "типа агрегата"

    document: str = text(
        "Паспорт или отчёт об испытаниях",
        mark="user",
        help="Название, номер и дата. Так он будет назван в расчёте и в списке документов тома.",
    )
    given_as: str = choice("Как в нём даны выбросы", GIVEN_AS, default="g_s")
    points_g_s: list[LoadPoint] = _points("g_s")
    points_g_m3: list[FuelLoadPoint] = _points("g_m3")
    points_mg_m3: list[ConcentrationLoadPoint] = _points(
        "mg_m3",
        "Концентрации и расход сухих газов должны относиться к одному содержанию кислорода: "
        "оба к фактическому или оба к 15 %.",
    )

    @property
    def points(self) -> list[LoadPoint]:
        """In the order of their loads."""
        return sorted(getattr(self, f"points_{self.given_as}"), key=lambda point: point.load_percent.value)

    def review(self, warn: Warn) -> None:
        name = f"points_{self.given_as}"
        typed: list[LoadPoint] = getattr(self, name)
        for index, point in enumerate(typed):
            if any(point.load_percent == other.load_percent for other in typed[:index]):
                raise InputError("такая нагрузка уже есть в таблице", f"{name}.{index}.load_percent")
            for column in _OPTIONAL_COLUMNS:
                if getattr(point, column) is None and any(getattr(one, column) is not None for one in typed):
                    raise InputError(
                        "заполните столбец во всех строках или ни в одной", f"{name}.{index}.{column}"
                    )
        if (typed[0].exhaust_m3_s is None) != (typed[0].exhaust_temperature_c is None):
            blank = "exhaust_m3_s" if typed[0].exhaust_m3_s is None else "exhaust_temperature_c"
            raise InputError("расход выхлопа и его температура задаются вместе", f"{name}.0.{blank}")
        fuel = [point.fuel_m3_h.value for point in self.points if point.fuel_m3_h is not None]
        if fuel != sorted(set(fuel)):
            raise InputError("расход топлива должен расти вместе с нагрузкой", name)
        if self.points[-1].load_percent <= 1.3:
            raise InputError("нагрузка задаётся в процентах от номинальной мощности, а не в долях", name)
