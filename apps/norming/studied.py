"""A changed plant with its own study, and its air beside today's."""

from apps.common.validation import Record
from apps.dispersion.scenario import Source
from apps.dispersion.study import Study, StudyRequest
from apps.dispersion.study.request import Averaging


class Studied(Record):
    """A changed plant with its own study, on the present study's grid and background."""

    sources: list[Source]
    """As changed. A closed source stays, with zero rates."""
    study: Study

    def request(self, present: StudyRequest) -> StudyRequest:
        """What was studied, for probing its map."""
        return restudied(present, self.study, self.sources)


def restudied(request: StudyRequest, study: Study, sources: list[Source]) -> StudyRequest:
    """Measures change neither the background nor the frame of the map."""
    return request.model_copy(
        update={"sources": sources, "grid": study.grid, "fixed_background": study.background}
    )


class Level(Record):
    """The worst normed point of one state."""

    x_m: float
    y_m: float
    share: float
    """With background."""
    allowed_share: float
    exceeded: bool


class Comparison(Record):
    """Before and after, for one limit. A later level is None with no such study, or no such emission left."""

    code: str
    """A substance or a summation group."""
    group: bool
    averaging: Averaging
    present: Level
    planned: Level | None
    """From `Norms.planned`."""
    permissible: Level | None
    """From `Norms.proof`."""
