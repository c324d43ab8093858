import pytest

from tests.web.remembering import remember_lookups


@pytest.fixture
def walking(settings, monkeypatch):
    """For a test that makes thousands of requests, and changes no access once it has made the first."""
    settings.API_REQUESTS_A_MINUTE = settings.API_STRANGERS_A_MINUTE = 10**6
    settings.SESSION_IDLE_SECONDS = 10**6
    remember_lookups(monkeypatch)
