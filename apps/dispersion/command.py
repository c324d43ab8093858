"""Рассчитывает приземные концентрации по файлу сценария и печатает результат в JSON."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from apps.dispersion.model import Maxima, Model
from apps.dispersion.scenario import Point, read_scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="сценарий в формате JSON")
    parser.add_argument("--threads", type=_positive, help="число потоков; по умолчанию все ядра")


def run(args: argparse.Namespace) -> None:
    scenario = read_scenario(args.file)
    model = Model(scenario, threads=args.threads)
    maxima = model.search([(point.x_m, point.y_m) for point in scenario.points])
    fields = model.field(scenario.grid) if scenario.grid else {}
    peaks = [
        {"source": p.source, "code": p.code, "cm_mg_m3": p.cm_mg_m3, "xm_m": p.xm_m, "um_m_s": p.um_m_s}
        for p in model.peaks()
    ]
    # Written piece by piece: as Python objects a large result would take gigabytes.
    write = sys.stdout.write
    write(f'{{"peaks": {_json(peaks)}, "points": [')
    for index, point in enumerate(scenario.points):
        write((", " if index else "") + _json(_point(model, point, index, maxima)))
    write('], "grid": {')
    for index, (code, field) in enumerate(fields.items()):
        write(f"{', ' if index else ''}{_json(code)}: {_json(field.tolist())}")
    write(f'}}, "warnings": {_json(model.warnings)}}}\n')


def _point(model: Model, point: Point, index: int, maxima: dict[str, Maxima]) -> dict[str, Any]:
    results = []
    for code, found in maxima.items():
        result: dict[str, Any] = {"code": code}
        for name in ("share", "wind_from_deg", "wind_m_s", "background_share"):
            result[name] = float(getattr(found, name)[index])
        if len(model.cases) > 1:
            result |= model.cases[found.case[index]]._asdict()
        if model.has_equipment_groups:
            by_emission = model.emission_shares(code, found.wind_at(index, point.x_m, point.y_m))
            result["running"] = sorted({source.number for source in model.running_entries(by_emission)})
        results.append(result)
    named = {"name": point.name} if point.name else {}
    return {**named, "x_m": point.x_m, "y_m": point.y_m, "results": results}


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _positive(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise argparse.ArgumentTypeError("нужно целое число от 1 до 1024")
    return int(text)
