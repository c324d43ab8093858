"""A small site whose figures are known beforehand, and ways to read its pages.

Both stacks are the boiler house of ОНД-86, appendix 3: 12 g/s make 0.1864 mg/m³ at 430 m, where the house is.
"""

import csv
import io

from django.urls import reverse

from apps.common.validation import validate
from apps.inventory.checking import check_snapshot
from apps.inventory.loading import load_snapshot
from apps.inventory.records import Snapshot
from apps.runs.models import Run
from tests.runs.helpers import run_site

SHARE_OF_1_G_S = 0.1864 / 12 / 0.5  # of sulphur dioxide
HALVING = {"source": "0001", "name": "Переход на газ", "percent": 50, "year": 2029, "cost_thousand_rub": 900}


def entered(number, name, g_s, t_year, code="0330", **more):
    inputs = {"origin": "Паспорт", "emissions": [{"code": code, "g_s": g_s, "t_year": t_year}]}
    return {"number": number, "name": name, "method": "entered", "inputs": inputs, **more}


def stack(number, *equipment, **more):
    mouth = {"height_m": 35, "diameter_m": 1.4, "speed_m_s": 7, "temperature_c": 125}
    return {
        "number": number,
        "name": "Труба",
        "x_m": 0,
        "y_m": 0,
        "equipment": list(equipment),
        **mouth,
        **more,
    }


def boiler_house(site=(), **more):
    """48 g/s, half as much again as the air at the house can take."""
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    grid = {"grid_x_min_m": -430, "grid_y_min_m": -430, "grid_step_m": 430, "grid_columns": 3, "grid_rows": 3}
    return {
        "enterprise": {"name": "ООО «Проба»"},
        "site": {
            "name": "Котельная",
            "inventory_year": 2026,
            "first_year": 2027,
            **climate,
            **grid,
            **dict(site),
        },
        "points": [{"name": "Дом", "x_m": 0, "y_m": 430}],
        "sources": [
            stack("0001", entered(1, "Большой котёл", 30, 9), entered(2, "Малый котёл", 10, 3)),
            stack("0002", entered(1, "Печь", 8, 2)),
        ],
        **more,
    }


def stored_run(user, enterprise, snapshot, issued=False):
    checked = snapshot if isinstance(snapshot, Snapshot) else check_snapshot(validate(Snapshot, snapshot))
    run = run_site(user, load_snapshot(user, enterprise, checked).site)
    Run.objects.filter(pk=run.pk).update(issued=issued)
    return run


def downloaded(client, route, row, table, **query):
    """The body of a page's table, with numbers as numbers."""
    return _table(client, route, row, table, query)[1]


def named_rows(client, route, row, table, **query):
    """The same, with each row as a dictionary by the columns' names."""
    header, rows = _table(client, route, row, table, query)
    assert len(set(header)) == len(header), header
    return [dict(zip(header, row, strict=True)) for row in rows]


def pick(rows, *names):
    return [[row[name] for name in names] for row in rows]


def _table(client, route, row, table, query):
    response = client.get(reverse(route, args=[row.pk]), {"download": f"{table}.csv", **query})
    header, *rows = csv.reader(io.StringIO(response.content.decode("utf-8-sig")), delimiter=";")
    return [" ".join(name.split()) for name in header], [[_value(text) for text in row] for row in rows]


def _value(text):
    is_code = len(text) == 4 and text[0] == "0" and text.isdigit()
    try:
        return text if is_code else float(text.replace(",", "."))
    except ValueError:
        return text
