"""Plants for the tests and the benchmark of the norms."""

import copy

import numpy as np
import pytest

from apps.dispersion.model import Model
from apps.dispersion.scenario import Scenario, Source
from apps.dispersion.study import study
from apps.norming import Choices, GrownPlant, NormingProblem, set_norms
from apps.norming.limits import permissible_rates
from tests.dispersion import oracle
from tests.dispersion.study.sites import CLIMATE, CM, XM, boiler, request

# The boiler house of ОНД-86, appendix 3, alone makes 0.5 mg/m³ at its Xm with this many g/s.
FULL = 12 * 0.5 / CM
HOUSE = {"x_m": 0, "y_m": XM, "kind": "housing"}
SMALL_GRID = {"x_min_m": -600, "y_min_m": -600, "step_m": 300, "columns": 5, "rows": 5}


def emitting(number="0001", x=0, y=0, rates=None, **more):
    """That boiler house. A rate is g/s, or the emission's other fields."""
    fields = {code: rate if isinstance(rate, dict) else {"g_s": rate} for code, rate in rates.items()}
    return boiler(number, x, y, [{"code": code, **rest} for code, rest in fields.items()], **more)


def so2(g_s, number="0001", t_year=100, **more):
    return emitting(number, rates={"0330": {"g_s": g_s, "t_year": t_year}}, **more)


def site(sources, points=(HOUSE,), zones=(), **more):
    return request(sources, zones, points, **({"grid": SMALL_GRID} | more))


def norms_of(asked, run_study=study, growth=(), **choices):
    problem = NormingProblem(asked, study(asked), Choices(first_year=2027, **choices), growth)
    return set_norms(problem, run_study)


def grown(years, *sources):
    return GrownPlant(list(years), [Source.model_validate(source) for source in sources])


def stages(norms, row):
    return [(pytest.approx(stage.g_s), norms.mark(stage)) for stage in row.years]


def measure(source, kind, year, **more):
    return {"name": f"{kind} {year}", "source": source, "kind": kind, "year": year, **more}


def scenario(sources, **more):
    substances = [{"code": "0330", "limit_mg_m3": 0.5}]
    points = [{"x_m": 0, "y_m": XM}]
    return {"climate": CLIMATE, "substances": substances, "sources": sources, "points": points} | more


def rates_of(plant, strategy="optimal"):
    return permissible_rates(Model(Scenario.model_validate(plant), threads=1), strategy)


def with_rates(plant, rates):
    changed = copy.deepcopy(plant)
    for emission, rate in zip((e for s in changed["sources"] for e in s["emissions"]), rates, strict=True):
        emission["g_s"] = float(rate)
    return changed


def overloaded(seed, sources=6, points=4, cases=False):
    """Vents and stacks with two gases and their group, ringed by houses at several times the limit."""
    rng = np.random.default_rng(seed)
    listed = []
    for index in range(sources):
        x, y = rng.uniform(-200, 200, 2).tolist()
        height = float(np.exp(rng.uniform(1.4, 4)))
        rates = rng.lognormal(0, 0.7, 2) * height * 5 / sources * (1, 2.5)
        mouth = {"height_m": height, "diameter_m": height / 30, "speed_m_s": float(rng.uniform(3, 18))}
        mouth["temperature_c"] = float(rng.choice([25, 70, 200]))
        if cases and index % 3:
            mouth["modes"] = [f"режим {index % 3}"]
        own = dict(zip(("0301", "0330"), rates.tolist(), strict=True))
        listed.append(emitting(f"{index + 1:04d}", x, y, own, **mouth))
    angles = (np.arange(points) + rng.uniform(-0.3, 0.3, points)) * 2 * np.pi / points
    ring = rng.uniform(450, 800, points) * np.exp(1j * angles)
    by_wind = {"calm": 0.06, "north": 0.02, "east": 0.08, "south": 0.04, "west": 0.01}
    background = {"background_by_wind": by_wind} if cases else {"background_mg_m3": 0.05}
    return scenario(
        listed,
        climate=CLIMATE | ({"winter_air_temperature_c": -20} if cases else {}),
        substances=[{"code": "0301", "limit_mg_m3": 0.2} | background, {"code": "0330", "limit_mg_m3": 0.5}],
        groups=[{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}],
        points=[
            {"x_m": place.real, "y_m": place.imag, "allowed_share": 1 if index % 4 else 0.8}
            for index, place in enumerate(ring.tolist())
        ],
    )


def weights(plant):
    """g/s over the limit, for each emission."""
    limit = {substance["code"]: substance["limit_mg_m3"] for substance in plant["substances"]}
    return np.array([e["g_s"] / limit[e["code"]] for s in plant["sources"] for e in s["emissions"]])


def dense_worst(plant, **mesh):
    """An `overloaded` plant's highest share over the allowed one, by the oracle's dense search."""
    return max(
        share / p["allowed_share"]
        for p in plant["points"]
        for share in oracle.dense_maxima(plant, ["0301", "0330", "6204"], p["x_m"], p["y_m"], **mesh).values()
    )
