"""The ordinary forms of a site that lies in МСК and calls north X."""

import pytest
from django.urls import reverse
from pytest import approx

from apps.accounts import writes
from tests.geodesy import oracle
from tests.geodesy.samples import HOUSE

EAST, NORTH = oracle.msk_56_2(*HOUSE)


@pytest.fixture
def client(site, ecologist, client_of):
    site.crs, site.x_axis = "МСК-56/2", "north"
    writes.save(ecologist, site)
    return client_of(ecologist)


def test_a_point_is_asked_north_first_takes_degrees_and_is_refused_mirrored(site, client):
    url, point = reverse("controlpoint-add", args=[site.pk]), {"name": "Дом", "kind": "housing"}
    page = client.get(url).text
    assert page.index("X (на север)") < page.index('name="y_m"') < page.index("Y (на восток)")
    assert "МСК-56, зона 2" in page
    assert "не перепутаны ли X и Y" in client.post(url, point | {"x_m": NORTH, "y_m": EAST}).text
    assert client.post(url, point).status_code == 200 and not site.points.exists()
    client.post(url, point | {"degrees": "51°46′48″ 55°06′36″"})
    assert site.points.values_list("x_m", "y_m").get() == approx((EAST, NORTH), abs=0.5)


def test_the_systems_page_warns_of_places_that_lie_outside_it(site, source, client):
    page = client.get(reverse("site-system", args=[site.pk])).text
    assert "Далеко за пределами этой системы лежат: источник 0001" in page
    assert "Официальные ключи МСК не опубликованы" in page
