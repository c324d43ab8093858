"""A run is a pure function of a snapshot: sheets, totals, dispersion, norms. It makes no query."""

from apps.dispersion.study import study
from apps.dispersion.study.fields import ComputeFields
from apps.dispersion.study.run import Progress
from apps.dispersion.work import Remembering, Work, directly
from apps.inventory.records import Snapshot
from apps.inventory.totals import compute_totals
from apps.norming import GrownPlant, NormingProblem, set_norms
from apps.runs.air import accident_request, present_request, year_requests
from apps.runs.choices import choices_of
from apps.runs.result import CALCULATION, PROGRAM, RunResult


def compute_run(
    snapshot: Snapshot,
    compute_fields: ComputeFields | None = None,
    progress: Progress | None = None,
    work: Work = directly,
) -> RunResult:
    """Raises InputError, naming the places, if the site cannot be computed.

    `work` is given each costly piece of the run once, however many of its studies need it.
    """
    work = Remembering(work)

    def span(start: float, end: float, prefix: str = "") -> Progress:
        return lambda done, stage: progress and progress(start + (end - start) * done, prefix + stage)

    def emitting(done: float) -> None:
        span(0, 0.1)(done, "Расчёт выбросов")

    totals = compute_totals(snapshot, emitting)
    request, accidents = present_request(snapshot, totals), accident_request(snapshot, totals)
    growth = [GrownPlant(years, grown.sources) for years, grown in year_requests(snapshot, totals)]
    present = study(request, compute_fields, span(0.1, 0.5), work)
    accident = accidents and study(accidents, compute_fields, span(0.5, 0.6, "Авария. "), work)
    problem = NormingProblem(request, present, choices_of(snapshot, totals), growth)
    norms = set_norms(problem, lambda changed: study(changed, compute_fields, work=work), span(0.6, 1), work)
    return RunResult(
        program=PROGRAM,
        calculation=CALCULATION,
        snapshot=snapshot,
        totals=totals,
        present=present,
        accident=accident,
        norms=norms,
    )
