"""Searching, filtering and sorting the table of sites."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any, get_args

from apps.common.naming import natural_key
from apps.common.text import spelling_key
from apps.documents.model import Column, Row, Table
from apps.fleet.states import SiteState, StateBadge, Tone, site_order
from apps.reporting.records import QUARTERS, Span
from apps.reporting.tables.actuals import mass_column

BADGES = ("run", "verdict", "volume", "permit", "quarter", "norm")
SORTS = [sign + name for name in ("name", *BADGES, "emitted") for sign in ("", "-")]
FILTERS: dict[str, tuple[str, Callable[[SiteState], bool]]] = {
    "run": ("Нужен расчёт", lambda one: one.run.state != "current"),
    "verdict": ("Превышения в расчёте", lambda one: one.verdict.tone in ("danger", "warning")),
    "permit": ("Разрешение кончается или его нет", lambda one: one.permit.state != "valid"),
    "quarter": ("Период не закрыт", lambda one: one.quarter.state != "closed"),
    "norm": ("Сверх норматива", lambda one: one.norm.state == "over"),
}


def headings(span: Span) -> dict[str, str]:
    """Of the columns, by the names that they are sorted under."""
    return {
        "name": "Объект",
        "run": "Расчёт",
        "verdict": "Итог расчёта",
        "volume": "Том",
        "permit": "Разрешение",
        "quarter": f"{QUARTERS[span.quarter]} {span.year}" if span.quarter else span.name,
        "norm": f"Норматив {span.year} года",
        "emitted": "Выброшено, т",
    }


def matching(states: Sequence[SiteState], query: str, branch: str | None = None) -> list[SiteState]:
    """Each word of the query is looked for in the name, the code, the branch and the address."""
    words, found = [spelling_key(word) for word in query.split()], []
    for state in states:
        site = state.site
        texts = map(spelling_key, (site.name, site.code, site.branch, site.address)) if words else ()
        text = "\n".join(texts)
        if branch in (None, site.branch) and all(word in text for word in words):
            found.append(state)
    return found


def in_order(states: Sequence[SiteState], sort: str) -> list[SiteState]:
    """Names are sorted within their branches. A state comes gravest first, and a mass largest first."""
    name, backwards = sort.removeprefix("-"), sort.startswith("-")
    if name == "name":
        by_name = sorted(states, key=lambda one: natural_key(one.site.name), reverse=backwards)
        return sorted(by_name, key=lambda one: site_order(one.site)[:3])
    if name == "emitted":
        return sorted(states, key=lambda one: -(one.emitted or 0), reverse=backwards)
    return sorted(states, key=lambda one: _gravity(getattr(one, name)), reverse=backwards)


def _gravity(badge: StateBadge) -> tuple[Any, ...]:
    return get_args(Tone).index(badge.tone), badge.until or datetime.date.max, badge.state


def states_table(states: Sequence[SiteState], span: Span) -> Table:
    """The same table for a download."""
    heads = headings(span)
    rows: list[Row] = [
        [
            one.site.branch,
            one.site.name,
            one.site.code,
            *(getattr(one, name).text for name in BADGES),
            one.emitted,
        ]
        for one in states
    ]
    columns = [
        Column("Филиал", 2),
        Column(heads["name"], 3),
        Column("Код объекта ОНВ", 2),
        *(Column(heads[name], 2) for name in BADGES),
        mass_column(heads["emitted"]),
    ]
    return Table("Объекты предприятия", columns, rows)
