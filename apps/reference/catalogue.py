"""The built-in directory, read from data/. data/README.md explains the evidence column."""

import re
from functools import cache

from apps.methods.core import UNCHECKED, read_table
from apps.reference import data
from apps.reference.records import Group, Origin, Substance

_COLUMNS = {
    "one_time_mg_m3": "pdk_mr",
    "daily_mg_m3": "pdk_ss",
    "annual_mg_m3": "pdk_sg",
    "guide_mg_m3": "obuv",
}
_READ = Origin(kind="read", text="СанПиН 1.2.3685-21 по неофициальной электронной копии")
_RECALLED = Origin(kind="unchecked", text=UNCHECKED)
_DISPUTED = Origin(
    kind="disputed", text="СанПиН 1.2.3685-21; неофициальные копии расходятся, сверьте с официальной"
)
_LIST = Origin(kind="read", text="перечень № 2909-р по неофициальной электронной копии")


@cache
def substances() -> dict[str, Substance]:
    found = {}
    for row in read_table(data.__file__, "substance_codes.csv"):
        listed = row["mapping"] == "listed"
        position = int(row["position_2909r"]) if listed else None
        origins = {"code": _LIST, "listed": _LIST}
        found[row["code"]] = Substance(
            code=row["code"], name=row["name"], listed=listed, position=position, origins=origins
        )
    for row in read_table(data.__file__, "substances.csv"):
        known = found.get(row["code"]) or Substance(code=row["code"], name="", origins={"code": _RECALLED})
        found[row["code"]] = _with_limits(known, row)
    return dict(sorted(found.items()))


@cache
def groups() -> dict[str, Group]:
    return {
        row["code"]: Group(
            code=row["code"],
            members=row["members"].split(),
            factor=float(row["coefficient"]),
            origin=_RECALLED,
        )
        for row in read_table(data.__file__, "summation_groups.csv")
    }


def _with_limits(known: Substance, row: dict[str, str]) -> Substance:
    evidence = row["evidence"]
    general = _READ if evidence.startswith("limits, class, CAS [read") else _RECALLED
    disputes = " ".join(re.findall("DISAGREE[^;]*", evidence))
    values: dict[str, object] = {"name": row["name"], "state": row["state"]}
    origins = {**known.origins, "state": _RECALLED}
    if row["hazard_class"]:
        values["hazard_class"], origins["hazard_class"] = int(row["hazard_class"]), general
    for name, column in _COLUMNS.items():
        if row[column]:
            values[name] = float(row[column])
            origins[name] = _DISPUTED if re.search(rf"\b{column[4:] or column}\b", disputes) else general
    return known.model_copy(update={**values, "origins": origins})
