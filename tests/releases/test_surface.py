"""A program written against a release keeps working: nothing that a release offered is gone or narrower."""

import json
from pathlib import Path

import pytest

from tests.releases import surface

SURFACES = sorted(Path(__file__).parent.glob("*/surface.json"))
each_release = pytest.mark.parametrize("path", SURFACES, ids=lambda path: path.parent.name)
TODAY = {
    "routes": lambda: {route: [] for route, _ in surface.patterns()},
    "api": lambda: dict(surface.api_operations_and_fields()),
    "methods": lambda: dict(surface.method_inputs()),
    "commands": lambda: dict(surface.command_arguments()),
}


def released(path, section):
    entries = json.loads(path.read_text(encoding="utf-8"))[section]
    assert entries
    return entries


def test_each_release_has_kept_its_surface():
    assert [path.parent for path in SURFACES] == sorted(
        p.parent for p in Path(__file__).parent.glob("*/data.zip")
    )


@each_release
def test_every_released_name_is_importable_with_its_parameters(path):
    faults = []
    for name, parameters in released(path, "names").items():
        try:
            today = surface.parameters_of(surface.resolve(name))
        except (ImportError, AttributeError):
            faults.append(f"{name} is gone")
        else:
            faults += [f"{name}: {fault}" for fault in surface.breaks(parameters, today)]
    assert not faults, "\n".join(faults)


@each_release
@pytest.mark.parametrize("section", TODAY)
def test_every_released_route_operation_method_and_command_is_still_offered(path, section):
    today, faults = TODAY[section](), []
    for name, parameters in released(path, section).items():
        if name in today:
            faults += [f"{name}: {fault}" for fault in surface.breaks(parameters, today[name])]
        else:
            faults.append(f"{name} is gone")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        (["site", "year=", "kind=", "*", "note=", "force="], []),
        (["site=", "year=", "note="], []),
        (["site", "*", "note="], ["year is gone"]),
        (["site", "year", "*", "note="], ["year is now required"]),
        (["site", "year=", "*", "note=", "user"], ["user is now required"]),
        (["site", "kind=", "year=", "*", "note="], ["the order has changed"]),
        (["site", "*", "year=", "note="], ["the order has changed"]),
    ],
)
def test_what_counts_as_a_break(new, faults):
    assert surface.breaks(["site", "year=", "*", "note="], new) == faults
