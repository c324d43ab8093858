"""One external run on a page: the ecologist's own, or the frozen one that a regulator opens."""

from collections.abc import Mapping
from typing import Any

from apps.documents.model import Table
from apps.external import wording
from apps.external.comparing import ExternalCheck
from apps.external.tables import limits_table, pairs_table
from apps.runs.result import Readable


def comparison_page(
    run: Readable, check: ExternalCheck, query: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Table]]:
    """The context and the tables of templates/external/comparison.html."""
    only_flagged = query.get("rows") == "flagged"
    limits = [
        (limit, [pair for pair in limit.pairs if pair.differs or pair.exceeded or not only_flagged])
        for limit in check.limits
    ]
    tables = {
        "limits": limits_table(run, check, "Наибольшие концентрации по внешнему расчёту"),
        "pairs": pairs_table(run, limits, "Сравнение по точкам"),
    }
    context = {
        "check": check,
        "outcome": wording.outcome(run, check),
        "level": alert_level(check),
        "refuted": list(wording.unforeseen(run, {check.task.state: check})),
        "differences": wording.differences(check),
        "only_flagged": only_flagged,
    }
    return context, tables


def alert_level(check: ExternalCheck) -> str:
    if check.exceedances:
        return "danger"
    return "warning" if check.unconfirmed or check.differences else "success"
