"""The air at a click: the concentration, the wind that causes it and who contributes."""

from dataclasses import dataclass
from functools import lru_cache
from math import isfinite

from apps.common.errors import InputError
from apps.common.text import plural
from apps.dispersion.study import Air, Study, probe
from apps.dispersion.study.points import exceeds
from apps.dispersion.study.result import Reading
from apps.documents.model import Column, Row, Table, Total
from apps.runs.air import air_in, source_number
from apps.runs.models import Run
from apps.runs.result import State, study_in


@dataclass(frozen=True)
class Probed:
    reading: Reading
    limit_name: str
    allowed_share: float | None  # None where the air is not normed

    @property
    def exceeded(self) -> bool:
        return exceeds(self.reading.share, self.allowed_share)


def probe_run(run: Run, state: State, code: str, x_m: float, y_m: float) -> list[Probed]:
    """One for each limit of the code, the mapped one first. Computed at the place, not read off the grid."""
    study = study_in(run, state)
    if study is None:
        raise InputError("в расчёте нет такого состояния", "state")
    air = _air(run, run.checksum, state)
    first = air.criterion(code)
    criteria = [first, *(one for one in air.criteria if one.code == code and one != first)]
    readings = [probe(air, code, x_m, y_m, one.averaging) for one in criteria]
    allowed = _allowed_share(study, x_m, y_m)
    return [Probed(reading, one.limit_name, allowed) for reading, one in zip(readings, criteria, strict=True)]


def contributions_table(run: Run, probed: Probed) -> Table:
    reading, sources = probed.reading, run.snapshot.source
    rows: list[Row] = []
    for part in reading.contributions:
        name = sources[source_number(part.source)].name
        rows.append([f"{part.source} {name}".strip(), part.share, part.percent])
    if reading.rest_sources:
        rest = plural(reading.rest_sources, "источник", "источника", "источников")
        rows.append([f"Ещё {rest}", reading.rest_share, reading.rest_percent])
    if reading.background_share:
        rows.append(["Фон", reading.background_share, None])
    columns = [Column("Источник"), Column(f"Доли {probed.limit_name}", format=4), Column("%", format=1)]
    return Table(
        f"Вклады источников, {reading.code}", columns, [*rows, Total(["Всего", reading.share, None])]
    )


@lru_cache(maxsize=4)
def _air(run: Run, checksum: str, state: State) -> Air:
    """The checksum keeps a reused id apart."""
    air = air_in(run, state)
    if air is None:
        raise InputError("в расчёте нет такого состояния", "state")
    return air


def _allowed_share(study: Study, x_m: float, y_m: float) -> float | None:
    # A control point is normed by its own kind, and one that only informs leaves the place its own norm.
    here = [point.allowed_share for point in study.points if (point.x_m, point.y_m) == (x_m, y_m)]
    shares = [*here, float(study.territory.allowed_share([(x_m, y_m)])[0])]
    return min((share for share in shares if share is not None and isfinite(share)), default=None)
