"""The requirements files hold all that the product needs, and no address."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.installation import ROOT

pytestmark = pytest.mark.slow
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OWN = ["apps", "config", "predel"]
NAMED_IN_SETTINGS = {"psycopg", "pyvips-binary", "whitenoise"}  # Django and pyvips load these for us


def pins_in(name):
    """An option, an address or a range is no pin, and fails here."""
    lines = [line for line in (ROOT / name).read_text().splitlines() if not line.startswith("#")]
    pins = {}
    for requirement in map(Requirement, lines):
        [exact] = requirement.specifier
        assert exact.operator == "==", requirement
        pins[canonicalize_name(requirement.name)] = exact.version
    return pins


def imported_packages(folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("name", "declared"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_each_dependency_is_pinned_within_its_range(name, declared):
    pins = pins_in(name)
    for requirement in map(Requirement, declared):
        pin = pins.get(canonicalize_name(requirement.name))
        assert pin and pin in requirement.specifier, f"{requirement}: run `make pins`"
    assert "://" not in (ROOT / name).read_text()


def test_the_suite_runs_on_the_versions_that_users_get():
    assert pins_in("requirements.txt").items() <= pins_in("requirements-dev.txt").items()


def names_of(requirements):
    return {canonicalize_name(Requirement(line).name) for line in requirements}


def distributions_imported(folders):
    """For each package from outside that these folders import, the distributions that provide it."""
    providers = packages_distributions()
    foreign = set(imported_packages(folders)) - {*OWN, "tests", "benchmarks", *sys.stdlib_module_names}
    return {name: set(map(canonicalize_name, providers.get(name, []))) for name in foreign}


def test_the_product_declares_all_that_it_imports_and_nothing_idle():
    declared, imported = names_of(PROJECT["dependencies"]), distributions_imported(OWN)
    assert "weasyprint" in imported
    assert not [name for name, providers in imported.items() if declared.isdisjoint(providers)]
    assert declared - set().union(*imported.values()) <= NAMED_IN_SETTINGS


def test_the_tests_and_benchmarks_import_only_what_is_declared():
    declared = names_of([*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dev"]])
    imported = distributions_imported(["tests", "benchmarks"])
    assert "playwright" in imported
    assert not [name for name, providers in imported.items() if declared.isdisjoint(providers)]
