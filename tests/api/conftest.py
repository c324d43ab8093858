import pytest
from django.core.cache import cache
from django.test import Client

from apps.accounts.models import Token


class Api(Client):
    """Paths are relative to /api/v1/, and bodies are JSON."""

    def __init__(self, user):
        super().__init__(headers={"Authorization": f"Token {Token.issue(user)}"})

    def ask(self, method, path, body=None, status=None, **headers):
        send = getattr(self, method)
        options = {} if method == "get" else {"content_type": "application/json"}
        response = send(f"/api/v1/{path}", body, headers=headers, **options)
        assert response.status_code == status if status else response.status_code < 300, response.content[
            :900
        ].decode()
        return response

    def read(self, path, **query):
        return self.ask("get", path, query).json()

    def rows(self, path, **query):
        return self.read(path, **query)["results"]

    def add(self, path, **body):
        return self.ask("post", path, body).json()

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
