from importlib import import_module

import pytest


@pytest.fixture(autouse=True)
def _kinds_and_files(settings, tmp_path):
    import_module("tests.jobs.kinds")
    settings.MEDIA_ROOT = tmp_path / "files"
