"""Находит наибольшие допустимые выбросы для точек сценария и печатает их в JSON."""

import argparse
from pathlib import Path

from apps.common.errors import located
from apps.common.files import print_json
from apps.dispersion.model import Model
from apps.dispersion.scenario import read_scenario
from apps.norming.choices import Strategy
from apps.norming.limits import rates_with_warnings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="сценарий в формате JSON")
    way = parser.add_mutually_exclusive_group()
    way.add_argument(
        "--equal", action="store_true", help="снижать выбросы источников-вкладчиков в равной доле"
    )
    way.add_argument(
        "--practical",
        action="store_true",
        help="не трогать выбросы с вкладом менее 1 %% и не снижать остальные ниже десятой части",
    )


def run(args: argparse.Namespace) -> None:
    scenario = read_scenario(args.file)
    with located(args.file):
        model = Model(scenario)
        rates, relaxed = rates_with_warnings(model, _strategy(args))
    warnings = [*model.warnings, *relaxed]
    if not scenario.points:
        warnings.append("В сценарии нет точек (points): выбросы ничем не ограничены и не проверены.")
    if scenario.grid:
        warnings.append("Сетка (grid) выбросы не ограничивает: проверены только точки (points).")
    limits = [
        {"source": scenario.sources[entry].number, "code": code, "g_s": rate}
        for (entry, code), rate in zip(model.emissions, rates.tolist(), strict=True)
    ]
    print_json({"limits": limits, "warnings": warnings})


def _strategy(args: argparse.Namespace) -> Strategy:
    # A program written against release 1.0.0 passes arguments that have no `practical`.
    if getattr(args, "practical", False):
        return "practical"
    return "equal" if args.equal else "optimal"
