import json
from pathlib import Path

import pytest
from django.test import Client

from apps.accounts import writes
from apps.accounts.models import Enterprise, Membership, Role, User
from apps.inventory.models import ControlPoint, Equipment, Site, Source

ROOT = Path(__file__).parent.parent
PASSWORD = "a-password-for-tests"


def member(username, enterprise, role):
    user = User.objects.create_user(username, password=PASSWORD)
    Membership.objects.create(enterprise=enterprise, user=user, role=role)
    return user


def example_inputs(name):
    example = json.loads((ROOT / "fixtures/examples" / f"{name}.json").read_text(encoding="utf-8"))
    return {"method": example["method"], "inputs": example["inputs"]}


@pytest.fixture
def enterprise(db):
    return Enterprise.objects.create(name="ООО «Проба»")


@pytest.fixture
def administrator(enterprise):
    return member("administrator", enterprise, Role.ADMINISTRATOR)


@pytest.fixture
def ecologist(enterprise):
    return member("ecologist", enterprise, Role.ECOLOGIST)


@pytest.fixture
def regulator(enterprise):
    return member("regulator", enterprise, Role.REGULATOR)


@pytest.fixture
def neighbour(db):
    return member("neighbour", Enterprise.objects.create(name="ООО «Сосед»"), Role.ECOLOGIST)


@pytest.fixture
def site(enterprise, ecologist):
    """A site with a climate and nothing else."""
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    row = Site(enterprise=enterprise, name="Площадка", inventory_year=2026, first_year=2027, **climate)
    return writes.save(ecologist, row)


@pytest.fixture
def source(site, ecologist):
    mouth = {"height_m": 10, "diameter_m": 0.3, "speed_m_s": 5, "temperature_c": 120}
    return writes.save(ecologist, Source(site=site, number="0001", name="Труба", x_m=0, y_m=0, **mouth))


@pytest.fixture
def boiler(source, ecologist):
    """The worked example's gas boiler on source 0001, with a house 100 m away: a site that can be run."""
    writes.save(ecologist, ControlPoint(site=source.site, name="Дом", x_m=0, y_m=100))
    return writes.save(ecologist, Equipment(source=source, name="Котёл", **example_inputs("gas-boiler")))


@pytest.fixture
def client_of():
    """client_of(user) is a test client signed in as that user."""

    def signed_in(user, **options):
        client = Client(**options)
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


@pytest.fixture
def issued_site(db):
    """An enterprise with a row of every kind. Ask for it before any fixture that stores something."""
    from tests.issued_site import load_issued_site

    return load_issued_site()


def sign_in(page, url, username, password=PASSWORD):
    page.goto(f"{url}/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", password)
    page.get_by_role("button", name="Войти").click()
    page.get_by_role("button", name="Выйти").wait_for()
