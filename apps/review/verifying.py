"""Computes a stored result again from its own snapshot, and lists what comes out otherwise."""

from collections.abc import Callable
from typing import NamedTuple

from apps.common.numbers import significant
from apps.dispersion.study.run import Progress
from apps.inventory.records import Snapshot
from apps.methods.core import get_method
from apps.review.recomputing.corrections import Correction, corrections_since
from apps.review.recomputing.structure import FAINT_SHARE as FAINT_SHARE  # release 1.0.0 had these two here
from apps.review.recomputing.structure import TOLERANCE as TOLERANCE
from apps.review.recomputing.structure import discrepancies, is_earlier_edition
from apps.review.recomputing.ties import with_stored_ties
from apps.runs.computing import compute_run
from apps.runs.result import RunResult


class Mismatch(NamedTuple):
    name: str
    stored: float | str | None
    computed: float | str | None

    def __str__(self) -> str:
        return f"{self.name}: в томе {_shown(self.stored)}, при пересчёте {_shown(self.computed)}"


class Verification(NamedTuple):
    unexplained: list[Mismatch]
    corrected: list[tuple[Correction, list[Mismatch]]]  # what each correction of ours changes in this result


def mismatches(stored: RunResult, computed: RunResult) -> list[Mismatch]:
    """Every figure and decision that differs, whatever the cause."""
    found = discrepancies(stored, computed)
    if found:
        found = discrepancies(stored, with_stored_ties(stored, computed))
    return [Mismatch(one.name, one.stored, one.computed) for one in found]


def recompute(stored: RunResult, snapshot: Snapshot, progress: Progress | None = None) -> RunResult:
    """A run of the snapshot that takes the cuts of `stored` where they are as good as its own."""
    precedents = [advice for advice in (stored.norms.advice, stored.norms.further_advice) if advice]
    return compute_run(snapshot, None, progress, precedents=precedents)


def verify_result(stored: RunResult, compute: Callable[[Snapshot], RunResult]) -> Verification:
    """`compute` makes a run, as `recompute` does.

    It is called again for each correction that bears on the data.
    """
    expected = compute(stored.snapshot)
    found = mismatches(stored, expected)
    corrected = []
    for correction in corrections_since(stored.calculation):
        if not found:
            break
        expected = _before(correction, expected, compute)
        left = mismatches(stored, expected)
        same = set(left)
        corrected.append((correction, [one for one in found if one not in same]))
        found = left
    # A figure that no correction brings back to its stored value is not put down to any of them.
    wrong = {one.name for one in found}
    explained = [(cause, [one for one in changes if one.name not in wrong]) for cause, changes in corrected]
    return Verification(found, [(cause, changes) for cause, changes in explained if changes])


def revised_methods(stored: RunResult) -> list[str]:
    """The titles of its methods that have a later edition now, which is the likeliest cause of a mismatch."""
    sheets = (unit.sheet for source in stored.totals.sources for unit in source.equipment)
    editions = {sheet.method: sheet.edition for sheet in sheets}
    used = {unit.method for source in stored.snapshot.sources for unit in source.equipment}
    methods = [(get_method(name), edition) for name, edition in editions.items() if name in used]
    return [method.title for method, edition in methods if is_earlier_edition(edition, method.edition)]


def _before(correction: Correction, result: RunResult, compute: Callable[[Snapshot], RunResult]) -> RunResult:
    """The result as it would be without the correction."""
    if correction.old_data:
        snapshot = Snapshot.model_validate(result.snapshot.model_dump())
        correction.old_data(snapshot)
        if snapshot.model_dump() != result.snapshot.model_dump():
            result = compute(snapshot)
    if correction.old_result:
        result = result.model_copy(deep=True)
        correction.old_result(result)
    return result


def _shown(value: float | str | None) -> str:
    return "нет" if value is None else value if isinstance(value, str) else significant(value, 6)
