"""Tables of the normative documents, kept as CSV beside the method that reads them."""

import bisect
import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from apps.methods.core.term import Term, const


@cache
def read_table(beside: str, name: str) -> list[dict[str, str]]:
    """read_table(__file__, "kz.csv"). The rows are shared: do not change them."""
    with Path(beside).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def interpolate(x: Term, nodes: Sequence[tuple[float, float]]) -> Term | None:
    """Linear, as an expression that shows both nodes. None outside the table: the method decides."""
    index = bisect.bisect_left(nodes, x.value, key=lambda node: node[0])
    if index < len(nodes) and nodes[index][0] == x.value:
        return const(nodes[index][1])
    if index in (0, len(nodes)):
        return None
    (x0, y0), (x1, y1) = nodes[index - 1], nodes[index]
    return y0 + (const(y1) - y0) * (x - x0) / (const(x1) - x0)
