"""Sites for the tests of the study and the plan."""

import numpy as np

from apps.dispersion.study import StudyRequest, study
from tests.dispersion import oracle

CLIMATE = {"a": 200, "air_temperature_c": 25, "max_wind_m_s": 7}
ROSE = {"percent": [8, 6, 7, 11, 17, 25, 16, 10], "calm_percent": 6}
# The boiler house of ОНД-86, appendix 3: 12 g/s give Cm = 0.1864 mg/m³ at Xm = 430.4 m, Um = 2.22 m/s.
CM, XM = 0.1864, 430.4


def boiler(number="0001", x=0, y=0, emissions=None, **more):
    mouth = {"height_m": 35, "diameter_m": 1.4, "speed_m_s": 7, "temperature_c": 125}
    emissions = emissions or [{"code": "0330", "g_s": 12}]
    return {"number": number, "x_m": x, "y_m": y, "emissions": emissions} | mouth | more


def square(kind, half, x=0, y=0, name=""):
    corners = [[x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]]
    return {"kind": kind, "name": name, "points": corners}


def request(sources=None, zones=(), points=(), **more):
    return StudyRequest.model_validate(
        {
            "climate": CLIMATE,
            "sources": [boiler()] if sources is None else sources,
            "substances": [{"code": "0330", "one_time_mg_m3": 0.5}],
            "territory": {"zones": list(zones), "points": list(points)},
        }
        | more
    )


def blob(rng, kind, radius, x, y, corners, name=""):
    angles = (np.arange(corners) + rng.uniform(-0.3, 0.3, corners)) * 2 * np.pi / corners
    radii = radius * rng.uniform(0.85, 1.15, corners)
    points = np.column_stack([x + radii * np.cos(angles), y + radii * np.sin(angles)])
    return {"kind": kind, "name": name, "points": points.round(1).tolist()}


def random_site(seed, sources=12, substances=2, groups=1, x=0, y=0, **more):
    """Vents, stacks, a flare, a road and a yard, with a village and a park nearby."""
    rng = np.random.default_rng(seed)
    codes = [f"{301 + index:04d}" for index in range(substances)]
    listed = []
    for index in range(sources):
        east, north = rng.uniform(-170, 170, 2).round(1).tolist()
        height = 70.0 if index == 0 else round(float(np.exp(rng.uniform(0.7, 3.6))), 1)
        source = {"number": f"{index + 1:04d}", "x_m": x + east, "y_m": y + north, "height_m": height}
        if index % 10 in (3, 7):
            width = 25 if index % 10 == 3 else None
            end = {"x2_m": x + east + 45, "y2_m": y + north + float(rng.uniform(-30, 30)), "width_m": width}
            source |= end | {"number": str(6001 + index), "height_m": 2}
        else:
            heat = 900 if index == 0 else float(rng.choice([20, 60, 180]))
            source |= {"diameter_m": height / 35, "speed_m_s": rng.uniform(3, 18), "temperature_c": heat}
        own = codes if index == 0 else rng.choice(codes, min(substances, 5), replace=False).tolist()
        rates = rng.lognormal(0, 0.9, len(own)) * (source["height_m"] / 22) ** 2 * (6 if index == 0 else 1)
        emissions = [
            {"code": code, "g_s": rate, "t_year": rate * rng.uniform(1, 25)}
            for code, rate in zip(own, rates.tolist(), strict=True)
        ]
        listed.append(source | {"emissions": emissions})
    by_wind = {"calm": 0.05, "north": 0.02, "east": 0.07, "south": 0.03, "west": 0.01}
    limits = [{"code": code, "name": f"Вещество {code}", "one_time_mg_m3": 0.3} for code in codes]
    limits[0] |= {"name": "Азота диоксид", "background_by_wind": by_wind}
    for substance in limits[1::2]:
        substance |= {"daily_mg_m3": 0.1, "annual_mg_m3": 0.04}
    zones = [
        square("boundary", 230, x, y),
        blob(rng, "sanitary", 620, x, y, 14),
        blob(rng, "housing", 240, x + 1050, y + 480, 6, "пос. Сосновка"),
        blob(rng, "recreation", 150, x - 820, y - 640, 7, "База отдыха"),
    ]
    pairs = [{"code": str(6201 + index), "members": codes[index : index + 2]} for index in range(groups)]
    return request(listed, zones, substances=limits, groups=pairs, **({"wind_rose": ROSE} | more))


def coarse_study(sources=None, zones=(), points=(), **more):
    """For tests of points and verdicts, which do not depend on the grid."""
    grid = {"x_min_m": -900, "y_min_m": -900, "step_m": 300, "columns": 7, "rows": 7}
    return study(request(sources, zones, points, **({"grid": grid} | more)))


def on_axis(source, distances, standard="mrr-2017"):
    """The oracle's highest mg/m³ per 1 g/s straight downwind of a point source."""
    scenario = {"climate": CLIMATE, "standard": standard}
    speeds, distances = np.geomspace(0.5, 7, 300)[:, None], np.atleast_1d(distances)[None, :]
    return oracle.point_source(scenario, source, 1, "summer", 0 * distances, distances, 180, speeds).max(
        axis=0
    )
