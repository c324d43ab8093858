import pytest

from tests.reporting.sites import emitter, norm, permit, snapshot_of, stored_site


@pytest.fixture
def plant(ecologist, enterprise):
    """A furnace with ПДВ 100 t and ВСВ 120 t of NO2, and a vent with ПДВ 10 t of methane. No periods yet."""
    sources = {"0001": [emitter(1, "0301", name="Печь")], "0002": [emitter(1, "0410", name="Свеча")]}
    control = [{"source": "0001", "code": "0301", "times_a_year": 4, "frequency": "1 раз в квартал"}]
    norms = permit(norm("0001", "0301", 120, permanent=100), norm("0002", "0410", 10), control=control)
    return stored_site(ecologist, enterprise, snapshot_of(sources), permits=[norms])


@pytest.fixture
def furnace(plant):
    return plant.sources.get(number="0001").equipment.get()


@pytest.fixture
def vent(plant):
    return plant.sources.get(number="0002").equipment.get()
