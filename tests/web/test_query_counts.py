"""No page or API route asks the database more as a site grows. A new route is covered with no edit here."""

import datetime
import re
from itertools import count

from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts import writes
from apps.inventory import models as inventory
from apps.reporting.models import FeeCoefficient, Measurement
from apps.reporting.services import Entry, save_entries
from apps.runs.models import parsed_part
from tests.runs.helpers import run_site
from tests.web.routes import Visitor, addresses

USUAL = [
    "/",
    "/sites/N/",
    "/sites/N/sources/",
    "/sources/N/",
    "/equipment/N/",
    "/sites/N/results/",
    "/sites/N/norms/sources/",
    "/sites/N/map/",
    "/sites/N/volume/",
    "/periods/N/",
    "/api/v1/sources/",
    "/api/v1/equipment/",
    "/api/v1/changes/",
]
MOST = 40
# The first visit to these two after a run also reads its parts, or computes and stores the year's figures.
MOST_AT_FIRST = {"/sites/N/": 85, "/sites/N/volume/": 45}
# These look up the names in each line that they show, and show at most 30 lines however large the site is.
BY_LINE = re.compile(r"/history/\w+/N/|/periods/N/delete/")
MOST_BY_LINE = 10 + 30 * 4


def add_source(user, site, number):
    """With a row of everything that can hang on a source, and its figures for the open quarter."""

    def add(model, **given):
        return writes.save(user, model(**given))

    shop = add(inventory.Workshop, site=site, number=str(number), name="Цех")
    place = {"x_m": number % 20, "y_m": 5, "height_m": 10, "diameter_m": 0.3, "speed_m_s": 5}
    source = add(inventory.Source, site=site, workshop=shop, number=f"{number:04}", name="Труба", **place)
    inputs = {"origin": "Паспорт", "emissions": [{"code": "0301", "g_s": 0.001, "t_year": 0.01}]}
    unit = add(inventory.Equipment, source=source, name="Печь", method="entered", inputs=inputs)
    add(inventory.Cleaning, equipment=unit, name="Фильтр", code="0301", actual_percent=50)
    add(inventory.ControlPoint, site=site, name=f"Дом {number}", x_m=number, y_m=150)
    of_source = {"site": site, "source": source}
    add(inventory.Measure, **of_source, name="Горелка", code="0301", percent=20, year=2028)
    add(inventory.CutRule, **of_source, code="0301", cost=2)
    add(inventory.NmuMeasure, **of_source, name="Остановка", percent=30)
    add(Measurement, **of_source, code="0301", date=datetime.date(2026, 5, 1), g_s=0.5, protocol="1")
    add(FeeCoefficient, **of_source, value=2, name="Особая территория")
    save_entries(user, site.periods.get(closed=False), {unit.pk: Entry({"emissions[0301].t_year": 0.002})})


def query_counts(visitor, enterprise):
    """By route, on its newest rows, with no part of a run in memory."""
    newest = {re.sub(r"/\d+/", "/N/", address.url): address.url for address in addresses(enterprise)}
    counts = {}
    for route, url in newest.items():
        parsed_part.cache_clear()
        connection.queries_log.clear()  # it has a limit, past which nothing would be counted
        with CaptureQueriesContext(connection) as queries:
            if visitor.get(url).status_code == 200:
                counts[route] = len(queries)
    return counts


def test_query_counts_do_not_grow_with_the_sources(
    issued_site, settings, client_of, django_assert_max_num_queries
):
    settings.API_REQUESTS_A_MINUTE = 10**6
    enterprise, administrator, site = issued_site
    visitor, numbers = Visitor(administrator, keeps_figures=False), count(101)

    def after_adding(sources):
        for _ in range(sources):
            add_source(administrator, site, next(numbers))
        run_site(administrator, site)
        return query_counts(visitor, enterprise)

    few, many = after_adding(2), after_adding(10)
    assert set(USUAL) <= set(few) == set(many)
    most = {route: MOST_BY_LINE if BY_LINE.fullmatch(route) else few[route] for route in few}
    assert not {route: (few[route], many[route]) for route in few if many[route] > most[route]}
    assert not {
        route: many[route] for route in USUAL if not 0 < many[route] <= MOST_AT_FIRST.get(route, MOST)
    }
    client = client_of(administrator)
    for url in (route.replace("N", str(site.pk)) for route in MOST_AT_FIRST):
        client.get(url)
        with django_assert_max_num_queries(MOST):
            assert client.get(url).status_code == 200
