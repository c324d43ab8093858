"""A boiler house and a dryer south of a house, and small files to lay under them."""

import io
import json

from PIL import Image

from tests.runs.sites import HALVING, boiler_house, entered, stack, stored_run

GRID = {"grid_x_min_m": -1000, "grid_y_min_m": -1000, "grid_step_m": 200, "grid_columns": 11, "grid_rows": 11}
DRYER = {"name": "Сушилка", "x_m": 60, "y_m": -100, "height_m": 20, "diameter_m": 0.5}
FRAME = {"x": 0, "y": 0, "scale": 0.5, "width": 900, "height": 600}
DRAWING = json.dumps(
    {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[-300, 50], [300, 50]]}}
).encode()
# The scan lies a quarter turn anticlockwise, a metre to a pixel: its red half is south of its blue half.
TIES = {
    **{"a_left_percent": 0, "a_top_percent": 0, "a_x_m": -50, "a_y_m": -100},
    **{"b_left_percent": 100, "b_top_percent": 100, "b_x_m": 50, "b_y_m": 100},
}


def two_stacks(user, enterprise, issued=False, measures=(HALVING,)):
    sources = [
        stack("0001", entered(1, "Котёл", 40, 12)),
        stack("0002", entered(1, "Печь", 3, 2), entered(2, "Горелка", 0.5, 1, "0301"), **DRYER),
    ]
    snapshot = boiler_house(
        GRID, sources=sources, measures=list(measures), backgrounds=[{"code": "0330", "mg_m3": 0.02}]
    )
    return stored_run(user, enterprise, snapshot, issued)


def scan(kind="PNG", **options):
    """200 by 100 pixels: red on the left, blue on the right."""
    image, saved = Image.new("RGB", (200, 100), "red"), io.BytesIO()
    image.paste("blue", (100, 0, 200, 100))
    image.save(saved, kind, **options)
    return saved.getvalue()
