"""Lists what came out otherwise when a stored result was computed again from its own snapshot."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apps.common.numbers import significant
from apps.review.figures import figures_of
from apps.runs.result import STATES, RunResult, study_in

TOLERANCE = 0.001
FAINT_SHARE = 1e-6  # a field is compared to within this share of the limit at least: below it is rounding


class Mismatch(NamedTuple):
    name: str
    stored: float | str | None
    computed: float | str | None

    def __str__(self) -> str:
        return f"{self.name}: в томе {_shown(self.stored)}, при пересчёте {_shown(self.computed)}"


def mismatches(stored: RunResult, computed: RunResult) -> list[Mismatch]:
    old, new = figures_of(stored), figures_of(computed)
    found = [Mismatch(name, old.get(name), new.get(name)) for name in {**old, **new}]
    return [one for one in found if _differs(one.stored, one.computed)] + list(_fields(stored, computed))


def _differs(stored: float | str | None, computed: float | str | None) -> bool:
    if isinstance(stored, int | float) and isinstance(computed, int | float):
        return not math.isclose(stored, computed, rel_tol=TOLERANCE)
    return stored != computed


def _fields(stored: RunResult, computed: RunResult) -> Iterator[Mismatch]:
    """The worst node of each field that differs."""
    for state, title in STATES.items():
        old, new = study_in(stored, state), study_in(computed, state)
        if not (old and new):
            continue
        if old.grid != new.grid:
            yield Mismatch(f"Рассеивание, {title}: расчётная сетка", "одна", "другая")
            continue
        for code in sorted(old.fields.keys() & new.fields.keys()):
            was, now = old.shares(code), new.shares(code)
            excess = np.abs(was - now) - TOLERANCE * np.maximum(was, now) - FAINT_SHARE
            if excess.max() > 0:
                row, column = np.unravel_index(excess.argmax(), excess.shape)
                name = f"Рассеивание, {title}: поле {code}, строка {row + 1}, столбец {column + 1}, доля ПДК"
                yield Mismatch(name, float(was[row, column]), float(now[row, column]))


def _shown(value: float | str | None) -> str:
    return "нет" if value is None else value if isinstance(value, str) else significant(value, 6)
