"""Scenarios for the tests: the official example's boiler, and seeded random plants."""

import numpy as np

from apps.dispersion.model import Model
from apps.dispersion.scenario import Scenario
from tests.dispersion import oracle

BOILER = {"height_m": 35, "diameter_m": 1.4, "speed_m_s": 7, "temperature_c": 125}
CODES = ("0301", "0330", "2902")


def source(number="0001", x_m=0, y_m=0, g_s=12, settling=1, **fields):
    emissions = [{"code": "0330", "g_s": g_s, "settling": settling}]
    return {"number": number, "x_m": x_m, "y_m": y_m, "emissions": emissions, **(fields or BOILER)}


def plant(*sources, **fields):
    return {
        "climate": {"a": 200, "air_temperature_c": 25, "max_wind_m_s": 9},
        "substances": [{"code": "0330", "limit_mg_m3": 0.5}],
        "sources": list(sources) or [source()],
        **fields,
    }


def model_of(scenario, threads=1):
    return Model(Scenario.model_validate(scenario), threads)


def between(random, low, high):
    """Even in the logarithm."""
    return float(low * (high / low) ** random.random())


def random_source(random, number, spread, extended):
    x, y = random.uniform(-spread, spread, 2).tolist()
    result = {"number": str(number), "x_m": x, "y_m": y, "height_m": between(random, 1.5, 120)}
    if random.random() < 0.8:
        result |= {"diameter_m": between(random, 0.05, 4), "speed_m_s": between(random, 0.5, 120)}
        result["temperature_c"] = random.choice([20, 25 + between(random, 0.3, 900)]).item()
    if extended:
        length, angle = between(random, 3, 600), random.uniform(0, 2 * np.pi)
        result |= {"x2_m": x + length * np.sin(angle), "y2_m": y + length * np.cos(angle)}
        if random.random() < 0.5:
            result["width_m"] = between(random, 1, 300)
    # Tall stacks emit more, so that sources of every kind compete for the maximum.
    scale = result["height_m"] ** random.choice([0, 1, 2])
    result["emissions"] = [
        {"code": code, "g_s": scale * between(random, 0.01, 0.1), "settling": settling}
        for code, settling in zip(CODES, (1, 1, random.choice([1.5, 2, 2.5, 3]).item()), strict=True)
        if number == 0 or random.random() < 0.7
    ]
    return result


def random_plant(seed, sources, extended=0, rough=False):
    """With a group, and by chance modes, a winter, a background by wind and ОНД-86."""
    random = np.random.default_rng(seed)
    spread = between(random, 20, 2000)
    result = {
        "standard": "ond-86" if random.random() < 0.3 else "mrr-2017",
        "climate": {"a": 200, "air_temperature_c": 25, "max_wind_m_s": between(random, 3, 20)},
        "substances": [{"code": code, "limit_mg_m3": 0.2} for code in CODES],
        "groups": [{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}],
        "sources": [random_source(random, number, spread, number < extended) for number in range(sources)],
    }
    if rough:
        result["climate"]["terrain"] = 1 + between(random, 0.05, 3)
    if random.random() < 0.25:
        result["climate"]["winter_air_temperature_c"] = -25
    if random.random() < 0.3:
        for one in result["sources"][1:]:
            one["modes"] = random.choice(["day", "night"], random.integers(1, 3), replace=False).tolist()
    if random.random() < 0.5:
        levels = between(random, 1e-4, 0.05) * random.random(5)
        sides = ("calm", "north", "east", "south", "west")
        result["substances"][0]["background_by_wind"] = dict(zip(sides, levels.tolist(), strict=True))
    return result


def random_places(seed, scenario, count):
    """From 10 cm to 50 km away from one of the sources, most of them between 30 m and 10 km."""
    random = np.random.default_rng([seed, 1])
    places = []
    for index in range(count):
        origin = scenario["sources"][random.integers(len(scenario["sources"]))]
        distance = between(random, *((0.1, 30), (10_000, 50_000), *[(30, 10_000)] * 3)[(seed + index) % 5])
        angle = random.uniform(0, 2 * np.pi)
        places.append((origin["x_m"] + distance * np.sin(angle), origin["y_m"] + distance * np.cos(angle)))
    return places


def with_groups(seed, scenario):
    """Puts most of a plant's sources into two groups. Some take two places, and two are alternatives.

    The rates are set so that all give about the same 500 m away, and so the worst selection often changes.
    """
    random = np.random.default_rng([seed, 2])
    at_most = {"ГПА": int(random.integers(2, 4)), "свечи": 1}
    uses = [{"ГПА": 1}, {"ГПА": 1}, {"ГПА": 2}, {"свечи": 1}, {"свечи": 1}, {"ГПА": 1, "свечи": 1}]
    sources = []
    for index, one in enumerate(scenario["sources"]):
        unit = oracle.point_source(scenario, one, 1, "summer", 0, 500, 180, np.geomspace(0.5, 6, 9)).max()
        emissions = [e | {"g_s": random.uniform(0.04, 0.06) / unit} for e in one["emissions"]]
        sources.append(one | {"emissions": emissions, "uses": uses[random.integers(6)] if index else {}})
    for one in sources[-2:] if random.random() < 0.5 else []:
        one["choice"] = "труба"
    groups = [{"name": name, "at_most": most} for name, most in at_most.items()]
    return scenario | {"sources": sources, "equipment_groups": groups}


def shop(units, running, seed=0, apart_m=40):
    """A row of turbines that differ a little, of which only some run at once."""
    random = np.random.default_rng(seed)
    sources = []
    for index in range(units):
        speed, g_s = random.uniform((14, 4), (20, 5)).tolist()
        mouth = {"height_m": 18, "diameter_m": 2.4, "speed_m_s": speed, "temperature_c": 400}
        sources.append(source(index + 1, apart_m * index, 0, g_s, **mouth, uses={"ГПА": 1}))
    return plant(*sources, equipment_groups=[{"name": "ГПА", "at_most": running}])
