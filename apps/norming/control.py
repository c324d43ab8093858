"""The control schedule, from the category of each source and substance."""

from collections import defaultdict

import numpy as np
import shapely

from apps.dispersion.model import Model
from apps.dispersion.scenario import Emission, Scenario, Source, Substance
from apps.dispersion.stack import LOWEST_HEIGHT_M, mouth_area_m2, mouth_of
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.maxima import Survey
from apps.norming.air import columns
from apps.norming.plant import Plant
from apps.norming.programme import Floats
from apps.norming.result import ControlCategory, ControlRow, SourceNorm

YEARLY = (1, "1 раз в год")
FREQUENCIES: dict[ControlCategory, tuple[float, str]] = {
    "IА": (12, "1 раз в месяц"),
    "IБ": (4, "1 раз в квартал"),
    "IIА": (4, "1 раз в квартал"),
    "IIБ": (2, "2 раза в год"),
    "IIIА": (2, "2 раза в год"),
    "IIIБ": YEARLY,
    "IV": (0.2, "1 раз в 5 лет"),
}
CALCULATED_UP_TO = 0.1  # of the limit
ZERO_C_K = 273.15
NEAREST_PLACES = 12
RING = 1.06  # one place is asked in each ring of distances this wide


def category(phi: float, q: float, reduced: bool) -> ControlCategory:
    """The table has no row for Ф < 0.001 with a high Q or a reduction; those take the stricter Б."""
    if q >= 0.5:
        return "IА" if phi > 5 else "IБ"
    if reduced:
        return "IIА" if phi > 5 else "IIБ"
    if phi > 5:
        return "IIIА"
    return "IIIБ" if phi >= 0.001 else "IV"


def schedule(plant: Plant, norms: list[SourceNorm]) -> list[ControlRow]:
    rows = sorted((row for row in norms if row.normed and row.present.g_s), key=lambda r: (r.source, r.code))
    places = np.vstack([columns(list(plant.places))[0], Survey(plant.air.model, plant.request.territory).xy])
    passing = {(c.source, c.code): 1 - c.efficiency_percent / 100 for c in plant.choices.cleaning}
    entries: dict[tuple[str, str], list[tuple[Source, Emission, float]]] = defaultdict(list)
    numbers = {row.source for row in rows}
    for source in (source for source in plant.request.sources if source.number in numbers):
        unit = {f: _highest(plant, source, f, places) for f in {e.settling for e in source.emissions}}
        for e in source.emissions:
            entries[source.number, e.code].append((source, e, e.g_s * unit[e.settling]))

    result = []
    for row in rows:
        own, limit = entries[row.source, row.code], plant.limit_mg_m3.get(row.code)
        source = max(own, key=lambda entry: entry[1].g_s)[0]
        phi = q = share = kind = None
        if limit:
            part = passing.get((row.source, row.code), 1.0)
            share = max(mg_m3 for _, _, mg_m3 in own) / limit
            phi, q = row.present.g_s / (max(source.height_m, LOWEST_HEIGHT_M) * limit) / part, share / part
            kind = category(phi, q, reduced=row.basis != "present")
        times, frequency = FREQUENCIES[kind] if kind else YEARLY
        mg_m3 = _in_gas(row.years[0].g_s, source, plant.request.climate.air_temperature_c)
        is_calculated = mg_m3 is None or (share is not None and share <= CALCULATED_UP_TO)
        result.append(
            ControlRow(
                source=row.source,
                code=row.code,
                phi=phi,
                q=q,
                category=kind,
                times_a_year=times,
                frequency=frequency,
                g_s=row.years[0].g_s,
                mg_m3=mg_m3,
                method="calculation" if is_calculated else "instrumental",
            )
        )
    return result


def _in_gas(g_s: float, source: Source, air_c: float) -> float | None:
    flow = mouth_area_m2(source) * mouth_of(source).speed_m_s
    celsius = air_c if source.temperature_c is None else source.temperature_c
    return 1000 * g_s / flow * (ZERO_C_K + celsius) / ZERO_C_K if flow else None


def _highest(plant: Plant, source: Source, settling: float, places: Floats) -> float:
    """mg/m³ from 1 g/s of the source alone: at the normed places, or anywhere when there are none."""
    emission = Emission(code="0001", g_s=1, settling=settling)
    alone = Scenario(
        standard=plant.request.standard,
        climate=plant.request.climate,
        substances=[Substance(code=emission.code, limit_mg_m3=1)],
        sources=[source.model_copy(update={"emissions": [emission]})],
    )
    model = Model(alone, threads=1)
    if not len(places):
        return model.peaks()[0].cm_mg_m3
    # Around one source the field depends on little but the distance.
    distance = shapely.distance(footprint(source), shapely.points(places))
    order = np.argsort(distance)
    _, rings = np.unique(np.floor(np.log1p(distance[order]) / np.log(RING)), return_index=True)
    asked = np.union1d(order[:NEAREST_PLACES], order[rings])
    return float(model.search(places[asked])[emission.code].share.max())
