"""The rules of the calendar: when each duty falls due, for which sites, and on what basis.

In deadlines.csv, "second_hand" dates were read in another program's account of the act, and "recalled"
ones come from memory. Neither was compared with the official text.
"""

import calendar
import datetime
from dataclasses import dataclass

from apps.common.text import UNCHECKED
from apps.methods.core import read_table

CATEGORIES = ("I", "II", "III", "IV")
REPEATS = {"year": "раз в год", "quarter": "после каждого квартала", "advance": "после I–III кварталов"}
# The quarters after which a rule falls due. As in a period, 0 is the whole year.
DUE_AFTER = {"year": (0,), "quarter": (1, 2, 3, 4), "advance": (1, 2, 3), "document": ()}
EVIDENCE = {
    "second_hand": f"по пересказу, {UNCHECKED}",
    "recalled": f"по памяти, {UNCHECKED}",
    "working": "рабочий срок, не из закона",
    "own": "задано предприятием",
    "document": "",
}
MONTHS = "января февраля марта апреля мая июня июля августа сентября октября ноября декабря".split()  # noqa: SIM905


@dataclass(frozen=True)
class DeadlineRule:
    key: str
    name: str
    repeats: str  # a key of REPEATS, or "document" where the date stands in a site's own papers
    month: int | None  # counted from the end of the period, so that for a year it is the calendar month
    day: int | None
    notice_days: int  # how long before its date a duty counts as near
    categories: tuple[str, ...]
    evidence: str
    basis: str

    @property
    def quarters(self) -> tuple[int, ...]:
        return DUE_AFTER[self.repeats]

    def due(self, year: int, quarter: int) -> datetime.date:
        """A day that the month does not have becomes its last. A day off is not moved."""
        assert self.month and self.day
        years, month = divmod(period_end(year, quarter).month + self.month - 1, 12)
        last_day = calendar.monthrange(year + years, month + 1)[1]
        return datetime.date(year + years, month + 1, min(self.day, last_day))

    @property
    def when(self) -> str:
        if self.month is None:
            return "по документу"
        if self.repeats == "year":
            return f"{self.day} {MONTHS[self.month - 1]} следующего года"
        month = "следующего" if self.month == 1 else f"{self.month}-го"
        return f"{self.day}-е число {month} месяца {REPEATS[self.repeats]}"

    @property
    def marked_basis(self) -> str:
        mark = EVIDENCE[self.evidence]
        return f"{self.basis} — {mark}" if mark else self.basis


def period_end(year: int, quarter: int) -> datetime.date:
    month = 3 * (quarter or 4)
    return datetime.date(year, month, calendar.monthrange(year, month)[1])


BUILT_IN = {
    row["key"]: DeadlineRule(
        key=row["key"],
        name=row["name"],
        repeats=row["repeats"],
        month=int(row["month"]) if row["month"] else None,
        day=int(row["day"]) if row["day"] else None,
        notice_days=int(row["notice_days"]),
        categories=tuple(row["categories"].split()),
        evidence=row["evidence"],
        basis=row["basis"],
    )
    for row in read_table(__file__, "deadlines.csv")
}
