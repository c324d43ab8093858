"""The built-in directory, read from data/. data/README.md explains where its values come from."""

from functools import cache

from apps.common.text import UNCHECKED
from apps.methods.core import read_table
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
_BEFORE_2021 = Origin(kind="superseded", text="по перечню до 2021 г., сверьте с СанПиН 1.2.3685-21")
_EVIDENCE = {"read": _READ, "recalled": _RECALLED}


@cache
def substances() -> dict[str, Substance]:
    found = {}
    for row in _rows("substance_codes.csv"):
        listed = row["mapping"] == "listed"
        position = int(row["position_2909r"]) if listed else None
        origins = {"code": _LIST, "listed": _LIST}
        found[row["code"]] = Substance(
            code=row["code"], name=row["name"], listed=listed, position=position, origins=origins
        )
    for row in _rows("substances.csv"):
        known = found.get(row["code"]) or Substance(code=row["code"], name="", origins={"code": _RECALLED})
        named = known.model_copy(update={"name": row["name"]})
        found[row["code"]] = _with_limits(named, row, _EVIDENCE[row["limits_evidence"]], _RECALLED)
    for row in _rows("substances_pre2021.csv"):
        known = found.get(row["code"]) or Substance(
            code=row["code"], name=row["name"], origins={"code": _BEFORE_2021}
        )
        # The older list only fills gaps: it adds nothing to a substance that has any current limit.
        if not known.limits:
            found[row["code"]] = _with_limits(known, row, _BEFORE_2021, _BEFORE_2021)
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
        for row in _rows("summation_groups.csv")
    }


@cache
def assigned_positions() -> dict[str, int]:
    """For codes that list № 2909-р does not name itself, the position that a third party puts them under."""
    rows = _rows("substance_codes.csv")
    return {row["code"]: int(row["position_2909r"]) for row in rows if row["mapping"] != "listed"}


@cache
def names_in_lists() -> dict[str, list[str]]:
    """By code, what each of the built-in lists calls the substance."""
    found: dict[str, list[str]] = {}
    for file in ("substances.csv", "substances_pre2021.csv", "substance_codes.csv"):
        for row in _rows(file):
            found.setdefault(row["code"], []).append(row["name"])
    return found


@cache
def volatile_organic_codes() -> frozenset[str]:
    """The substances that the list of before 2021 counts as volatile organic compounds (ЛОС)."""
    return frozenset(row["code"] for row in _rows("substances_pre2021.csv") if row["voc"] == "1")


@cache
def hydrocarbon_codes() -> frozenset[str]:
    """The substances that the list of before 2021 counts as hydrocarbons. Most of them are ЛОС too."""
    return frozenset(row["code"] for row in _rows("substances_pre2021.csv") if row["hydrocarbon"] == "1")


def _rows(file: str) -> list[dict[str, str]]:
    return list(read_table(data.__file__, file))


def _with_limits(known: Substance, row: dict[str, str], origin: Origin, state_origin: Origin) -> Substance:
    disputed = row.get("disputed", "").split()
    values: dict[str, object] = {"state": row["state"]}
    origins = {**known.origins, "state": state_origin}
    if row["hazard_class"]:
        values["hazard_class"], origins["hazard_class"] = int(row["hazard_class"]), origin
    for name, column in _COLUMNS.items():
        if row.get(column):
            values[name] = float(row[column])
            origins[name] = _DISPUTED if column in disputed else origin
    return known.model_copy(update={**values, "origins": origins})
