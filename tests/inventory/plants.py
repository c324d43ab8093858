"""Small snapshots for the tests of the totals."""

from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.records import Snapshot
from apps.inventory.totals import compute_totals


def unit(g_s, t_year=1, code="0301", **more):
    inputs = {"origin": "паспорт", "emissions": [{"code": code, "g_s": g_s, "t_year": t_year}]}
    return {"name": "Агрегат", "method": "entered", "inputs": inputs, **more}


def snapshot_of(*sources, site=None, lists=None, **source_fields):
    """A source is a list of its equipment, or a dict of its fields with that list under "equipment"."""
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9, **(site or {})}
    rows = []
    for index, source in enumerate(sources, 1):
        own = source if isinstance(source, dict) else {"equipment": source}
        units = [{"number": number, **one} for number, one in enumerate(own.get("equipment", []), 1)]
        place = {"height_m": 10, "x_m": 0, "y_m": 0}
        rows.append({"number": index, **place, **source_fields, **own, "equipment": units})
    site = {"name": "Площадка", "inventory_year": 2026, "first_year": 2027, **climate}
    data = {"enterprise": {"name": "П"}, "site": site, "sources": rows, **(lists or {})}
    return check_snapshot(validate(Snapshot, data))


def totals_of(*sources, **options):
    return compute_totals(snapshot_of(*sources, **options))


def groups(**at_most):
    return {"equipment_groups": [{"name": name, "at_most": most} for name, most in at_most.items()]}


def figures(emissions):
    return {total.code: (total.g_s, total.t_year) for total in emissions}


def kinds(totals):
    return [notice.kind for notice in totals.notices]
