"""The year so far as bars. Each is drawn against its own norm, which stands at the same place in all."""

from decimal import Decimal
from typing import Any

from django.template.loader import render_to_string

from apps.common.numbers import significant
from apps.reporting.comparison import Standing, standings
from apps.reporting.ledger import Ledger
from apps.reporting.tables.actuals import culprits_text, excess_text

NORM_AT = 75  # per cent of the width


def chart(ledger: Ledger, year: int) -> dict[str, Any]:
    judged = [one for one in standings(ledger, year) if one.allowed is not None]
    return {
        "bars": [_bar(one, ledger.terms) for one in judged],
        "terms": ledger.terms,
        "norm_at": NORM_AT,
        "has_pace": not ledger.actual(year).entered,
        "has_temporary": any(one.temporary for one in judged),
    }


def chart_html(ledger: Ledger, year: int) -> str:
    return render_to_string("reporting/chart.html", {"chart": chart(ledger, year)})


def _bar(one: Standing, terms: tuple[str, str]) -> dict[str, Any]:
    def at(mass: Decimal | None) -> str:
        share = float(mass / one.allowed) if mass and one.allowed else 2.0 if mass else 0.0
        return f"{min(share * NORM_AT, 100):.2f}%"

    def text(mass: Decimal | None) -> str:
        return significant(float(mass or 0), 5)

    norm = f"{terms[one.temporary]} {text(one.allowed)} т"
    return {
        "standing": one,
        "emitted": at(one.emitted),
        "projected": at(one.projected),
        "permanent": at(one.permanent) if one.temporary else "",
        "figures": norm if one.emitted is None else f"{text(one.emitted)} т при {norm}",
        "culprits": culprits_text(one, 4),
        "excess": excess_text(one, 4) if one.verdict == "source_over" else "",
    }
