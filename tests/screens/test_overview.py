"""A site's overview, and the numbers of its runs."""

import datetime

from django.urls import reverse
from django.utils import timezone

from apps.accounts import writes
from apps.runs.models import Run
from tests.runs.helpers import run_site
from tests.runs.sites import SHARE_OF_1_G_S, boiler_house, stored_run


def attention(client, site):
    text = client.get(site.get_absolute_url()).text
    return text[text.index("Требует внимания") : text.index("</section>")]


def test_the_overview_leads_with_what_is_wrong_and_names_the_contributors(ecologist, enterprise, client_of):
    site, client = stored_run(ecologist, enterprise, boiler_house()).site, client_of(ecologist)
    first = attention(client, site)
    assert "Превышения при существующем положении: 0330" in first and "Внесите фоновые" in first
    assert "Климат задан" not in first and "устарел" not in first

    glance = client.get(reverse("site-glance", args=[site.pk]))
    [leader] = glance.context["leaders"]
    assert "<svg" in glance.text and leader["share"] == f"{48 * SHARE_OF_1_G_S:.2f}".replace(".", ",")
    assert [(number, round(percent)) for number, percent, _ in leader["sources"]] == [
        ("0001", 83),
        ("0002", 17),
    ]

    source = site.sources.get(number="0002")
    source.height_m = None
    writes.save(ecologist, source)
    later = attention(client, site)
    assert "Расчёт № 1 устарел" in later and source.get_absolute_url() in later


def test_runs_are_numbered_within_their_site(ecologist, enterprise, boiler):
    stored_run(ecologist, enterprise, boiler_house())
    site, names = boiler.source.site, []
    for count in (1, 2, 3):
        boiler.count = count
        boiler = writes.save(ecologist, boiler)
        run = run_site(ecologist, site)
        names.append(str(run))
        Run.objects.filter(site=site).exclude(pk=run.pk).delete()  # as old runs are dropped
    assert names == ["Расчёт № 1", "Расчёт № 2", "Расчёт № 3"]


def test_an_overdue_deadline_asks_for_attention(issued_site, client_of, monkeypatch):
    _, administrator, site = issued_site
    monkeypatch.setattr(timezone, "localdate", lambda *_: datetime.date(2027, 2, 1))
    client, url = client_of(administrator), reverse("site-pressing", args=[site.pk])
    assert url in client.get(site.get_absolute_url()).text
    assert "просрочено на" in client.get(url).text
