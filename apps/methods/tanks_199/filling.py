"""What section 5 asks about filling, and the coefficients Kt, Kв and Kоб that follow from it."""

from typing import Any

from apps.methods.core import Inputs, Sheet, Term, flag, hours, number
from apps.methods.tanks_199.appendices import along, curve, interpolated
from apps.methods.tanks_199.tanks import TankGroup

KT_ROWS = {"light": "нефти и бензины", "heavy": "нефтепродукты, кроме бензина"}
KV_FROM_MM_HG, KV_UP_TO_MM_HG = 540, 759
YEAR_HOURS = 8784


def temperature(label: str, index: str, **options: Any) -> Any:
    return number(label, f"t_{{ж}}^{{{index}}}", "°C", ge=-60, le=200, quarter="state", **options)


def storage_hours() -> Any:
    return hours(optional=True, help="Для таблиц инвентаризации. В формулы не входит.")


def many_groups_flag() -> Any:
    return flag(
        "Считать максимальный выброс по среднему коэффициенту резервуара",
        help="Допускается, если на предприятии более 10 групп одноцелевых резервуаров.",
    )


class Temperatures(Inputs):
    max_temperature_c: Term = temperature(
        "Наибольшая температура жидкости при закачке", "max", group="Закачка"
    )
    min_temperature_c: Term = temperature("Наименьшая температура жидкости при закачке", "min")


class Throughput(Temperatures):
    throughput_t: Term = number("Закачано в резервуары за год", "B", "т", ge=0, le=2e8, quarter="sum")
    hours_year: Term | None = storage_hours()


class Filling(TankGroup, Throughput):
    """Pydantic lists the fields of the last base first."""


def ordered(s: Sheet, hot: Term, cold: Term) -> tuple[Term, Term]:
    if cold > hot:
        s.refuse("наименьшая температура жидкости не может быть выше наибольшей", cold)
    return hot, cold


def temperatures(s: Sheet, given: Temperatures) -> tuple[Term, Term]:
    return ordered(s, given.max_temperature_c, given.min_temperature_c)


def needed(s: Sheet, value: Term | None, path: str, what: str) -> Term:
    """A property that a stored liquid may lack."""
    if value is None:
        s.refuse(f"для этого расчёта у жидкости должна быть задана {what}", path)
    return value


def temperature_factors(s: Sheet, given: Temperatures, column: str) -> tuple[Term, Term]:
    hot, cold = temperatures(s, given)
    where, row = ("app07_kt", column), KT_ROWS[column]
    return (
        interpolated(s, "K_{t}^{max}", "", "Коэффициент наибольшей температуры", where, hot, row),
        interpolated(s, "K_{t}^{min}", "", "Коэффициент наименьшей температуры", where, cold, row),
    )


def pressure_factor(s: Sheet, pressure: Term, culprit: Term) -> Term:
    title = "Коэффициент давления паров"
    if pressure <= KV_FROM_MM_HG:
        return s.lookup("K_{в}", 1, "", title, "прил. 9", "540 мм рт. ст. и менее", by=[pressure])
    value, _ = along("app09_kv", "kv", pressure)
    if value is None:
        s.refuse(
            f"давление паров {pressure} мм рт. ст. выше 759 мм рт. ст., которыми кончается прил. 9: "
            "методика не охватывает кипящие жидкости (нестабильный конденсат, сжиженный газ)",
            culprit,
        )
    return s.lookup("K_{в}", value, "", title, "прил. 9", f"{pressure} мм рт. ст.", by=[pressure])


def turnover_factor(s: Sheet, given: Filling, density: Term) -> Term:
    """Kоб is defined by the year, so a quarter's turnover is scaled to a year first."""
    turnover = given.throughput_t / (density * given.capacity())
    if (share := s.year_share()) is not None:
        turnover = turnover / share
    n = s.step("n", turnover, "1/год", "Годовая оборачиваемость резервуаров", "формула (5.1.8)")
    if given.throughput_t.value / density.value > given.pump_m3_h.value * YEAR_HOURS * s.context.year_share:
        s.warn(
            f"Насос с подачей {given.pump_m3_h} м³/ч не закачает {given.throughput_t} т "
            "даже при непрерывной работе: проверьте обе величины."
        )
    # Only the nearest node fits all the examples. Of two equally near, the first has the larger Kоб.
    node, factor = min(curve("app10_turnover", "k"), key=lambda pair: round(abs(pair[0] - n.value), 9))
    return s.lookup(
        "K_{об}", factor, "", "Коэффициент оборачиваемости", "прил. 10", f"ближайшее n = {node:g}", by=[n]
    )


def set_vent(s: Sheet, given: TankGroup, hot: Term) -> None:
    s.set_outlet(flow_m3_s=given.pump_m3_h.value / 3600, temperature_c=hot)
