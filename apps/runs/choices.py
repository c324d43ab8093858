"""The ecologist's decisions in a snapshot, as apps.norming takes them."""

from collections.abc import Iterable, Iterator
from typing import Any

from apps.common.validation import validate
from apps.inventory.records import Snapshot
from apps.inventory.totals import Totals
from apps.norming.choices import Choices


def choices_of(snapshot: Snapshot, totals: Totals) -> Choices:
    def decisions(rows: Iterable[Any]) -> list[dict[str, Any]]:
        return [{**row.model_dump(exclude={"stamps"}), "code": row.code or None} for row in rows]

    settings = {"first_year", "category", "strategy", "terms", "regulated_activity"}
    return validate(
        Choices,
        {
            **snapshot.site.model_dump(include=settings),
            "substances": [
                {
                    "code": s.code,
                    "hazard_class": s.hazard_class,
                    "listed": s.listed,
                    "solid": s.state == "solid",
                }
                for s in snapshot.substances
            ],
            "normed": {row.code: row.normed for row in snapshot.normed_choices},
            "rules": decisions(snapshot.rules),
            "measures": decisions(snapshot.measures),
            "nmu_measures": decisions(snapshot.nmu_measures),
            "cleaning": list(_cleaning(totals)),
            "flares": [s.number for s in totals.sources if any(v.mouth.equivalent for v in s.variants)],
        },
    )


def _cleaning(totals: Totals) -> Iterator[dict[str, Any]]:
    for source in totals.sources:
        for total in source.emissions:
            if total.masses.caught > 0:
                percent = 100 * total.masses.caught / total.masses.generated
                yield {"source": source.number, "code": total.code, "efficiency_percent": percent}
