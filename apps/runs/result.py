"""What a run stores. It is a stored format, so fields are only ever added, with a default."""

from importlib.metadata import version
from typing import Literal, Protocol

from apps.common.validation import Record
from apps.dispersion.study import Study
from apps.inventory.emissions import EquipmentResult
from apps.inventory.records import Snapshot, SourceRecord
from apps.inventory.totals import Totals
from apps.norming.result import Exceedance, Norms, Verdict

PROGRAM = version("predel")
# Raise it with any change of totals, dispersion or norming that can change a result. Runs of another
# revision are then shown as out of date and are never reused. A method has its own `edition` for this.
CALCULATION = 2
State = Literal["present", "planned", "permissible", "accident"]
STATES: dict[State, str] = {
    "present": "существующее положение",
    "planned": "после мероприятий",
    "permissible": "при допустимых выбросах",
    "accident": "аварийный выброс",
}


class RunResult(Record):
    program: str
    snapshot: Snapshot
    totals: Totals
    present: Study
    accident: Study | None
    norms: Norms  # holds the studies of the planned and permissible states
    calculation: int = 1  # the CALCULATION that made it

    @property
    def future_sources(self) -> list[str]:
        """The numbers of the sources that have equipment yet to be commissioned."""
        return [
            source.number for source in self.totals.sources if any(u.first_year for u in source.equipment)
        ]

    def source(self, number: str) -> tuple[SourceRecord, list[EquipmentResult]] | None:
        """A source as it was typed, and the sheets of its equipment."""
        if number not in self.snapshot.source:
            return None
        computed = self.totals.source.get(number)
        return self.snapshot.source[number], computed.equipment if computed else []


class Readable(Protocol):
    """A RunResult, or a stored Run, which reads each of these only when asked.

    The two differ in one way. A Run's `snapshot` and `totals` are outlines: every source's `equipment`
    list is empty in them, as it is most of a run's size. So code that takes a Readable must reach
    equipment through `source`, and code that needs all of it at once must take a RunResult.
    """

    @property
    def snapshot(self) -> Snapshot: ...
    @property
    def totals(self) -> Totals: ...
    @property
    def present(self) -> Study: ...
    @property
    def accident(self) -> Study | None: ...
    @property
    def norms(self) -> Norms: ...
    @property
    def future_sources(self) -> list[str]: ...
    def source(self, number: str) -> tuple[SourceRecord, list[EquipmentResult]] | None: ...


def study_in(result: Readable, state: State) -> Study | None:
    """None where the run has no such state."""
    if state in ("present", "accident"):
        return result.present if state == "present" else result.accident
    studied = result.norms.planned if state == "planned" else result.norms.proof
    return studied.study if studied else None


def has_norms(norms: Norms) -> bool:
    """False where the site's category leaves nothing to norm, as for category IV."""
    return any(substance.normed for substance in norms.substances)


class Summary(Record):
    """What lists and front pages show of a run without reading its result."""

    verdict: Verdict
    text: str
    sources: int
    substances: int
    t_year: float  # of all substances, normed or not, without accidents
    exceedances: list[Exceedance]
    names: dict[str, str]  # of the codes in `exceedances`
    states: list[State]
    future_sources: list[str] = []  # as in RunResult


def summary_of(result: RunResult) -> Summary:
    norms = result.norms
    return Summary(
        verdict=norms.verdict,
        text=norms.summary,
        sources=len(result.totals.sources),
        substances=len(result.totals.substances),
        t_year=sum(total.t_year for total in result.totals.substances),
        exceedances=norms.exceedances,
        names={one.code: result.present.fields[one.code].name for one in norms.exceedances},
        states=[state for state in STATES if study_in(result, state)],
        future_sources=result.future_sources,
    )
