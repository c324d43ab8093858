"""What a map shows: a run's field, over the run's own site or over the site as it is now."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from apps.dispersion.plan import Plan, plan_of, site_window
from apps.dispersion.plan.of_study import share_text
from apps.dispersion.plan.view import Box
from apps.dispersion.study import ControlPoint, Study, Territory, WindRose, Zone
from apps.inventory.models import Site
from apps.inventory.models.sites import WIND_FIELDS
from apps.runs.labels import state_label
from apps.runs.models import Run
from apps.runs.result import State, study_in

AFTER: tuple[State, ...] = ("planned", "permissible")
NO_FIELD = "none"  # as a code: the site alone


@dataclass(frozen=True)
class Choice:
    """Which field of a run is asked for. What the run lacks is replaced, and `notes` say so."""

    run: Run
    state: State
    code: str
    background: bool
    compare: bool
    notes: list[str]

    @classmethod
    def of(cls, run: Run, query: Mapping[str, Any]) -> "Choice":
        states, notes = run.summary.states, []
        after = [state for state in AFTER if state in states]
        compare = query.get("compare") == "1" and bool(after)
        if query.get("compare") == "1" and not after:
            notes.append("Сравнивать не с чем: в этом расчёте нет ни мероприятий, ни снижения выбросов.")
        offered = after if compare else states
        state = next((state for state in offered if state == query.get("state")), offered[0])
        if query.get("state") and query["state"] not in states:
            notes.append(f"Такого состояния в расчёте нет. Показано: {state_label(run, state)}.")
        study = study_of(run, "present" if compare else state)
        code = query.get("code") or worst_code(study)
        if code != NO_FIELD and code not in study.fields:
            notes.append(f"Для кода {code[:20]} здесь нет поля концентраций: показано другое.")
            code = worst_code(study)
        return cls(run, state, code, query.get("background") != "0", compare, notes)

    @property
    def states(self) -> list[State]:
        """One for each map on the page."""
        return ["present", self.state] if self.compare else [self.state]


def study_of(run: Run, state: State) -> Study:
    study = study_in(run, state)
    if study is None:
        raise LookupError(f"run {run.pk} has no state {state}")
    return study


def worst_code(study: Study) -> str:
    """The code that comes nearest to its limit where the air is normed; a substance before its groups."""

    def rank(code: str) -> tuple[bool, bool, float]:
        worsts = [verdict.worst for verdict in study.verdicts if verdict.code == code and verdict.worst]
        load = max((worst.share / (worst.allowed_share or 1) for worst in worsts), default=0)
        return load > 1, not study.fields[code].members, load or study.fields[code].max_share

    return max(study.fields, key=rank, default=NO_FIELD)


def code_options(study: Study) -> dict[str, list[tuple[str, str]]]:
    """For the drop-down: substances and groups, each with its worst normed share."""
    options: dict[str, list[tuple[str, str]]] = {"Вещества": [], "Группы суммации": []}
    exceeded = {verdict.code for verdict in study.exceedances}
    for code, field in study.fields.items():
        label, verdict = f"{code} {field.name}".strip(), study.verdict(code)
        if verdict and verdict.worst:
            label += f" — {share_text(verdict.worst.share, verdict.worst.allowed_share)} {field.limit_name}"
        label += ", есть превышение" if code in exceeded else ""
        options["Группы суммации" if field.members else "Вещества"].append((code, label))
    return {title: found for title, found in options.items() if found}


def run_plan(run: Run, state: State, code: str, background: bool = True) -> Plan:
    study = study_of(run, state)
    if code in study.fields or code == NO_FIELD:
        return plan_of(study, None if code == NO_FIELD else code, background)
    return plan_of(study, notes=[f"Для кода {code[:20]} в этом состоянии нет поля концентраций."])


def plant_window(plan: Plan) -> Box | None:
    """What «Площадка» shows. None for a site that has neither sources nor a boundary yet."""
    if not (plan.sources or plan.territory.has("boundary")):
        return None
    return site_window(plan.sources, plan.territory)


class LiveSource(NamedTuple):
    pk: int
    version: int
    number: str
    x_m: float
    y_m: float
    x2_m: float | None
    y2_m: float | None
    width_m: float | None


class LiveSite:
    """The site as it is now, in three queries."""

    def __init__(self, site: Site) -> None:
        self.site = site
        placed = site.sources.filter(active=True, x_m__isnull=False)
        self.sources = [LiveSource(*row) for row in placed.values_list(*LiveSource._fields)]
        self.zones, self.points = list(site.zones.all()), list(site.points.all())

    def plan(self, under: Plan | None = None) -> Plan:
        """With the field of `under`, if any."""
        territory = Territory.model_construct(
            zones=[Zone(kind=z.kind, name=z.name, points=z.points) for z in self.zones],
            points=[ControlPoint(name=p.name, kind=p.kind, x_m=p.x_m, y_m=p.y_m) for p in self.points],
        )
        under = under or Plan()
        # A run's points are numbered along its own zones, so they go when those have changed.
        same = (territory.zones, territory.points) == (under.territory.zones, under.territory.points)
        return dataclasses.replace(
            under,
            sources=self.sources,
            territory=territory,
            markers=under.markers if same else None,
            wind_rose=self._rose(),
            axes=self.site.axes,
        )

    def _rose(self) -> WindRose | None:
        percent = [getattr(self.site, name) for name in WIND_FIELDS]
        if None in percent:
            return None
        return WindRose.model_construct(percent=percent, calm_percent=self.site.calm_percent or 0)

    def rows(self, numbers: list[str]) -> dict[str, dict[Any, tuple[int, int]]]:
        """The id and version behind each drawn thing, by the key that the drawing gives it."""
        drawn = set(numbers)
        return {
            "source": {s.number: (s.pk, s.version) for s in self.sources if s.number in drawn},
            "controlpoint": {number: (p.pk, p.version) for number, p in enumerate(self.points, 1)},
            "zone": {index: (zone.pk, zone.version) for index, zone in enumerate(self.zones)},
        }
