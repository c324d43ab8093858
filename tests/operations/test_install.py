"""The product installed from a wheel and from a git URL, with its source gone.

Each gets a virtual environment of its own that borrows this one's libraries, so nothing is downloaded.
"""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from contextlib import contextmanager
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.installation import ROOT, Installation

pytestmark = pytest.mark.process
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]
SHIPPED = ["apps", "config", "fixtures", "static", "templates"]
# The worked example of ОНД-86, appendix 3, which gives Cм = 0.19 mg/m³ at 430 m.
STACK = {"height_m": 35, "diameter_m": 1.4, "speed_m_s": 7, "temperature_c": 125}
SCENARIO = {
    "climate": {"a": 200, "air_temperature_c": 25, "max_wind_m_s": 9},
    "substances": [{"code": "0330", "limit_mg_m3": 0.5}],
    "sources": [{"number": "0001", "x_m": 0, "y_m": 0, **STACK, "emissions": [{"code": "0330", "g_s": 12}]}],
    "points": [{"x_m": 0, "y_m": 430}],
}


def call(*words, cwd):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def copy_source(folder, names):
    folder.mkdir()
    for path in (ROOT / name for name in names):
        if path.is_dir():
            shutil.copytree(path, folder / path.name, ignore=shutil.ignore_patterns("__pycache__"))
        elif path.exists():
            shutil.copy(path, folder)


def files_in(root):
    """The content of each shipped file, by its path."""
    paths = (path for name in SHIPPED for path in (root / name).rglob("*"))
    shipped = (path for path in paths if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(root): hash(path.read_bytes()) for path in shipped}


def as_wheel(source):
    call(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", source.parent, ".", cwd=source)
    return next(source.parent.glob("predel-*.whl"))


def as_git_url(source):
    shutil.copy(ROOT / ".gitignore", source)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Release"]):
        call("git", *words, cwd=source)
    return f"git+{source.as_uri()}"


@contextmanager
def install(folder, pack):
    source, prefix = folder / "source", folder / "venv"
    # Only what the Dockerfile is given, so this also shows that it is enough.
    copy_source(source, re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    venv.create(prefix, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    # A folder named in a .pth file has its own .pth files unread, so the checkout stays off the path.
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    pip = [prefix / "bin/python", "-m", "pip", "install", *OFFLINE, "--ignore-installed", "--no-compile"]
    call(*pip, pack(source), cwd=folder)
    with Installation(folder / "home", PYTHONPATH="") as installation:
        installation.program = [prefix / "bin/predel"]
        installation.packages, installation.source_files = packages, files_in(source)
        shutil.rmtree(source)
        yield installation


def lend_compiled_kernel(installation):
    """Numba trusts its cache while the source keeps its time. Its own tests show where it puts a new one."""
    kernel = "apps/dispersion/kernel"
    installed = installation.packages / "predel/_app" / kernel
    shutil.copytree(ROOT / kernel / "__pycache__", installed / "__pycache__", dirs_exist_ok=True)
    for path in installed.glob("*.py"):
        shutil.copystat(ROOT / kernel / path.name, path)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    with install(tmp_path_factory.mktemp("wheel"), as_wheel) as installation:
        lend_compiled_kernel(installation)
        yield installation


def test_a_git_url_installs_the_very_files_that_a_wheel_does(installed, tmp_path):
    """So all that the tests below show of the wheel holds for it too."""
    with install(tmp_path, as_git_url) as cloned:
        test_every_file_is_installed_under_one_name(cloned)
        assert cloned.source_files == installed.source_files
        test_it_runs_its_own_copy(cloned)


def test_every_file_is_installed_under_one_name(installed):
    suffixes = {path.suffix for path in installed.source_files}
    assert {".csv", ".css", ".html", ".js", ".json"} <= suffixes
    assert files_in(installed.packages / "predel/_app") == installed.source_files
    assert [path.name for path in installed.packages.iterdir() if not path.suffix] == ["predel"]


def test_it_runs_its_own_copy(installed):
    where = installed.run("shell", "-v", "0", "-c", "import apps; print(apps.__file__)").stdout
    assert Path(where.strip()).is_relative_to(installed.packages.resolve())


@pytest.mark.parametrize("example", ["gas-boiler", "tank-8.1"])
def test_calc_gives_what_the_checkout_gives(installed, tmp_path, example):
    path = ROOT / "fixtures/examples" / f"{example}.json"
    printed = installed.run("calc", path).stdout
    assert json.loads(printed)["emissions"]
    assert printed == Installation(tmp_path).run("calc", path).stdout


def test_disperse(installed):
    (installed.folder / "stack.json").write_text(json.dumps(SCENARIO))
    [point] = json.loads(installed.run("disperse", "stack.json").stdout)["points"]
    assert point["results"][0]["share"] * 0.5 == pytest.approx(0.19, abs=0.005)


def test_volume(installed):
    archive = shutil.copy(ROOT / "fixtures/demo/gas-distribution.json", installed.folder)
    installed.run("volume", archive, "-o", "out.pdf")
    pages = PdfReader(installed.folder / "out.pdf").pages
    assert len(pages) > 10
    assert "азота диоксид" in " ".join(" ".join(page.extract_text() for page in pages).lower().split())


def test_demo(installed):
    installed.start("demo")
    demo_sites = len(list((ROOT / "fixtures/demo").glob("*.json")))
    assert installed.sign_in("ecologist", installed.passwords["ecologist"]).status == 302
    assert len(installed.get("/api/v1/sites/", installed.token("ecologist")).json()["results"]) == demo_sites
    assets = re.findall(r'"(/static/[^"]+)"', installed.get("/login/").body.decode())
    assert {installed.get(path).status for path in assets} == {200}
