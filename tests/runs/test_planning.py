"""From the advice on a page, through a prefilled form, to the next run's norms."""

import re
from html import unescape

from django.urls import reverse

from apps.inventory.models import Measure, Source
from tests.runs.helpers import run_site
from tests.runs.sites import boiler_house, entered, stack, stored_run
from tests.web.forms import submit

ONE_STACK = [stack("0001", entered(1, "Котёл", 48, 14))]


def follow(client, site, page, pattern, **typed):
    """Saves the form behind the first link of the page that matches."""
    text = client.get(reverse(f"site-{page}", args=[site.pk])).text
    return submit(client, unescape(re.search(f'href="([^"]*{pattern}[^"]*)"', text)[1]), typed)


def test_a_planned_cut_makes_the_air_hold(ecologist, enterprise, client_of):
    site = stored_run(ecologist, enterprise, boiler_house(sources=ONE_STACK)).site
    client = client_of(ecologist)
    assert follow(client, site, "norms-cuts", "kind=rate").status_code == 200  # the year is never assumed
    saved = follow(client, site, "norms-cuts", "kind=rate", year="2030")
    assert "результаты устарели" in client.get(saved.url).text
    norms = run_site(ecologist, site).norms
    assert (norms.verdict, norms.sources[0].attained_year) == ("plan_holds", 2030)


def test_an_advised_height_makes_the_air_hold(ecologist, enterprise, client_of):
    site = stored_run(ecologist, enterprise, boiler_house(sources=ONE_STACK)).site
    follow(client_of(ecologist), site, "norms-cuts", "kind=height", year="2028")
    assert Measure.objects.get().height_m > 35
    norms = run_site(ecologist, site).norms
    assert (norms.verdict, norms.sources[0].permissible.g_s) == ("plan_holds", 48)


def test_the_other_decisions_reach_the_norms(ecologist, enterprise, client_of):
    site = stored_run(ecologist, enterprise, boiler_house(sources=ONE_STACK)).site
    client, source = client_of(ecologist), Source.objects.get().pk
    follow(client, site, "norms-cuts", "cut-rules/add", floor_g_s="45,5")
    follow(client, site, "norms-nmu", r"nmu-measures/add/\?", name="Нагрузка", source=source, percent="25")
    norms = run_site(ecologist, site).norms
    assert [obstacle.cause for obstacle in norms.obstacles] == ["floors"]
    assert norms.nmu[0].rows[0].changes[0].after_g_s == 36
    follow(client, site, "norms-substances", "normed-choices/add")
    assert not run_site(ecologist, site).norms.substances[0].normed
    submit(client, site.normed_choices.get().get_absolute_url())
    assert not site.normed_choices.get().normed


def test_a_measure_cannot_name_a_source_of_another_site(ecologist, enterprise, source, client_of):
    site = stored_run(ecologist, enterprise, boiler_house(sources=ONE_STACK)).site
    refused = follow(client_of(ecologist), site, "norms-cuts", "kind=rate", year="2030", source=source.pk)
    assert list(refused.context["form"].errors) == ["source"]
    assert not Measure.objects.exists()
