"""A site of any size: the demo gas field, repeated side by side, with its permit and its year of quarters."""

import json
import math
from itertools import count
from typing import Any

from apps.accounts.models import Enterprise, User
from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Site
from apps.inventory.records import Snapshot
from apps.reporting.archive import ReportingArchive, check_reporting, import_reporting
from tests.installation import ROOT

PITCH_M = 800  # the field is 740 m wide
SANITARY_M = 1000
Json = dict[str, Any]


def load_site(user: User, enterprise: Enterprise, size: int) -> Site:
    archive = json.loads((ROOT / "fixtures/demo/gas-field.json").read_text(encoding="utf-8"))
    field = archive["snapshot"]
    side = math.ceil(math.sqrt(size / len(field["sources"])))
    sources, copies = _sources(field["sources"], size, side)
    grown = {**_repeated(field, copies), "sources": sources, **_surroundings(side)}
    snapshot = check_snapshot(validate(Snapshot, grown))
    reporting = check_reporting(validate(ReportingArchive, _repeated(archive["reporting"], copies)), snapshot)
    site = load_snapshot(user, enterprise, snapshot).site
    import_reporting(user, site, reporting)
    return site


def _sources(originals: list[Json], size: int, side: int) -> tuple[list[Json], dict[str, list[str]]]:
    """Also gives the numbers of each original's copies."""
    organised, fugitive = count(1), count(6001)
    sources, copies = [], {original["number"]: [] for original in originals}
    for index in range(size):
        block, place = divmod(index, len(originals))
        original, (north, east) = originals[place], divmod(block, side)
        number = f"{next(organised if original['number'] < '6000' else fugitive):04}"
        steps = {"x_m": east, "x2_m": east, "y_m": north, "y2_m": north}
        moved = {name: original[name] + PITCH_M * step for name, step in steps.items() if name in original}
        sources.append({**original, **moved, "number": number})
        copies[original["number"]].append(number)
    return sources, copies


def _repeated(value: Any, copies: dict[str, list[str]]) -> Any:
    """Whatever names a source, once for each copy of that source."""
    if isinstance(value, dict):
        return {name: _repeated(inner, copies) for name, inner in value.items()}
    if not isinstance(value, list):
        return value
    items = []
    for item in value:
        if isinstance(item, dict) and item.get("source") in copies:
            items += [{**item, "source": number} for number in copies[item["source"]]]
        else:
            items.append(_repeated(item, copies))
    return items


def _surroundings(side: int) -> Json:
    def square(low: float, high: float) -> list[list[float]]:
        return [[low, low], [high, low], [high, high], [low, high]]

    low, high = -PITCH_M / 2, PITCH_M * (side - 0.5)
    village = high + SANITARY_M
    return {
        "zones": [
            {"kind": "boundary", "name": "Граница", "points": square(low, high)},
            {"kind": "sanitary", "name": "СЗЗ", "points": square(low - SANITARY_M, village)},
            {"kind": "housing", "name": "Деревня", "points": square(village + 100, village + 600)},
        ],
        "points": [{"name": "Школа", "x_m": village + 300, "y_m": village + 300}],
    }
