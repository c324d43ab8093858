import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from apps.accounts.models import Token
from tests.jobs.helpers import run_jobs

SMALL_GRID = {
    "grid_x_min_m": -200,
    "grid_y_min_m": -200,
    "grid_step_m": 100,
    "grid_columns": 5,
    "grid_rows": 5,
}


class Api(Client):
    """Paths are relative to /api/v1/, and bodies are JSON."""

    def __init__(self, user):
        super().__init__(headers={"Authorization": f"Token {Token.issue(user)}"})

    def ask(self, method, path, body=None, status=None, **headers):
        send = getattr(self, method)
        options = {} if method == "get" else {"content_type": "application/json"}
        response = send(f"/api/v1/{path}", body, headers=headers, **options)
        expected = response.status_code == status if status else response.status_code < 300
        assert expected, (response.status_code, response.content[:900].decode(errors="replace"))
        return response

    def read(self, path, **query):
        return self.ask("get", path, query).json()

    def rows(self, path, **query):
        return self.read(path, **query)["results"]

    def add(self, path, **body):
        return self.ask("post", path, body).json()

    def send_file(self, path, data, name, status=201, **fields):
        response = self.post(f"/api/v1/{path}", {**fields, "file": SimpleUploadedFile(name, data)})
        assert response.status_code == status, response.content[:900].decode()
        return response.json()

    def finish(self, path, **body):
        """Starts a job, and gives its result."""
        job = self.ask("post", path, body, 202).json()
        run_jobs()
        job = self.read(f"jobs/{job['id']}/")
        assert (job["status"], job["progress"]) == ("done", 1), job["error"]
        return job["result"]

    def faults(self, method, path, body=None):
        return {
            fault["field"]: fault["message"] for fault in self.ask(method, path, body, 400).json()["errors"]
        }


@pytest.fixture(autouse=True)
def _fresh_throttle():
    cache.clear()


@pytest.fixture
def api_of():
    return Api


@pytest.fixture
def api(ecologist):
    return Api(ecologist)


@pytest.fixture
def plant(api, boiler):
    """The path of the boiler's site, whose grid is small enough for a quick run."""
    path = f"sites/{boiler.source.site_id}/"
    api.ask("patch", path, SMALL_GRID)
    return path
