"""Считает выбросы по одной методике и печатает их в JSON вместе с ходом расчёта."""

import argparse
from pathlib import Path
from typing import Any

from pydantic import Field

from apps.common.errors import InputError, Problem, located
from apps.common.files import print_json, read_json
from apps.common.validation import Number, Record, validate
from apps.methods.core import Context, calculate, get_method
from apps.methods.core.inputs import label_of


class Request(Record):
    method: str
    inputs: dict[str, Any]
    nox_factor: Number = Field(0.8, ge=0, le=1)
    about: str = ""
    materials: dict[
        str, dict[str, dict[str, Any]]
    ] = {}  # what the inputs pick by name: by kind, then by name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help='{"method": "<id>", "inputs": {...}}')


def run(args: argparse.Namespace) -> None:
    with located(args.file):
        request = validate(Request, read_json(args.file))
        model = get_method(request.method).inputs_for(request.inputs, request.materials)
        context = Context(request.nox_factor, materials=request.materials)
        try:
            sheet = calculate(request.method, request.inputs, context).record()
        except InputError as error:
            raise InputError(
                Problem(f"inputs.{p.place} ({label_of(model, p.place)})" if p.place else "inputs", p.cause)
                for p in error.problems
            ) from None
    print_json(sheet.model_dump(mode="json"))
