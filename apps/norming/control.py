"""The control schedule, from the category of each source and substance."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from apps.common.text import is_organised
from apps.dispersion import mouth
from apps.dispersion.model import Model
from apps.dispersion.scenario import Emission, Scenario, Source, Substance
from apps.dispersion.stack import LOWEST_HEIGHT_M
from apps.dispersion.study import StudyRequest
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.maxima import survey_of
from apps.dispersion.work import Remembering, Work, digest, directly
from apps.norming.air import columns
from apps.norming.choices import ControlDecision, SalvoRate
from apps.norming.control_words import frequency_text
from apps.norming.plant import Plant
from apps.norming.programme import Floats
from apps.norming.result import ControlCategory, ControlGround, ControlRow, SourceNorm
from apps.norming.state import Pair, entries_by_pair, highest_together

_Emitting = tuple[Source, Emission]

_TIMES_A_YEAR: dict[ControlCategory, float] = {
    "IА": 12,
    "IБ": 4,
    "IIА": 4,
    "IIБ": 2,
    "IIIА": 2,
    "IIIБ": 1,
    "IV": 0.2,
}
FREQUENCIES = {kind: (times, frequency_text(times)) for kind, times in _TIMES_A_YEAR.items()}
YEARLY = (1, frequency_text(1))
CALCULATED_UP_TO = 0.1  # of the limit
ZERO_C_K = mouth.ZERO_C_K  # release 1.0.0 offered it here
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


def schedule(plant: Plant, norms: list[SourceNorm], work: Work = directly) -> list[ControlRow]:
    """A row for each normed substance of each source, as proposed and then as the ecologist changed it."""
    norms = sorted((norm for norm in norms if norm.normed), key=lambda norm: (norm.source, norm.code))
    proposer = _Proposer(plant, [Pair(norm.source, norm.code) for norm in norms], work)
    choices = {(choice.source, choice.code): choice for choice in plant.choices.control_choices}
    rows = []
    for norm in norms:
        if row := proposer.row(norm):
            own = [choices[key] for key in [(norm.source, None), (norm.source, norm.code)] if key in choices]
            rows.append(_as_chosen(row, own))
    return rows


def _as_chosen(proposed: ControlRow, choices: list[ControlDecision]) -> ControlRow:
    """Of two choices for one row the later one wins, where it says anything."""
    row = proposed.model_copy()
    for choice in choices:
        row.method = choice.method or row.method
        row.times_a_year = choice.times_a_year or row.times_a_year
        row.place = choice.place or row.place
        row.performer = choice.performer or row.performer
    row.reason = "; ".join(dict.fromkeys(choice.reason for choice in choices if choice.reason))
    row.frequency = frequency_text(row.times_a_year)
    if row.method != proposed.method:
        row.proposed_method = proposed.method
    if row.times_a_year != proposed.times_a_year:
        row.proposed_times_a_year = proposed.times_a_year
    return row


class _Outlet(NamedTuple):
    """Where a sample would be taken: the real mouth, even where dispersion computes a substitute."""

    height_m: float
    flow_m3_s: float | None
    temperature_c: float | None


class _Proposer:
    def __init__(self, plant: Plant, pairs: list[Pair], work: Work) -> None:
        self.plant, self.timeline = plant, plant.timeline
        self.entries = [entries_by_pair(baseline) for baseline in self.timeline.baselines]
        self.passing = {
            Pair(c.source, c.code): 1 - c.efficiency_percent / 100 for c in plant.choices.cleaning
        }
        self.salvoes = {Pair(salvo.source, salvo.code): salvo for salvo in plant.choices.salvoes}
        self.highest = {pair: self._at_highest(pair) for pair in pairs}
        judged = [pair for pair in pairs if plant.first_limit_mg_m3(pair.code)]
        self.unit_mg_m3 = _unit_concentrations(plant, {pair: self.highest[pair][1] for pair in judged}, work)

    def _at_highest(self, pair: Pair) -> tuple[float, list[_Emitting]]:
        """The г/с and the entries of the year of highest emission, before measures."""
        rates = [rates[pair].g_s if pair in rates else 0.0 for rates in self.timeline.rates]
        g_s = max(rates)
        return g_s, self.entries[rates.index(g_s)][pair] if g_s else []

    def row(self, norm: SourceNorm) -> ControlRow | None:
        """The category is that of the year of highest emission. None with no г/с at all."""
        pair = Pair(norm.source, norm.code)
        highest_g_s, entries = self.highest[pair]
        if not highest_g_s:
            return None
        phi = q = share = kind = None
        if limit := self.plant.first_limit_mg_m3(norm.code):
            passing = self.passing.get(pair, 1.0)
            units = zip(entries, self.unit_mg_m3[pair], strict=True)
            loads = [(source, emission.g_s * unit) for (source, emission), unit in units]
            share = highest_together(loads, self.plant.at_most) / limit
            height_m = max(_outlet(entries).height_m, LOWEST_HEIGHT_M)
            phi, q = highest_g_s / (height_m * limit) / passing, share / passing
            kind = category(phi, q, reduced=norm.basis not in ("present", "growth"))
        times = FREQUENCIES[kind][0] if kind else YEARLY[0]
        if salvo := self.salvoes.get(pair):
            times = min(times, _most_checks(salvo))
        g_s, mg_m3 = self._first_norm(norm)
        ground = self._ground(pair, mg_m3, share)
        return ControlRow(
            source=norm.source,
            code=norm.code,
            phi=phi,
            q=q,
            category=kind,
            times_a_year=times,
            frequency=frequency_text(times),
            g_s=g_s,
            mg_m3=mg_m3,
            method="calculation" if ground else "instrumental",
            ground=ground,
            first_year=norm.first_year,
        )

    def _first_norm(self, norm: SourceNorm) -> tuple[float, float | None]:
        """The г/с of the first year that has a norm, and the same as mg/m³ in that year's gas."""
        for stage, state in zip(norm.years, self.timeline.states, strict=True):
            if stage.exists:
                outlet = _outlet(self.entries[state.growth][Pair(norm.source, norm.code)])
                celsius = outlet.temperature_c
                if celsius is None:
                    celsius = self.plant.request.climate.air_temperature_c
                return stage.g_s, mouth.normal_mg_m3(stage.g_s, outlet.flow_m3_s, celsius)
        return 0.0, None

    def _ground(self, pair: Pair, mg_m3: float | None, share: float | None) -> ControlGround | None:
        if pair.source in self.plant.choices.flares:
            return "flare"
        if pair in self.salvoes:
            return "salvo"
        if not is_organised(pair.source):
            return "fugitive"
        if mg_m3 is None:
            return "no_flow"
        if share is not None and share <= CALCULATED_UP_TO:
            return "minor"
        return None


def _unit_concentrations(
    plant: Plant, entries: dict[Pair, list[_Emitting]], work: Work
) -> dict[Pair, list[float]]:
    """`_highest` for each entry. A source's substances and years share their plumes, and so their keys."""
    places, request = _normed_places(plant, work), plant.request
    site = digest(request.standard, request.climate, places)
    items = [(source, emission.settling) for own in entries.values() for source, emission in own]
    keys = [
        digest("alone", site, source.model_dump_json(exclude={"emissions", "name"}), settling)
        for source, settling in items
    ]
    found = iter(Remembering(work)(partial(_highest_of, request, places), items, keys))
    return {pair: [next(found) for _ in own] for pair, own in entries.items()}


def _normed_places(plant: Plant, work: Work) -> Floats:
    """The studies' points, and samples of the normed area around today's and the seventh year's sources."""
    models = [plant.air.model]
    if (final := plant.timeline.final).growth:
        grown = plant.request.model_copy(update={"sources": plant.timeline.baselines[final.growth]})
        models.append(Model(grown.scenario()))
    samples = [survey_of(model, plant.request.territory, work).xy for model in models]
    return np.vstack([columns(list(plant.places))[0], *samples])


def _most_checks(salvo: SalvoRate) -> float:
    """A whole number of checks a year, or one in a whole number of years, and no more than the salvoes."""
    if salvo.steady_too:
        return math.inf
    if not salvo.times_a_year:
        return 1  # the salvoes are in the year's tonnes, so there is at least one
    if salvo.times_a_year >= 1:
        return math.floor(salvo.times_a_year)
    return 1 / math.ceil(round(1 / salvo.times_a_year, 6))


def _outlet(entries: list[_Emitting]) -> _Outlet:
    """Of the entry that emits most."""
    source, _ = max(entries, key=lambda entry: entry[1].g_s)
    if real := source.real_mouth:
        return _Outlet(real.height_m or source.height_m, real.flow_m3_s, real.temperature_c)
    area = mouth.area(source.diameter_m, source.mouth_length_m, source.mouth_width_m)
    _, flow = mouth.resolve_flow(area, source.speed_m_s, source.flow_m3_s)
    return _Outlet(source.height_m, flow, source.temperature_c)


def _highest_of(request: StudyRequest, places: Floats, items: list[tuple[Source, float]]) -> list[float]:
    return [_highest(request, source, settling, places) for source, settling in items]


def _highest(request: StudyRequest, source: Source, settling: float, places: Floats) -> float:
    """mg/m³ from 1 g/s of the source alone: at the normed places, or anywhere when there are none."""
    emission = Emission(code="0001", g_s=1, settling=settling)
    alone = Scenario(
        standard=request.standard,
        climate=request.climate,
        substances=[Substance(code=emission.code, limit_mg_m3=1)],
        sources=[source.model_copy(update={"emissions": [emission], "uses": {}, "choice": ""})],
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
