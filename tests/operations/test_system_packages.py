"""scripts/system-packages.sh on a bare machine, whose tools are mocks."""

import shutil
import subprocess

import pytest

from tests.installation import ROOT


@pytest.fixture
def bare(tmp_path):
    """bare(purpose, tool="its shell code") runs the script; it returns the outcome and what apt was told."""
    folder, told = tmp_path / "bin", tmp_path / "told"
    folder.mkdir()
    told.touch()
    for name in ("sh", "env", "grep"):
        (folder / name).symlink_to(shutil.which(name))

    def run(purpose, **tools):
        for name, code in {"find": "", "apt-get": f'echo "$@" >> {told}', "id": "echo 0", **tools}.items():
            (folder / name).write_text(f"#!/bin/sh\n{code}\n")
            (folder / name).chmod(0o755)
        command = [folder / "sh", ROOT / "scripts/system-packages.sh", purpose]
        done = subprocess.run(
            command, env={"PATH": str(folder)}, cwd=tmp_path, capture_output=True, text=True
        )
        return done, told.read_text().split()

    return run


def test_root_gets_pango_and_the_font_installed(bare):
    done, told = bare("run")
    assert done.returncode == 0
    assert {"update", "install", "libpangoft2-1.0-0", "fonts-liberation2"} <= set(told)
    assert "chromium" not in told


def test_the_tests_need_chromium_too(bare):
    assert "chromium" in bare("test")[1]


def test_a_user_who_may_not_install_is_given_the_command(bare):
    done, told = bare("run", id="echo 1000", sudo="exit 1")
    assert (done.returncode, told) == (1, [])
    assert "sudo apt-get update" in done.stderr
    assert "fonts-liberation2" in done.stderr


def test_an_old_python_is_named(bare):
    done, told = bare("python", python3="exit 1")
    assert (done.returncode, told) == (1, [])
    assert "Python 3.11" in done.stderr
