"""The air before and after an edit of one source that is not saved yet. It makes no query.

Both sides are studied as a run studies them, so the maxima are sought anew and the site's rules apply. Only
the substances that the edit reaches are computed, with no map, and only for the present.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from apps.dispersion.scenario import Grid, Source
from apps.dispersion.study import Study, StudyRequest, study
from apps.dispersion.study.points import exceeds
from apps.dispersion.study.request import Averaging, emitting_only
from apps.dispersion.study.territory import PLACE_LABELS
from apps.inventory.records import Snapshot, SourceRecord
from apps.inventory.snapshots import with_reference
from apps.inventory.totals import compute_totals
from apps.reference.records import Group, Substance
from apps.runs.air import present_request

Limit = tuple[str, Averaging]


class ShareChange(NamedTuple):
    """At one normed place, with background. A share is None where the substance is not emitted."""

    place: str
    before: float | None
    after: float | None
    allowed_share: float

    @property
    def load(self) -> float:
        return max(self.before or 0, self.after or 0) / self.allowed_share

    @property
    def exceeded(self) -> bool:
        return exceeds(self.after or 0, self.allowed_share)


class LimitChange(NamedTuple):
    code: str
    name: str
    averaging: Averaging
    limit_name: str
    places: list[ShareChange]  # the one nearest to its limit first


class SavedAir:
    """A site as it is saved. Keep one while the user types, since it remembers the side «before»."""

    def __init__(
        self, snapshot: Snapshot, substances: Mapping[str, Substance], groups: Mapping[str, Group]
    ) -> None:
        """Raises InputError if the site cannot be computed. The directory is for substances that it lacks."""
        self.snapshot, self._substances, self._groups = snapshot, substances, groups
        self._request = present_request(snapshot, compute_totals(snapshot))
        self._studies: dict[frozenset[str], Study] = {}

    def changes(self, after: SourceRecord, before: SourceRecord | None = None) -> list[LimitChange] | None:
        """The limit nearest to being broken comes first. None if the edit does not reach the air.

        `before` stands in for the saved source.
        """
        old, new = self._request_with(before) if before else self._request, self._request_with(after)
        codes = frozenset(code for _, code, _ in set(_emissions(old.sources)) ^ set(_emissions(new.sources)))
        if not codes:
            return None
        if old is self._request and codes not in self._studies:
            self._studies[codes] = _study_of(old, codes)
        studies = (
            self._studies[codes] if old is self._request else _study_of(old, codes),
            _study_of(new, codes),
        )
        return sorted(_compared(*studies, codes), key=lambda change: -change.places[0].load)

    def _request_with(self, source: SourceRecord) -> StudyRequest:
        saved = self.snapshot.source[source.number]
        if source == saved:
            return self._request
        values = {name: getattr(self.snapshot, name) for name in Snapshot.model_fields}
        values["sources"] = [source if one is saved else one for one in self.snapshot.sources]
        snapshot = Snapshot(**values)
        if source.equipment != saved.equipment:  # it may emit something new, which may complete a group
            snapshot = with_reference(Snapshot(**values | {"groups": None}), self._substances, self._groups)
        return present_request(snapshot, compute_totals(snapshot))


def _emissions(sources: list[Source]) -> Iterator[tuple[str, str, str]]:
    for source in sources:
        outlet = source.model_dump_json(exclude={"name", "emissions"})
        yield from ((outlet, emission.code, emission.model_dump_json()) for emission in source.emissions)


def _study_of(request: StudyRequest, codes: frozenset[str]) -> Study:
    mates = {code for group in request.groups if codes & set(group.members) for code in group.members}
    # The search for maxima does not lean on the grid, so one cell of it is enough.
    corner = request.sources[0] if request.sources else None
    x_m, y_m = (corner.x_m, corner.y_m) if corner else (0, 0)
    cell = Grid(x_min_m=x_m, y_min_m=y_m, step_m=100, columns=2, rows=2)
    sources = emitting_only(request.sources, mates | codes)
    return study(request.model_copy(update={"sources": sources, "grid": cell}), verdicts_only=True)


def _compared(before: Study, after: Study, codes: frozenset[str]) -> Iterator[LimitChange]:
    known = {
        (one.code, one.averaging): (result, one) for result in (before, after) for one in result.verdicts
    }
    for limit, (result, verdict) in known.items():
        field = result.fields[verdict.code]
        if codes.isdisjoint(field.members or [verdict.code]):
            continue
        old, new = _normed_shares(before, limit), _normed_shares(after, limit)
        places = [ShareChange(key.name, old.get(key), new.get(key), key.allowed_share) for key in old | new]
        if places:
            places.sort(key=lambda place: -place.load)
            yield LimitChange(verdict.code, field.name, verdict.averaging, verdict.limit_name, places)


class _NormedPlace(NamedTuple):
    name: str
    allowed_share: float
    point: int = 0  # the number of a user's point, since two may have one name


def _normed_shares(result: Study, limit: Limit) -> dict[_NormedPlace, float]:
    """The highest share in each kind of normed place, wherever it now lies, and that at each user's point."""
    shares: dict[_NormedPlace, float] = {}
    for point in result.points:
        if point.allowed_share and (reading := point.reading(*limit)):
            if point.origin == "user":
                place = _NormedPlace(point.name or f"точка {point.number}", point.allowed_share, point.number)
            else:
                place = _NormedPlace(PLACE_LABELS[point.kind], point.allowed_share)
            shares[place] = max(shares.get(place, 0.0), reading.share)
    return shares
