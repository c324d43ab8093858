"""Who sees which page of a run, and where its links lead."""

import re
from html import unescape
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts import writes
from apps.exchange.archive.reading import read_archive
from apps.exchange.archive.services import import_site
from apps.runs.freshness import data_changed
from apps.runs.links import route_of
from apps.runs.models import parsed_part
from apps.runs.services import new_run, save_run
from apps.runs.urls import PAGES
from apps.web import panels
from tests.conftest import ROOT, example_inputs
from tests.runs.helpers import run_site
from tests.runs.sites import HALVING, boiler_house, entered, stack, stored_run
from tests.sharing import demo_result

pytestmark = pytest.mark.slow
MARKUP = "<i>{{ 7 }}"
SITES = {
    "short plan": lambda: boiler_house(
        measures=[
            HALVING | {"percent": 10, "name": MARKUP},
            {"source": "0002", "name": "Труба ниже прежней", "kind": "height", "height_m": 20, "year": 2028},
        ],
        nmu_measures=[{"source": "0001", "name": MARKUP, "percent": 30}],
        points=[{"name": MARKUP, "x_m": 0, "y_m": 430}],
    ),
    "growth alone exceeds": lambda: boiler_house(
        sources=[
            stack("0001", entered(1, "Котёл", 1, 1, "0337")),
            stack("0002", entered(1, MARKUP, 48, 14), first_year=2030),
        ],
        planned_rates=[
            {"source": "0002", "equipment": 1, "first_year": 2032, "g_s_factor": 2, "reason": MARKUP}
        ],
        control_choices=[{"source": "0002", "place": MARKUP, "performer": MARKUP, "reason": MARKUP}],
    ),
    "background": lambda: boiler_house(backgrounds=[{"code": "0330", "mg_m3": 0.6}]),
    "no normed place": lambda: boiler_house({"category": "IV"}, points=[]),
    "accident alone": lambda: boiler_house(
        sources=[
            stack("0001", entered(1, MARKUP, 5, None, release="accident"), name=MARKUP, note=MARKUP),
            stack("0002", entered(1, "Печь", 8, 2), active=False),
        ]
    ),
}


def content(response):
    return response.text.partition("<main")[2]


def links(response):
    return [unescape(href) for href in re.findall(r'<a [^>]*href="([^"]*)"', content(response))]


@pytest.mark.parametrize("name", SITES)
def test_every_link_of_an_issued_run_keeps_the_regulator_inside_it(
    name, ecologist, enterprise, regulator, client_of
):
    follow_every_link(client_of(regulator), stored_run(ecologist, enterprise, SITES[name](), issued=True))


def test_every_link_of_the_station_leads_somewhere(station, client_of):
    follow_every_link(client_of(station.regulator), station.run)


def test_every_link_of_the_demo_leads_somewhere(site, ecologist, regulator, client_of):
    result = demo_result("gas-distribution")
    run = save_run(ecologist, *new_run(site, result.model_dump(mode="json"), result, "эколог"))
    site.runs.update(issued=True)
    follow_every_link(client_of(regulator), run)


def test_a_run_of_the_first_release_shows_on_every_page(enterprise, administrator, regulator, client_of):
    archive = read_archive(ROOT / "tests/releases/1.0.0/site.zip")
    run = import_site(administrator, enterprise, archive).site.runs.get()
    follow_every_link(client_of(regulator), run, skipped=run.issues.get().get_absolute_url())
    run.changes_seen = None  # as that release left it, so that the data itself is compared
    assert not data_changed(run)
    staff = client_of(administrator)
    for page in [*PAGES, "map"]:
        assert "результаты устарели" in staff.get(reverse(f"site-{page}", args=[run.site_id])).text
    code = next(iter(run.present.fields))
    assert (
        staff.get(reverse("run-map-probe", args=[run.pk]), {"code": code, "x": 0, "y": 99}).status_code == 200
    )


def follow_every_link(client, run, skipped=None):
    """One of each kind, as far as they go."""
    home = run.get_absolute_url()
    waiting, seen = [home], set()
    while waiting:
        url = urlsplit(waiting.pop())
        assert url.path.startswith(home)
        query = parse_qs(url.query)
        kind = (url.path, *query, *query.get("state", ()), re.sub(r"\d", "", url.fragment))
        if kind in seen or url.path == reverse("run-map", args=[run.pk]):
            continue
        seen.add(kind)
        response = client.get(f"{url.path}?{url.query}")
        assert response.status_code == 200, url
        if "download" not in query:
            assert not url.fragment or f'id="{url.fragment}"' in response.text, url
            assert 'method="post"' not in content(response)
            assert "<i>{{" not in response.text
            waiting += [urljoin(url.geturl(), href) for href in links(response) if href != skipped]
    assert len({kind[0] for kind in seen}) == len(PAGES) + 2


def test_the_summary_warns_once_of_what_the_run_had_to_assume(ecologist, enterprise, client_of):
    turbine = {"number": 1, "name": "ГПА", **example_inputs("turbine-4.1")}
    sources = [
        stack("0001", entered(1, "Котёл", 1, 1), season="winter"),
        stack("0002", turbine, speed_m_s=None, temperature_c=None),
    ]
    run = stored_run(ecologist, enterprise, boiler_house(sources=sources))
    page = client_of(ecologist).get(run.get_absolute_url()).text
    notices = {notice.kind: notice.text for notice in run.totals.notices}
    assert notices["no_winter_temperature"] in page and notices["no_exhaust_data"] in page
    [winter_flag] = [flag for flag in run.present.flags if flag.kind == "no_winter_air"]
    assert winter_flag.text not in page


def test_a_regulator_sees_no_draft(ecologist, enterprise, regulator, neighbour, client_of):
    draft = stored_run(ecologist, enterprise, boiler_house())
    urls = [reverse(route_of(page, live=False), args=[draft.pk]) for page in [*PAGES, "source", "sheet"]]
    urls += [reverse(route_of(page, live=True), args=[draft.site_id]) for page in PAGES]
    for client in (client_of(regulator), client_of(neighbour)):
        assert {client.get(url).status_code for url in urls} == {404}


def test_before_the_first_run_each_page_offers_one(site, ecologist, client_of):
    client = client_of(ecologist)
    for page in PAGES:
        assert reverse("site-run", args=[site.pk]) in client.get(reverse(f"site-{page}", args=[site.pk])).text


def test_garbage_in_the_query_is_no_crash(ecologist, enterprise, client_of):
    run, client = stored_run(ecologist, enterprise, boiler_house()), client_of(ecologist)
    for garbage in ["\0", "9" * 5000, "²"]:
        ask_with_garbage(client, run, garbage)


def ask_with_garbage(client, run, garbage):
    query = dict.fromkeys(["state", "code", "source", "limit", "point", "kind", "forecast", "area"], garbage)
    for page in PAGES:
        assert client.get(reverse(f"site-{page}", args=[run.site_id]), query).status_code == 200
    assert client.get(reverse("run-source", args=[run.pk]), query).status_code == 404
    assert (
        client.get(reverse("run-sheet", args=[run.pk]), {"source": 1, "equipment": garbage}).status_code
        == 404
    )


def test_an_older_run_keeps_its_figures_and_offers_no_edit(ecologist, enterprise, client_of):
    old, client = stored_run(ecologist, enterprise, boiler_house()), client_of(ecologist)
    cuts, form = reverse("run-norms-cuts", args=[old.pk]), reverse("measure-add", args=[old.site_id])
    writes.delete(ecologist, old.site.sources.get(number="0002"))
    stale = client.get(cuts).text
    assert "результаты устарели" in stale
    assert form in stale
    run_site(ecologist, old.site)
    older = client.get(cuts).text
    assert "не последний расчёт" in older
    assert "48,0000000" in older
    assert form not in older
    assert "Печь" in client.get(reverse("run-source", args=[old.pk]), {"source": "0002"}).text


def test_a_higher_app_puts_a_panel_on_the_run(ecologist, enterprise, regulator, client_of, monkeypatch):
    monkeypatch.setitem(panels._PANELS, "run", [])
    panels.panel("run", 1)(lambda request, run: f"<p>Том по расчёту {run.pk}</p>")
    run = stored_run(ecologist, enterprise, boiler_house(), issued=True)
    assert f"<p>Том по расчёту {run.pk}</p>" in client_of(regulator).get(run.get_absolute_url()).text


def test_queries_do_not_grow_with_the_sources(ecologist, enterprise, client_of):
    client = client_of(ecologist)

    def counts(size):
        sources = [stack(f"{n + 1:04d}", entered(1, "Котёл", 48 / size, 1)) for n in range(size)]
        run, found = stored_run(ecologist, enterprise, boiler_house(sources=sources)), {}
        for page in [*PAGES, "source", "sheet"]:
            parsed_part.cache_clear()
            query = {} if page in PAGES else {"source": "0001", "equipment": 1}
            with CaptureQueriesContext(connection) as queries:
                assert client.get(reverse(route_of(page, False), args=[run.pk]), query).status_code == 200
            found[page] = len(queries)
        return found

    assert counts(2) == counts(12)
