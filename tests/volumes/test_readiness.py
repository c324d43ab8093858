import datetime

import pytest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape

from apps.accounts import writes
from apps.inventory.models import Background, Equipment, Measure, Source
from apps.reference import catalogue
from apps.reference.models import OwnSubstance
from apps.volumes.attaching import attach
from apps.volumes.checks.results import MENDED_AT
from apps.volumes.models import Attachment, VolumeText
from apps.volumes.readiness import MOST_OF_A_KIND, readiness
from apps.volumes.topics import TOPICS
from tests.conftest import example_inputs
from tests.full_site import picture
from tests.runs.helpers import run_site
from tests.runs.sites import HALVING, boiler_house, entered, stack, stored_run

pytestmark = pytest.mark.slow
SIDES = ("north", "north_east", "east", "south_east", "south", "south_west", "west", "north_west")
ROSE = {f"wind_{side}_percent": 12.5 for side in SIDES}
TODAY = timezone.localdate()


def change(user, row, **values):
    row.refresh_from_db()
    for name, value in values.items():
        setattr(row, name, value)
    return writes.save(user, row)


def add_unit(user, source, code):
    inputs = entered(1, "", 0.001, 0.01, code)["inputs"]
    return writes.save(user, Equipment(source=source, name="Бак", method="entered", inputs=inputs))


def defects(site):
    site.refresh_from_db()
    return [item for item in readiness(site) if item.level != "notice"]


@pytest.fixture
def ready(site, boiler, ecologist):
    """A site with nothing to return it for."""
    letter = {"background_letter": "Справка № 1", "background_valid_until": TODAY}
    change(ecologist, site, code="71-0172-000001-П", **letter, **ROSE)
    if not site.backgrounds.exists():
        writes.save(ecologist, Background(site=site, code="0337", mg_m3=0.1))
    for key in (key for key, topic in TOPICS.items() if topic.required):
        writes.save(ecologist, VolumeText(site=site, topic=key, text="Описание."))
    for subject in ("background", "growth", "releases"):
        attach(ecologist, Attachment(site=site, subject=subject, title="Письмо"), picture())
    assert defects(site) == []
    return site


@pytest.fixture
def only(client_of, ecologist):
    """only(site, kind) is the one item of that kind; the page links it, and its link opens."""

    def item_of(site, kind):
        site.refresh_from_db()
        (item,) = (item for item in readiness(site) if item.kind == kind)
        client = client_of(ecologist)
        link = f'<a href="{escape(item.url)}">{escape(item.text)}</a>'
        assert link in client.get(reverse("site-volume", args=[site.pk])).text
        assert client.get(item.url).status_code == 200
        return item

    return item_of


@pytest.mark.parametrize(
    ("values", "kind", "words"),
    [
        ({"height_m": None}, "no_height", "Источник 0001: не задана высота"),
        ({"x_m": None, "y_m": None}, "no_position", "Источник 0001: не заданы координаты"),
        # 5 m/s through a mouth of 0.3 m is 0.353 m³/s.
        ({"flow_m3_s": 2}, "flow_mismatch", "расход 2 м³/с, а по скорости и размеру устья выходит 0,353"),
    ],
)
def test_a_fault_of_a_source_leads_to_its_form(ready, source, ecologist, only, values, kind, words):
    change(ecologist, source, **values)
    item = only(ready, kind)
    assert defects(ready) == [item]
    assert words in item.text
    assert item.url == reverse("source-edit", args=[source.pk])


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ({"code": ""}, "no_code"),
        ({"background_letter": ""}, "no_letter"),
        ({"background_valid_until": TODAY - datetime.timedelta(1)}, "expired_letter"),
        ({"background_valid_until": None}, "undated_letter"),
        ({"standard": "ond-86"}, "cancelled_standard"),
        (dict.fromkeys(ROSE), "no_wind_rose"),
    ],
)
def test_a_fault_of_the_site_leads_to_its_form(ready, ecologist, only, values, kind):
    change(ecologist, ready, **values)
    assert only(ready, kind).url == reverse("site-edit", args=[ready.pk])
    assert {item.kind for item in defects(ready)} <= {kind}


def test_missing_papers_open_their_forms_filled_in(ready, ecologist, only):
    ready.volume_texts.filter(topic="growth").delete()
    ready.attachments.filter(subject="releases").delete()
    assert only(ready, "no_text").url == reverse("volumetext-add", args=[ready.pk]) + "?topic=growth"
    assert only(ready, "no_attachment").url.endswith("?subject=releases")
    blank = writes.save(ecologist, VolumeText(site=ready, topic="growth", text=" "))
    assert only(ready, "no_text").url == blank.get_absolute_url()


def test_an_empty_site_is_told_the_gravest_first(site, only, administrator, ecologist, client_of):
    assert readiness(site)[0] == only(site, "no_sources")
    assert only(site, "no_points").url == reverse("site-map", args=[site.pk])
    assert only(site, "no_run").level == "notice"
    details = f'href="{reverse("enterprise-edit", args=[site.enterprise_id])}">Не заполнены реквизиты'
    page = reverse("site-volume", args=[site.pk])
    assert [details in client_of(user).get(page).text for user in (administrator, ecologist)] == [True, False]


def test_many_faults_of_a_kind_are_cut_short(ready, ecologist):
    for number in range(2, 20):
        writes.save(ecologist, Source(site=ready, number=f"{number:04}", name="Свеча"))
    items = defects(ready)
    assert [item.kind for item in items] == ["no_emissions"] * (MOST_OF_A_KIND + 1)
    assert items[-1].url == reverse("source-list", args=[ready.pk])


def test_a_run_finds_what_substances_and_mouths_lack(ready, enterprise, ecologist, only):
    for code, limit in (("9901", None), ("9902", 0.5)):
        row = OwnSubstance(
            enterprise=enterprise, code=code, name="Новое", state="gas", one_time_mg_m3=limit, origin="Письмо"
        )
        writes.save(ecologist, row)
    vent = writes.save(ecologist, Source(site=ready, number="0002", name="Свеча", height_m=5, x_m=5, y_m=0))
    for code in ("9901", "9902"):
        add_unit(ecologist, vent, code)
    run_site(ecologist, ready)
    assert only(ready, "no_limit").text == "Вещество 9901 Новое: нет ни ПДК, ни ОБУВ."
    assert only(ready, "no_limit").url == reverse("substances", args=[enterprise.pk])
    assert "9902" in only(ready, "no_class").text
    assert only(ready, "no_gas").url == reverse("source-edit", args=[vent.pk])
    change(ecologist, vent, height_m=6)
    assert only(ready, "stale_run").url == reverse("site-results", args=[ready.pk])


def test_an_exceedance_needs_a_plan_that_is_enough(enterprise, ecologist, only):
    site = stored_run(ecologist, enterprise, boiler_house()).site
    item = only(site, "no_plan")
    assert item.text == "Допустимый уровень превышен (0330), а нет плана снижения выбросов."
    assert item.url == reverse("measure-add", args=[site.pk])
    item = only(site, "nmu_short")
    assert "по веществу 0330" in item.text
    assert item.url == f"/sites/{site.pk}/norms/nmu/"
    planned = {**HALVING, "source": site.sources.get(number="0001"), "percent": 10}
    measure = writes.save(ecologist, Measure(site=site, **planned))
    run_site(ecologist, site)
    assert only(site, "plan_short").level == "defect"
    change(ecologist, measure, percent=50)
    run_site(ecologist, site)
    assert not {"no_plan", "plan_short"} & {item.kind for item in defects(site)}


@pytest.mark.parametrize(
    ("changes", "kind"),
    [({"points": []}, "unjudged"), ({"backgrounds": [{"code": "0330", "mg_m3": 0.6}]}, "obstacle")],
)
def test_norms_that_cannot_be_set_are_defects(enterprise, ecologist, only, changes, kind):
    assert only(stored_run(ecologist, enterprise, boiler_house(**changes)).site, kind).level == "defect"


def test_a_site_on_the_old_rules_is_offered_each_new_one(ready, ecologist, only, client_of):
    rules = {"minor_background": "zero", "daily_only": "annual", "strategy": "practical"}
    form = client_of(ecologist).get(reverse("site-edit", args=[ready.pk])).text
    for field in (*rules, "minor_groups", "dominant_groups"):
        item = only(ready, f"offer_{field}")
        assert item.level == "notice"
        assert f'id="{item.url.partition("#")[2]}"' in form
    change(ecologist, ready, **rules)
    assert [item.kind for item in readiness(ready) if item.kind.startswith("offer")] == []


def test_a_run_tells_of_a_sonic_jet_a_missing_substance_and_old_limits(enterprise, ecologist, only):
    old = next(one.code for one in catalogue.substances().values() if one.superseded_limits)
    furnace = {"number": 1, "name": "Топка", **example_inputs("large-furnace")}
    sources = [stack("0001", entered(1, "Свеча", 1e-6, 1e-6, old), speed_m_s=700), stack("0002", furnace)]
    site = stored_run(ecologist, enterprise, boiler_house(sources=sources)).site
    vent, boiler = site.sources.all()
    assert only(site, "offer_jet").url == reverse("source-edit", args=[vent.pk]) + "#id_jet"
    missing = only(site, "missing_substance")
    assert (missing.level, missing.url) == ("defect", boiler.equipment.get().get_absolute_url())
    assert "0703" in missing.text
    limits = only(site, "superseded_limits")
    assert "среднесуточную и среднегодовую" in limits.text and limits.url.endswith(f"?q={old}")


def test_a_site_without_any_background_is_told_so(ready, ecologist, only):
    for row in ready.backgrounds.all():
        writes.delete(ecologist, row)
    item = only(ready, "no_background")
    assert (item.level, item.url) == ("defect", reverse("background-list", args=[ready.pk]))


@pytest.mark.parametrize(
    ("x_m", "level"), [(2_000_000, "blocking"), (-2_000_000, "blocking"), (40_000, "notice")]
)
def test_a_source_far_from_the_rest_is_named(ready, ecologist, only, x_m, level):
    assert "far_source" not in {item.kind for item in readiness(ready)}
    far = writes.save(ecologist, Source(site=ready, number="0002", name="Свеча", height_m=5, x_m=x_m, y_m=0))
    add_unit(ecologist, far, "0410")
    item = only(ready, "far_source")
    assert item.level == level and item.text.startswith("Источник 0002: стоит в ")
    assert item.url == reverse("source-edit", args=[far.pk])


def test_a_remark_of_the_dispersion_leads_to_the_page_that_mends_it(enterprise, ecologist):
    background = [{"code": "0337", "mg_m3": 0.1}]
    run = stored_run(ecologist, enterprise, boiler_house(backgrounds=background))
    urls = {item.text: item.url for item in readiness(run.site) if item.kind == "dispersion"}
    (url,) = (url for text, url in urls.items() if "а фон не задан" in text)
    assert url == reverse("background-list", args=[run.site_id])
    assert reverse("site-results", args=[run.site_id]) not in urls.values()
    assert all(reverse(route, args=[run.site_id]) for route in MENDED_AT.values())
