"""Compares two results field by field. No wording takes part in it: names are made only for the report."""

import binascii
import math
import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import BaseModel

from apps.common.numbers import parse_number
from apps.common.text import capital
from apps.dispersion.study.packing import Packed
from apps.methods.core.records import InputLine, SheetRecord
from apps.norming.result import ControlRow
from apps.review.recomputing import fields, names
from apps.runs.result import RunResult

TOLERANCE = 0.001
FAINT_SHARE = 1e-6  # a share of a limit is compared to within this at least: below it is rounding
FAINT_PERCENT = 0.001
COORDINATES = {"x_m", "y_m", "x2_m", "y2_m", "x_min_m", "y_min_m", "centre", "points"}
SAME_PLACE_M = 0.011  # places are rounded to centimetres
STATED_FREQUENCY = re.compile(r"\d+ раза? в (\d+ )?\w+")


@dataclass(frozen=True)
class Discrepancy:
    name: str
    stored: float | str | None
    computed: float | str | None


@dataclass(frozen=True)
class _Position:
    """Where in the result a value lies."""

    years: Sequence[int]
    is_older: bool  # the stored result was made by an older calculation
    words: tuple[str, ...] = ()
    field: str = ""

    def under(self, word: str) -> "_Position":
        return replace(self, words=(*self.words, word)) if word else self

    def found(self, stored: float | str | None, computed: float | str | None) -> Discrepancy:
        return Discrepancy(capital(", ".join(self.words)), stored, computed)


def discrepancies(stored: RunResult, computed: RunResult) -> list[Discrepancy]:
    start = _Position(computed.norms.years, is_older=stored.calculation < computed.calculation)
    return list(_in_records(stored, computed, start))


def agree(field: str, stored: float, computed: float) -> bool:
    """Whether two values of this field are the same figure."""
    if field in COORDINATES:
        # A part of a coordinate would be kilometres in a regional system.
        return abs(stored - computed) <= SAME_PLACE_M
    least = 0.0
    if field.endswith("share"):
        least = FAINT_SHARE
    elif field.endswith("percent"):
        least = FAINT_PERCENT
    return math.isclose(stored, computed, rel_tol=TOLERANCE, abs_tol=least)


def _in_values(stored: Any, computed: Any, at: _Position) -> Iterator[Discrepancy]:
    if stored == computed:
        return
    if isinstance(stored, Packed) and isinstance(computed, Packed):
        yield from _in_grids(stored, computed, at)
    elif isinstance(stored, BaseModel) and isinstance(computed, BaseModel):
        yield from _in_records(stored, computed, at)
    elif isinstance(stored, Mapping) and isinstance(computed, Mapping):
        for key in {**stored, **computed}:
            yield from _in_values(stored.get(key), computed.get(key), at.under(names.of_key(key)))
    elif isinstance(stored, list | tuple) and isinstance(computed, list | tuple):
        yield from _in_lists(stored, computed, at)
    elif not (_are_figures(stored, computed) and agree(at.field, stored, computed)):
        yield at.found(names.of_value(stored), names.of_value(computed))


def _are_figures(stored: Any, computed: Any) -> bool:
    """Two whole numbers, such as years and counts, are not: they have to be equal."""
    kinds = {type(stored), type(computed)}
    return all(isinstance(value, int | float) for value in (stored, computed)) and not kinds <= {int, bool}


def _in_records(stored: BaseModel, computed: BaseModel, at: _Position) -> Iterator[Discrepancy]:
    for field in type(computed).model_fields:
        old, new = getattr(stored, field), getattr(computed, field)
        if old == new or fields.is_among(stored, field, fields.GIVEN):
            continue
        if isinstance(stored, SheetRecord) and field == "edition" and is_earlier_edition(old, new):
            continue  # a later edition need not change this sheet, and its figures will tell
        if at.is_older and fields.was_added_later(stored, field):
            continue
        if fields.is_among(stored, field, fields.WORDING) and not _states_a_value(stored, field, old, new):
            continue
        yield from _in_values(old, new, replace(at.under(names.of_field(stored, field)), field=field))


def is_earlier_edition(stored: str, present: str) -> bool:
    return stored.isdecimal() and present.isdecimal() and int(stored) < int(present)


def _states_a_value(record: BaseModel, field: str, old: Any, new: Any) -> bool:
    """Whether two texts differ in more than their wording."""
    if old is None or new is None:
        return True
    if isinstance(record, InputLine) and field == "text":
        return _number_in(old) != _number_in(new)
    if isinstance(record, ControlRow) and field == "frequency":
        return bool(STATED_FREQUENCY.fullmatch(old) and STATED_FREQUENCY.fullmatch(new))
    return False


def _number_in(text: str) -> float | None:
    try:
        return parse_number(text)
    except ValueError:
        return None


def _in_lists(stored: Sequence[Any], computed: Sequence[Any], at: _Position) -> Iterator[Discrepancy]:
    if not any(isinstance(item, BaseModel) for item in (*stored, *computed)):
        pairs = zip(stored, computed, strict=False)
        if len(stored) != len(computed) or any(any(_in_values(old, new, at)) for old, new in pairs):
            yield at.found(names.of_value(stored), names.of_value(computed))
        return
    old_items, new_items = _by_key(stored), _by_key(computed)
    for key, item in {**old_items, **new_items}.items():
        if key not in old_items and at.is_older and _is_new_remark(item, at):
            continue
        name = names.of_item(item, at.field, key[-1], at.years)
        yield from _in_values(old_items.get(key), new_items.get(key), at.under(name))


def _by_key(items: Sequence[BaseModel]) -> dict[tuple[str, int], BaseModel]:
    """Items with the same key, such as two steps with one symbol, are told apart by their order."""
    seen, keyed = Counter[str](), {}
    for item in items:
        key = repr([getattr(item, name) for name in fields.key_fields(item)])
        keyed[key, seen[key]] = item
        seen[key] += 1
    return keyed


def _is_new_remark(item: BaseModel, at: _Position) -> bool:
    """A method may also gain an input, which old data leaves at its default."""
    return at.field in fields.REMARKS or (isinstance(item, InputLine) and item.origin == "default")


def _in_grids(stored: Packed, computed: Packed, at: _Position) -> Iterator[Discrepancy]:
    """Only the node that differs most is reported."""
    try:
        old, new = stored.array(), computed.array()
    except (ValueError, binascii.Error, zlib.error):
        yield at.found("не читается", "есть")
        return
    if len(old) != len(new):
        yield at.under("число узлов").found(len(old), len(new))
        return
    excess = np.abs(old - new) - TOLERANCE * np.maximum(old, new) - FAINT_SHARE
    if excess[node := int(excess.argmax())] > 0:
        yield at.under(f"узел сетки № {node + 1}, доля ПДК").found(float(old[node]), float(new[node]))
