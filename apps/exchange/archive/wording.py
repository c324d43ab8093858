"""Says in a user's words where in an archive a fault is. The command line gives the path itself."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import FieldDoesNotExist

from apps.accounts.models import Enterprise
from apps.common.errors import InputError, Problem, is_path
from apps.common.files import parse_json
from apps.common.text import capital
from apps.exchange.archive.packing import unpack
from apps.inventory.models import Material, Site
from apps.methods.core import all_methods
from apps.methods.core.inputs import label_of
from apps.methods.shared.materials import MATERIALS
from apps.reference.models import OwnGroup, OwnSubstance

# The parts that no relation of the site is named after: their titles, and the models of their rows.
PARTS: dict[str, tuple[str, Any]] = {
    "snapshot": ("", Site),
    "version": ("версия формата", None),
    "enterprise": ("предприятие", Enterprise),
    "site": ("объект", Site),
    "materials": ("составы, типы и методики", Material),
    "substances": ("вещества", OwnSubstance),
    "groups": ("группы суммации", OwnGroup),
    "reporting": ("отчётность", Site),
    "filings": ("декларации и отчёты", Site),
    "volume": ("том", Site),
    "calendar": ("календарь", Site),
}


def worded_problems(problems: list[Problem], data: bytes) -> list[str]:
    try:
        document = parse_json(unpack(data)[0])
    except InputError:
        document = None
    return [capital(_worded(problem, document).text) for problem in problems]


def _worded(problem: Problem, document: Any) -> Problem:
    path, _, rest = problem.place.partition(": ")
    if not is_path(path):
        return problem
    place = ", ".join(filter(None, _words(path.split("."), document)))
    return Problem(": ".join(filter(None, [place, rest])), problem.cause)


def _words(parts: list[str], node: Any) -> Iterator[str]:
    model: Any = Site
    for position, part in enumerate(parts):
        holder, node = node, _child(node, part)
        if part.isdigit():
            known = _child(node, "number") or _child(node, "code")
            yield f"№ {known}" if isinstance(known, str | int) else f"запись {int(part) + 1}"
        elif part == "inputs" and (label := _input_label(holder, ".".join(parts[position + 1 :]))):
            yield label
            return
        elif part in PARTS and model is Site:
            title, model = PARTS[part]
            yield title
        else:
            title, model = _field_title(model, part)
            yield title


def _field_title(model: Any, name: str) -> tuple[str, Any]:
    """Also returns the model of the rows that the field holds. A field with no Russian name has no title."""
    try:
        field = model._meta.get_field(name) if model else None
    except FieldDoesNotExist:
        field = None
    if field is None:
        return "", None
    if field.is_relation:
        about = field.related_model._meta
        return str(
            about.verbose_name_plural if field.one_to_many else about.verbose_name
        ), field.related_model
    return ("" if str(field.verbose_name).isascii() else str(field.verbose_name)), None


def _input_label(row: Any, path: str) -> str:
    method = all_methods().get(str(_child(row, "method")))
    model = method.inputs_for(_child(row, "inputs")) if method else MATERIALS.get(str(_child(row, "kind")))
    return label_of(model, path) if model and path else ""


def _child(node: Any, part: str) -> Any:
    if isinstance(node, list) and part.isdigit() and int(part) < len(node):
        return node[int(part)]
    return node.get(part) if isinstance(node, dict) else None
