import pytest

from tests.runs.station import load_station


@pytest.fixture
def station(db):
    return load_station()
