"""What is kept of one code at one place: its share, and who makes it."""

from collections import defaultdict
from typing import Any

from apps.dispersion.model import NEGLIGIBLE, Floats, Model, WindAt
from apps.dispersion.study.result import Contribution, MemberShare, Reading


def one_time_readings(model: Model, code: str, xy: Floats, most: int) -> list[Reading]:
    """At the worst wind of each place, naming the `most` leading sources."""
    found = model.search(xy, [code])[code]
    has_background = any(any(model.background[member]) for member in model.members[code])
    own = model.search(xy, [code], background=False)[code].share if has_background else found.share
    readings = []
    for index, (x, y) in enumerate(xy.tolist()):
        shares = float(found.share[index]), float(own[index]), float(found.background_share[index])
        readings.append(one_time_reading(model, code, found.wind_at(index, x, y), *shares, most))
    return readings


def one_time_reading(
    model: Model, code: str, wind: WindAt, share: float, own_share: float, background_share: float, most: int
) -> Reading:
    by_emission = model.emission_shares(code, wind)
    per_mg_m3 = model.members[code].get(code)
    return Reading(
        code=code,
        averaging="one_time",
        share=stored(share),
        own_share=stored(own_share),
        background_share=stored(background_share),
        mg_m3=stored(share / per_mg_m3) if per_mg_m3 else None,
        wind_from_deg=wind.wind_from_deg,
        wind_m_s=wind.wind_m_s,
        mode=model.cases[wind.case].mode,
        season=model.cases[wind.case].season,
        members=[] if per_mg_m3 else _members(model, code, wind, by_emission),
        **leading_fields(model.by_source(by_emission), most),
        **running_fields(model, by_emission),
    )


def leading_fields(parts: list[tuple[str, float]], most: int) -> dict[str, Any]:
    """A reading's contributions and the rest, from (source, share) pairs with the largest first."""
    total = sum(share for _, share in parts)
    parts = [(number, share) for number, share in parts if share > NEGLIGIBLE * total]
    rest = sum(share for _, share in parts[most:])
    return {
        "contributions": [
            Contribution(source=number, share=stored(share), percent=round(100 * share / total, 4))
            for number, share in parts[:most]
        ],
        "rest_sources": len(parts[most:]),
        "rest_share": stored(rest),
        "rest_percent": round(100 * rest / total, 4) if rest else 0.0,
    }


def running_fields(model: Model, by_emission: Floats) -> dict[str, Any]:
    """A reading's grouped sources and their equipment, from `Model.emission_shares`."""
    equipment: dict[str, set[int]] = defaultdict(set)
    for source in model.running_entries(by_emission):
        equipment[source.number].update(source.equipment)
    return {
        "running": sorted(equipment),
        "running_equipment": {number: sorted(units) for number, units in sorted(equipment.items()) if units},
    }


def stored(value: float) -> float:
    """Seven digits: more would only swell the stored run."""
    return float(f"{value:.7g}")


def _members(model: Model, code: str, wind: WindAt, by_emission: Floats) -> list[MemberShare]:
    members = []
    for member, weight in model.members[code].items():
        alone = model.background_share(member, wind.wind_from_deg, wind.wind_m_s)
        background = alone * weight / model.members[member][member]
        own = float(by_emission[model.weights(member) > 0].sum())
        members.append(
            MemberShare(code=member, share=stored(own + background), background_share=stored(background))
        )
    return members
