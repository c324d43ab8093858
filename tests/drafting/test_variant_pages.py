"""A variant stays apart from all that is real, and is compared with its site."""

import datetime

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.accounts.gate import visible
from apps.accounts.models import Token
from apps.agenda.sites import workplaces
from apps.common.errors import InputError
from apps.drafting import comparison
from apps.drafting.services import create_variant, run_both
from apps.filings.models import FeePayment
from apps.inventory.models import Site
from apps.reporting.models import Permit
from apps.reporting.services import create_period
from apps.reporting.summaries import site_summaries
from apps.review.services import start_issue
from tests.jobs.helpers import run_jobs

pytestmark = pytest.mark.slow
NAME = "Четвёртый агрегат"


@pytest.fixture
def variant(ecologist, site, boiler):
    grid = {"grid_x_min_m": -200, "grid_y_min_m": -200, "grid_step_m": 50, "grid_columns": 9, "grid_rows": 9}
    Site.objects.update(**grid)
    return create_variant(ecologist, site, NAME)


@pytest.fixture
def api(client, ecologist):
    headers = {"Authorization": f"Token {Token.issue(ecologist)}"}

    def ask(method, path, body=None):
        options = {} if method == "get" else {"content_type": "application/json"}
        return getattr(client, method)(f"/api/v1/{path}", body, headers=headers, **options)

    return ask


def test_it_is_in_no_list_or_sum(variant, site, ecologist, regulator, client_of, api):
    enterprise = site.enterprise
    assert list(workplaces(ecologist)) == [site]
    assert [one for one, _ in site_summaries(ecologist, enterprise, 2026)] == [site]
    assert not visible(regulator, Site).exists()
    for url in (reverse("home"), enterprise.get_absolute_url()):
        page = client_of(ecologist).get(url).text
        assert site.name in page
        assert NAME not in page
    assert [row["id"] for row in api("get", "sites/").json()["results"]] == [site.pk]
    assert api("get", f"equipment/?enterprise={enterprise.pk}").json()["count"] == 1
    assert [row["id"] for row in api("get", f"sites/?variant_of={site.pk}").json()["results"]] == [variant.pk]
    assert api("get", f"equipment/?site={variant.pk}").json()["count"] == 1


def test_it_issues_and_reports_nothing(variant, ecologist, client_of, api):
    day = datetime.date(2026, 1, 1)
    for attempt in (
        lambda: start_issue(ecologist, variant),
        lambda: create_period(ecologist, variant, 2026, 1),
        lambda: writes.save(ecologist, Permit(site=variant, start=day, end=day)),
        lambda: writes.create_many(ecologist, [FeePayment(site=variant, year=2026, rub=1)]),
    ):
        with pytest.raises(InputError, match="это вариант"):
            attempt()
    for route in ("site-reporting", "site-issues", "site-declaration", "site-calendar", "permit-list"):
        answer = client_of(ecologist).get(reverse(route, args=[variant.pk]), follow=True)
        assert answer.redirect_chain == [(variant.get_absolute_url(), 302)]
        assert "Сначала примените вариант" in answer.text
    assert "это вариант" in api("get", f"sites/{variant.pk}/actuals/").json()["detail"]


def test_a_name_must_be_new_and_a_variant_has_no_variants(variant, site, ecologist):
    for of, name, cause in ((site, NAME, "уже называется"), (variant, "Ещё", "не от другого варианта")):
        with pytest.raises(InputError, match=cause):
            create_variant(ecologist, of, name)


def test_it_is_thrown_away_and_the_site_stays(variant, site, ecologist, client_of):
    answer = client_of(ecologist).post(reverse("variant-discard", args=[variant.pk]))
    assert answer.url == reverse("site-variants", args=[site.pk])
    assert (Site.objects.get(), site.sources.get().equipment.count()) == (site, 1)
    client_of(ecologist).post(reverse("variant-discard", args=[site.pk]))
    assert Site.objects.get() == site


def test_a_second_boiler_doubles_emissions_and_shares_and_a_stale_run_is_not_compared(variant, ecologist):
    twin = variant.sources.get().equipment.get()
    twin.count = 2
    writes.save(ecologist, twin)
    assert len(run_both(ecologist, variant)) == 2
    run_jobs()
    assert run_both(ecologist, variant) == []
    tables = comparison.comparison_tables(variant, comparison.current_runs(variant))
    assert tables["inputs"].rows == [["Источник 0001, оборудование 1", "Количество", "1", "2"]]
    # The mouth is typed, so the concentration is proportional to the emission.
    for name in ("emissions", "shares"):
        row = next(row for row in tables[name].rows if any(str(cell).startswith("0301") for cell in row[:2]))
        assert (row[3], row[5]) == pytest.approx((2 * row[2], 2 * row[4]), rel=1e-3)
    assert tables["norms"].rows
    variant.terrain = 2
    writes.save(ecologist, variant)
    assert comparison.current_runs(variant) is None


def test_a_clash_is_settled_on_the_page(variant, site, ecologist, client_of):
    for where, height in ((site, 12), (variant, 30)):
        source = where.sources.get()
        source.height_m = height
        writes.save(ecologist, source)
    client, url = client_of(ecologist), reverse("variant-apply", args=[variant.pk])
    found = client.get(url).context["found"]
    sent = {"fingerprint": found.fingerprint}
    assert "Вариант не применён" in client.post(url, sent).text
    assert (
        client.post(url, {**sent, f"choice-{found.clashes[0].key}": "variant"}).url == site.get_absolute_url()
    )
    assert site.sources.get().height_m == 30


def test_a_program_makes_edits_and_applies_one(site, source, api):
    pk = api("post", f"sites/{site.pk}/variants/", {"name": NAME}).json()["site"]
    (twin,) = api("get", f"sources/?site={pk}").json()["results"]
    api("patch", f"sources/{twin['id']}/", {"height_m": 30})
    api("patch", f"sources/{source.pk}/", {"height_m": 12})
    compared = api("get", f"sites/{pk}/variant-comparison/").json()
    assert compared["tables"]["inputs"]["rows"][0]["cells"] == ["Источник 0001", "Высота, м", "12", "30"]
    assert compared["warnings"] == [comparison.NOT_COMPUTED]
    shown = api("get", f"sites/{pk}/variant-edits/").json()
    assert api("post", f"sites/{pk}/variant-apply/", {}).status_code == 400
    assert api("get", f"sites/{site.pk}/variant-edits/").status_code == 400
    body = {"fingerprint": shown["fingerprint"], "choices": {shown["edits"][0]["key"]: "variant"}}
    assert api("post", f"sites/{pk}/variant-apply/", body).json() == {"site": site.pk, "edits": 1}
    assert api("get", f"sources/{source.pk}/").json()["height_m"] == 30
