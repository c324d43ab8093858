"""Lays one person's edits of a JSON value over another's. Where both changed the same thing, `mine` wins."""

import json
from collections import defaultdict
from difflib import SequenceMatcher
from typing import Any

# Comparing every changed row with every other is quadratic, so longer stretches are paired in order.
MOST_COMPARISONS = 40_000


def merge(seen: Any, theirs: Any, mine: Any) -> Any:
    """`seen` is the value that both began from."""
    if mine == seen:
        return theirs
    if theirs in (seen, mine):
        return mine
    if isinstance(theirs, dict) and isinstance(mine, dict) and isinstance(seen, dict):
        merged = {key: merge(seen.get(key), theirs.get(key), mine.get(key)) for key in {**theirs, **mine}}
        return {key: value for key, value in merged.items() if value is not None}
    if isinstance(theirs, list) and isinstance(mine, list) and isinstance(seen, list | None):
        if any(isinstance(item, list) for item in (*theirs, *mine)):
            return _merge_vertices(seen or [], theirs, mine)
        return _merge_rows(seen or [], theirs, mine)
    return mine


def _merge_vertices(seen: list[Any], theirs: list[Any], mine: list[Any]) -> list[Any]:
    """Moved vertices are merged. A mixture of two redrawn contours would be a shape that nobody drew."""
    if not len(seen) == len(theirs) == len(mine):
        return mine
    return [other if own == old else own for old, other, own in zip(seen, theirs, mine, strict=True)]


def _merge_rows(seen: list[Any], theirs: list[Any], mine: list[Any]) -> list[Any]:
    """Keeps their order. My new rows follow the row that they follow in my list."""
    their_origins, my_origins = _origins(seen, theirs), _origins(seen, mine)
    my_rows = {origin: mine[index] for index, origin in my_origins.items()}
    their_new = [row for index, row in enumerate(theirs) if index not in their_origins]
    surviving = set(their_origins.values())
    following: dict[int | None, list[Any]] = defaultdict(list)
    last = None
    for index, row in enumerate(mine):
        origin = my_origins.get(index)
        if origin in surviving:
            last = origin
        elif origin is None and row in their_new:
            their_new.remove(row)  # both added it, and it must not be counted twice
        elif origin is None or row != seen[origin]:  # a row that they removed stays only if I edited it
            following[last].append(row)
    merged, waiting = [], following[None]
    for index, row in enumerate(theirs):
        origin = their_origins.get(index)
        if origin is None:
            merged.append(row)
            continue
        merged += waiting
        waiting = following[origin]
        if origin in my_rows:
            merged.append(merge(seen[origin], row, my_rows[origin]))
    return merged + waiting


def _origins(seen: list[Any], edited: list[Any]) -> dict[int, int]:
    """For each index of `edited` that is not a new row, the index in `seen` of the row that it was.

    Rows have no ids, so they are recognised by their values: first the untouched ones, then the most alike.
    """
    old, new = ([_text(row) for row in rows] for rows in (seen, edited))
    if len(old) == len(new) and all(a == b or b not in old for a, b in zip(old, new, strict=True)):
        # Nothing has moved. Among equal rows, a search could take one for its neighbour.
        in_place = [index for index, row in enumerate(seen) if _likeness(row, edited[index]) > 0]
        return {index: index for index in in_place}
    found: dict[int, int] = {}
    for start, edited_start, size in SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks():
        found.update({edited_start + step: start + step for step in range(size)})
    lost = sorted(set(range(len(seen))) - set(found.values()))
    fresh = [index for index in range(len(edited)) if index not in found]
    pairs = [(i, j) for i in lost for j in fresh] if len(lost) * len(fresh) <= MOST_COMPARISONS else []
    likeness = {(i, j): _likeness(seen[i], edited[j]) for i, j in pairs or zip(lost, fresh, strict=False)}
    taken = set()
    for i, j in sorted(likeness, key=lambda pair: (-likeness[pair], abs(pair[0] - pair[1]))):
        if likeness[i, j] > 0 and i not in taken and j not in found:
            found[j] = i
            taken.add(i)
    return found


def _likeness(old: Any, new: Any) -> float:
    """From 0 to 1. Texts say what a row is about and numbers say how much, so an equal text counts double."""
    if not isinstance(old, dict) or not isinstance(new, dict):
        return float(old == new)
    if old.get("code") != new.get("code") and any(
        old.get(key) != new.get(key) for key in {*old, *new} - {"code"}
    ):
        return 0  # another substance with other figures is another row
    weights = {key: 2 if isinstance(value, str) else 1 for key, value in {**old, **new}.items()}
    same = sum(weight for key, weight in weights.items() if old.get(key) == new.get(key))
    return same / sum(weights.values()) if weights else 1


def _text(row: Any) -> str:
    # A whole number may have been stored as 5 and typed again as 5.0.
    return json.dumps(json.loads(json.dumps(row), parse_int=float), sort_keys=True)
