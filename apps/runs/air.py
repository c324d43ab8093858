"""Asks the air study about a snapshot: its normal operation, its later years, and its accidents."""

from collections.abc import Sequence

from apps.common.errors import InputError
from apps.dispersion.scenario import Source
from apps.dispersion.study import Air, StudyRequest
from apps.dispersion.study.request import emitting_only
from apps.dispersion.study.rulings import Reliefs
from apps.inventory.gaps import gap_problem, site_gaps
from apps.inventory.records import Snapshot
from apps.inventory.totals import SourceResult, Totals
from apps.runs.air_request import request_of, sources_of
from apps.runs.result import Readable, State, study_in

ACCIDENT_SUFFIX = " (авария)"  # tells an accident from the normal emission of the same source


def source_number(label: str) -> str:
    """The inventory's number of a source that a study names, perhaps as an accident."""
    return label.removesuffix(ACCIDENT_SUFFIX)


def present_request(snapshot: Snapshot, totals: Totals) -> StudyRequest:
    """Raises InputError naming each source that cannot be computed."""
    if gaps := site_gaps(snapshot, totals):
        raise InputError(map(gap_problem, gaps))
    return request_of(snapshot, totals, _normal_sources(snapshot, totals.sources))


def year_requests(snapshot: Snapshot, totals: Totals) -> list[tuple[list[int], StudyRequest]]:
    """For each of `Totals.years`: its years, and the site as it will be in them, before any measure."""
    return [
        (state.years, request_of(snapshot, totals, _normal_sources(snapshot, state.sources)))
        for state in totals.years
    ]


def accident_request(snapshot: Snapshot, totals: Totals) -> StudyRequest | None:
    """The accidents on top of normal operation, for what they emit and the groups that it enters."""
    accidents = []
    for result in totals.sources:
        suffix = ACCIDENT_SUFFIX if result.variants else ""
        accidents += sources_of(snapshot.source[result.number], result.accidents, suffix)
    released = {emission.code for source in accidents for emission in source.emissions}
    if not released:
        return None
    normal = _normal_sources(snapshot, totals.sources)
    _cross_modes(accidents, normal, totals.modes)
    whole = request_of(snapshot, totals, accidents + normal, means=False)

    emitted = {substance.code for substance in whole.emitted()}
    computed = {group.code for group in whole.computed_groups()}
    codes = set(released)
    for group in whole.groups:
        # A group that lacks only a limit brings its members in too, so that the study can name it.
        if released & set(group.members) and (group.code in computed or emitted.issuperset(group.members)):
            codes.update(group.members)
    # A group that has lost members to this narrowing would be reported as incomplete, which it is not.
    groups = [group for group in whole.groups if codes >= emitted.intersection(group.members)]
    kept = {group.code for group in groups} & computed
    return whole.model_copy(
        update={
            "sources": [source for source in emitting_only(whole.sources, codes) if source.emissions],
            "substances": [substance for substance in whole.substances if substance.code in codes],
            "groups": groups,
            "group_choices": [one for one in whole.group_choices if one.code in kept or not one.computed],
        }
    )


def request_in(result: Readable, state: State) -> StudyRequest | None:
    """What the study of a stored state was asked, so that any other point can be probed."""
    if state == "accident":
        request, study = accident_request(result.snapshot, result.totals), result.accident
    else:
        request, study = present_request(result.snapshot, result.totals), result.present
    if request and study and "winter" not in study.seasons:
        # Release 1.0.0 ran all the seasons' sources together where no winter temperature was given.
        for source in request.sources:
            source.season = None
    if request is None or state in ("present", "accident"):
        return request
    studied = result.norms.planned if state == "planned" else result.norms.proof
    return studied.request(request) if studied else None


def air_in(result: Readable, state: State) -> Air | None:
    """A stored state made ready for probes, under the rulings that its study made."""
    request, study = request_in(result, state), study_in(result, state)
    return Air(request, Reliefs.of(study)) if request and study else None


def _normal_sources(snapshot: Snapshot, results: Sequence[SourceResult]) -> list[Source]:
    return [entry for one in results for entry in sources_of(snapshot.source[one.number], one.variants)]


def _cross_modes(accidents: list[Source], normal: list[Source], usual: list[str]) -> None:
    """An accident with a mode of its own can happen in any of the usual modes, which go on meanwhile."""
    own = sorted({mode for source in accidents for mode in source.modes or ()} - set(usual))
    pairs = [(f"{accident} ({mode})", accident, mode) for accident in own for mode in usual]
    if not pairs:
        return
    for source in accidents:
        if modes := source.modes:
            crossed = [name for name, accident, _ in pairs if accident in modes]
            source.modes = [mode for mode in modes if mode in usual] + crossed
    for source in normal:
        if modes := source.modes:
            source.modes = modes + [name for name, _, mode in pairs if mode in modes]
