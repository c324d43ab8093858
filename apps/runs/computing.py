"""A run is a pure function of a snapshot: sheets, totals, dispersion, norms. It makes no query."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pydantic_core import to_json

from apps.dispersion.scenario import Source
from apps.dispersion.study import Study, StudyRequest, study
from apps.dispersion.study.fields import ComputeFields
from apps.dispersion.study.run import Progress
from apps.dispersion.work import Remembering, Work, digest, directly
from apps.inventory.records import Snapshot
from apps.inventory.totals import Totals, compute_totals
from apps.norming import GrownPlant, NormingProblem, set_norms
from apps.norming.choices import Choices
from apps.norming.result import Advice, Norms
from apps.runs.air import accident_request, present_request, year_requests
from apps.runs.choices import choices_of
from apps.runs.result import CALCULATION, PROGRAM, RunResult


class AirQuestion(NamedTuple):
    """All that dispersion and norming are told. The sources are nameless, so renaming one changes nothing."""

    request: StudyRequest
    accidents: StudyRequest | None
    growth: list[GrownPlant]
    choices: Choices
    precedents: list[Advice]


class AirAnswer(NamedTuple):
    present: Study
    accident: Study | None
    norms: Norms


# Takes a digest of the question, and the function to call unless the answer to it is known.
Recall = Callable[[str, Callable[[], AirAnswer]], AirAnswer]


def compute_run(
    snapshot: Snapshot,
    compute_fields: ComputeFields | None = None,
    progress: Progress | None = None,
    work: Work = directly,
    recall: Recall | None = None,
    precedents: Sequence[Advice] = (),
) -> RunResult:
    """Raises InputError, naming the places, if the site cannot be computed.

    `work` is given each costly piece of the run once, however many of its studies need it. A cut of
    the `precedents` is taken where it is as good as the one found.
    """
    work = Remembering(work)

    def span(start: float, end: float, prefix: str = "") -> Progress:
        return lambda done, stage: progress and progress(start + (end - start) * done, prefix + stage)

    def emitting(done: float) -> None:
        span(0, 0.1)(done, "Расчёт выбросов")

    totals = compute_totals(snapshot, emitting)
    question = _question(snapshot, totals, precedents)

    def answer() -> AirAnswer:
        request, accidents, growth, choices, issued = question
        present = study(request, compute_fields, span(0.1, 0.5), work)
        accident = study(accidents, compute_fields, span(0.5, 0.6, "Авария. "), work) if accidents else None
        problem = NormingProblem(request, present, choices, growth, issued)
        norms = set_norms(problem, lambda other: study(other, compute_fields, work=work), span(0.6, 1), work)
        return AirAnswer(present, accident, norms)

    present, accident, norms = recall(digest(to_json(question)), answer) if recall else answer()
    for studied in (norms.planned, norms.proof):
        if studied:
            studied.sources = [_named(one, snapshot.source[one.number].name) for one in studied.sources]
    return RunResult(
        program=PROGRAM,
        calculation=CALCULATION,
        snapshot=snapshot,
        totals=totals,
        present=present,
        accident=accident,
        norms=norms,
    )


def _question(snapshot: Snapshot, totals: Totals, precedents: Sequence[Advice]) -> AirQuestion:
    request, accidents = present_request(snapshot, totals), accident_request(snapshot, totals)
    return AirQuestion(
        _nameless(request),
        _nameless(accidents) if accidents else None,
        [GrownPlant(years, _nameless(grown).sources) for years, grown in year_requests(snapshot, totals)],
        choices_of(snapshot, totals),
        list(precedents),
    )


def _nameless(request: StudyRequest) -> StudyRequest:
    return request.model_copy(update={"sources": [_named(source, "") for source in request.sources]})


def _named(source: Source, name: str) -> Source:
    return source.model_copy(update={"name": name})
