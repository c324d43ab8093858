import pytest

from apps.accounts import writes
from apps.inventory.models import Equipment, Material
from tests.methods.own.test_own_method import SEWAGE


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


@pytest.fixture
def definition(enterprise, ecologist):
    return writes.save(ecologist, Material(enterprise=enterprise, kind="method", name="КОС", inputs=SEWAGE))


@pytest.fixture
def sewage(definition, source, ecologist):
    """Gives 0.26 g/s and 0.936 t of ammonia."""
    inputs = {"definition": "КОС", "S": 100, "T": 1000}
    return writes.save(ecologist, Equipment(source=source, name="Аэротенк", method="own", inputs=inputs))
