import json

import pytest

from config import cli


@pytest.fixture
def limits(tmp_path, capsys, monkeypatch):
    """Runs `predel limits` on a scenario, and returns its exit code, its output and its errors."""
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # restored after the command sets its own

    def run(plant, *options):
        path = tmp_path / "plant.json"
        path.write_text(json.dumps(plant))
        return cli.run(["limits", str(path), *options]), *capsys.readouterr()

    return run
