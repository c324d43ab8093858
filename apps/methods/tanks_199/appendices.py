"""The appendices. Each CSV holds the print; errata.csv holds what is used in its place, and why."""

import bisect
from functools import cache
from typing import Literal, TypedDict

from apps.common.numbers import exact
from apps.methods.core import UNCHECKED, Sheet, Term, interpolate, read_table

OTHER_EDITION = "принято по РНД 211.2.02.09-2004"


class Remark(TypedDict, total=False):
    note: str
    mark: Literal["", "unchecked", "corrected", "user"]


@cache
def printed(name: str) -> dict[str, dict[str, str]]:
    """Rows by their first cell."""
    return {next(iter(row.values())): row for row in read_table(__file__, f"{name}.csv")}


@cache
def table(name: str) -> dict[str, dict[str, str]]:
    """The same with the errata applied."""
    rows = {key: dict(row) for key, row in printed(name).items()}
    for fix in read_table(__file__, "errata.csv"):
        if fix["table"] == name:
            rows[fix["row"]][fix["column"]] = fix["used"]
    return rows


def names(name: str) -> dict[str, str]:
    return {key: row["name"] for key, row in table(name).items()}


def source(name: str) -> str:
    """The clause that a table is cited by: app07_kt is «прил. 7»."""
    return f"прил. {int(name[3:5])}"


@cache
def remark(name: str, column: str, *keys: str) -> Remark:
    """The footnote of a look-up that read these cells."""
    found: Remark = {}
    notes = []
    for fix in read_table(__file__, "errata.csv"):
        if (fix["table"], fix["column"]) != (name, column) or fix["row"] not in keys:
            continue
        used = exact(float(fix["used"]))
        if fix["mark"] == "corrected":
            was = exact(float(printed(name)[fix["row"]][column]))
            notes.append(f"Напечатано {was}, принято {used}: {fix['why']}.")
            found["mark"] = "corrected"
        elif fix["mark"] == "unchecked":
            notes.append(f"Значение {used}: {fix['why']}, {UNCHECKED}.")
            found["mark"] = "unchecked"
        else:
            notes.append(f"{used}: {fix['why']}.")
    return {**found, "note": " ".join(notes)}


def cell(s: Sheet, symbol: str, unit: str, title: str, where: tuple[str, str, str], row: str) -> Term:
    """Looks up `where`: the table, the key of its row, and the column."""
    name, key, column = where
    value = float(table(name)[key][column])
    return s.lookup(symbol, value, unit, title, source(name), row, **remark(name, column, key))


@cache
def curve(name: str, column: str) -> list[tuple[float, float]]:
    return [(float(key), float(row[column])) for key, row in table(name).items() if row[column]]


def along(name: str, column: str, x: Term) -> tuple[Term | None, Remark]:
    """A column interpolated at x, None outside it, with the footnote of the nodes that it used."""
    nodes = curve(name, column)
    index = bisect.bisect_left(nodes, (x.value,))
    on_node = index < len(nodes) and nodes[index][0] == x.value
    used = nodes[index if on_node else max(index - 1, 0) : index + 1]
    return interpolate(x, nodes), remark(name, column, *(f"{node:g}" for node, _ in used))


def outside_table(where: tuple[str, str], x: Term, row: str) -> str:
    """Says that `where`, a table and its column, does not reach the temperature x. Empty when it does."""
    nodes = curve(*where)
    if nodes[0][0] <= x.value <= nodes[-1][0]:
        return ""
    span = f"от {exact(nodes[0][0])} до {exact(nodes[-1][0])} °C"
    return f"{x} °C вне таблицы: в {source(where[0])} ({row}) даны значения {span}"


def interpolated(
    s: Sheet, symbol: str, unit: str, title: str, where: tuple[str, str], x: Term, row: str, advice: str = ""
) -> Term:
    """Looks up `where`, a table and its column, at the temperature x. Refuses outside the table."""
    value, footnote = along(*where, x)
    if value is None:
        s.refuse(outside_table(where, x, row) + advice, x)
    return s.lookup(symbol, value, unit, title, source(where[0]), f"{row}, {x} °C", by=[x], **footnote)
