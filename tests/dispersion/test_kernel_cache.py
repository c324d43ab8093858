"""The kernel's cache, tried on a small function in a copy of its package: the search compiles slowly."""

import os
import shutil
import subprocess
import sys

import pytest

from apps.dispersion.kernel import compiling

pytestmark = pytest.mark.slow

FUNCTION = """
from compiling import entry
from factor import FACTOR

@entry
def times(x):
    return FACTOR * x

print(times(21), "cached" if times.stats.cache_hits else "compiled")
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "package"
    folder.mkdir()
    shutil.copy(compiling.__file__, folder)
    (folder / "factor.py").write_text("FACTOR = 2")
    (folder / "function.py").write_text(FUNCTION)
    return folder


def run(package):
    home = package.parent / "home"
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"HOME": str(home), "XDG_CACHE_HOME": str(home / "cache")}
    return subprocess.check_output(
        [sys.executable, "-B", package / "function.py"], env=environment, text=True
    )


def make_unwritable(folder):
    """A file in a folder's place stops even root, which permissions do not."""
    folder.touch()


def test_a_read_only_package_is_cached_in_the_users_folder_until_any_of_its_files_changes(package):
    make_unwritable(package / "__pycache__")
    assert [run(package), run(package)] == ["42 compiled\n", "42 cached\n"]
    (package / "factor.py").write_text("FACTOR = 3")
    assert run(package) == "63 compiled\n"


def test_with_no_writable_folder_it_still_runs(package):
    make_unwritable(package / "__pycache__")
    make_unwritable(package.parent / "home")
    assert run(package) == "42 compiled\n"
