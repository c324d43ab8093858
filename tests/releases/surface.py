"""What the product offers to programs, as plain data that a release keeps and later ones are held to.

Each section maps a name to its parameters. A parameter is written "name", or "name=" if it may be left out;
those after "*" are passed by name, in any order.
"""

import argparse
import ast
import dataclasses
import inspect
import json
from importlib import import_module
from pathlib import Path

from django.core.management import get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator
from pydantic import BaseModel

from apps.methods.core import all_methods
from apps.methods.core.inputs import nested_model, specs
from config import cli
from tests.web.routes import patterns

ROOT = Path(__file__).parents[2]
PACKAGES = ("apps", "config", "predel")


def offered():
    return {
        "names": dict(importable_names()),
        "routes": {route: [] for route, _ in patterns()},
        "api": dict(api_operations_and_fields()),
        "methods": dict(method_inputs()),
        "commands": dict(command_arguments()),
    }


def save(path):
    """One line for each name, so that the file can be read and searched."""
    sections = []
    for section, entries in offered().items():
        lines = [
            f"{json.dumps(name)}: {json.dumps(entries[name], ensure_ascii=False)}" for name in sorted(entries)
        ]
        sections.append(f'"{section}": {{\n' + ",\n".join(lines) + "\n}")
    path.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


def importable_names():
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            if "migrations" in path.parts:
                continue
            module_name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            module = import_module(module_name)
            yield module_name, []
            for name in defined_names(path):
                if hasattr(module, name):
                    value = getattr(module, name)
                    yield f"{module_name}:{name}", parameters_of(value)
                    if inspect.isclass(value) and value.__module__ == module_name:
                        for member in members_of(value):
                            yield f"{module_name}:{name}.{member}", parameters_of(member_of(value, member))


def defined_names(path):
    """The public names that a module defines. A package also offers what it gathers from its modules."""
    names, is_package = [], path.name == "__init__.py"
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            stored = (part for part in ast.walk(node) if isinstance(part, ast.Name))
            names += [part.id for part in stored if isinstance(part.ctx, ast.Store)]
        elif isinstance(node, ast.ImportFrom) and is_package and node.module.startswith(PACKAGES):
            names += [alias.asname or alias.name for alias in node.names]
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def members_of(cls):
    """The methods, properties and attributes that the class's own body defines."""
    inherited_by_all = {"model_config", "DoesNotExist", "MultipleObjectsReturned", "Meta", "declared_fields"}
    names = [name for name in vars(cls) if not name.startswith("_") and name not in inherited_by_all]
    return [name for name in names if not is_field(cls, name)]


def is_field(cls, name):
    """A field is already listed among the parameters of its class."""
    if dataclasses.is_dataclass(cls):
        return name in {field.name for field in dataclasses.fields(cls)}
    return name in getattr(cls, "_fields", ())


def member_of(cls, name):
    found = inspect.getattr_static(cls, name)
    return found.__func__ if isinstance(found, staticmethod | classmethod) else found


def resolve(name):
    """What a name of the section "names" stands for today. Raises if it is gone."""
    module, _, path = name.partition(":")
    value = import_module(module)
    outer, _, member = path.partition(".")
    if outer:
        value = getattr(value, outer)
    return member_of(value, member) if member else value


def parameters_of(value):
    if inspect.isclass(value) and issubclass(value, BaseModel):
        return ["*", *(name + "=" * (not field.is_required()) for name, field in value.model_fields.items())]
    if not str(getattr(value, "__module__", "")).startswith(PACKAGES):
        return []
    if not (inspect.isclass(value) or inspect.isfunction(inspect.unwrap(value))):
        return []
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # an exception class with no constructor of its own
        return []
    written = []
    for parameter in parameters:
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in written:
            written.append("*")
        written.append(parameter.name + ("" if parameter.default is parameter.empty else "="))
    return written


def api_operations_and_fields():
    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        for verb, operation in operations.items():
            given = operation.get("parameters", [])
            names = [one["name"] + ("" if one.get("required") else "=") for one in given]
            yield f"{verb.upper()} {path} {operation['operationId']}", ["*", *names]
    for name, part in schema["components"]["schemas"].items():
        # An answer may gain a field that is always there, but a request may not.
        required = part.get("required", []) if name.endswith("Request") else []
        fields = [field + ("" if field in required else "=") for field in part.get("properties", {})]
        yield name, ["*", *fields, *(f"{value}=" for value in part.get("enum", []))]


def method_inputs():
    def inputs_of(place, model):
        fields = specs(model)
        # An input under a condition is asked only of those who choose that branch.
        yield place, ["*", *(name + ("" if s.required and not s.when else "=") for name, s in fields.items())]
        for name, spec in fields.items():
            if spec.kind in ("rows", "material"):
                yield from inputs_of(f"{place}.{name}", nested_model(model, name))
            elif spec.kind == "choice":
                yield f"{place}.{name}", ["*", *(f"{key}=" for key in spec.choices)]

    for method in all_methods().values():
        yield from inputs_of(method.id, method.inputs)


def command_arguments():
    adders = {
        name: import_module(module).add_arguments
        for name, module in {**cli.FILE_COMMANDS, **cli.ARCHIVE_COMMANDS}.items()
    }
    for name, app in get_commands().items():
        if app.startswith("apps."):
            adders[name] = load_command_class(app, name).add_arguments
    for name, add_arguments in adders.items():
        parser = argparse.ArgumentParser(add_help=False)
        add_arguments(parser)
        placed = [one for one in parser._actions if not one.option_strings]
        flags = [
            flag + ("" if one.required else "=") for one in parser._actions for flag in one.option_strings
        ]
        yield name, [*(one.dest + ("" if one.required else "=") for one in placed), "*", *flags]


def breaks(old, new):
    """How a call written for the `old` parameters could fail with the `new` ones."""
    old_required, new_required = required_in(old), required_in(new)
    found = [f"{name} is gone" for name in old_required if name not in new_required]
    for name, required in new_required.items():
        if required and not old_required.get(name):
            found.append(f"{name} is now required")
    if not found and positional_in(new)[: len(positional_in(old))] != positional_in(old):
        found.append("the order has changed")
    return found


def required_in(parameters):
    return {word.removesuffix("="): not word.endswith("=") for word in parameters if word != "*"}


def positional_in(parameters):
    end = parameters.index("*") if "*" in parameters else len(parameters)
    return [word.removesuffix("=") for word in parameters[:end]]
