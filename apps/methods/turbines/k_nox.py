"""K_NOx. Figures 1 and 2 are lost, so it is the user's value or comes from the user's own table."""

from collections import defaultdict

from apps.common.numbers import significant
from apps.methods.core import Sheet, Term, const, interpolate
from apps.methods.turbines.inputs import GraphPoint, Turbines

TITLE = "Поправка на условия работы агрегата"
OWN_TABLE = "таблица пользователя"


def k_nox(s: Sheet, given: Turbines, field: str, inlet: Term, load: Term, suffix: str = "") -> Term | None:
    """`field` is the input that holds the value, and beside which a refusal stands.

    It is None where the mode lies outside the user's table, and the sheet then goes on without NOx.
    """
    figure = f"рис. {given.table_row['figure']}"
    point = (
        f"температуре на входе в компрессор {significant(inlet.value, 4)} °C "
        f"и относительном расходе топлива {significant(load.value, 3)}"
    )
    symbol, clause = f"K_{{NOx{suffix}}}", f"п. 2.1.4, {figure}"
    if (typed := getattr(given, field)) is not None:
        return s.step(symbol, typed, "", TITLE, clause, note=f"Задан пользователем при {point}.", mark="user")
    advice = f"прочтите K_NOx по {figure} РД 51-166-92 при {point}"
    if not given.k_nox_table:
        s.refuse(f"{advice} и введите его сюда или заполните свою таблицу", field)
    found = _from_table(s, given.k_nox_table, inlet, load)
    if found is None:
        cause = f"режим выходит за пределы вашей таблицы: {advice} и введите его или дополните таблицу"
        if s.context.year_share != 1:
            s.refuse(cause, field)  # a quarter asks for the coefficient, and must not close without its NOx
        s.omit_nox(cause)
        return None
    return s.step(symbol, found, "", TITLE, clause, note=f"По таблице пользователя при {point}.", mark="user")


def _from_table(s: Sheet, points: list[GraphPoint], inlet: Term, load: Term) -> Term | None:
    """Along the flow at the two nearest temperatures, then between them. It never extrapolates."""
    curves = defaultdict(list)
    for point in points:
        curves[point.temperature_c.value].append((point.relative_flow.value, point.k_nox.value))
    colder = max((t for t in curves if t <= inlet.value), default=None)
    warmer = min((t for t in curves if t >= inlet.value), default=None)
    if colder is None or warmer is None:
        return None
    read: list[Term] = []
    for t in sorted({colder, warmer}):
        value = interpolate(load, sorted(curves[t]))
        if value is None:
            return None
        row = f"{significant(t)} °C"
        symbol = f"K_{{{len(read) + 1}}}"
        read.append(s.lookup(symbol, value, "", f"Коэффициент при {row}", OWN_TABLE, row, mark="user"))
    if colder == warmer:
        return read[0]
    return read[0] + (read[1] - read[0]) * (inlet - colder) / (const(warmer) - colder)
