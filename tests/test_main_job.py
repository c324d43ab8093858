"""The main job on the demo, with nothing replaced: Chromium, the web server, Celery workers and the PDF."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.conftest import sign_in
from tests.installation import PATIENCE_SECONDS, Installation, wait_for

pytestmark = pytest.mark.process
SITE = "Пункт газорегуляторный блочный (ПГБ)"
GAS_FIELD = "Газовый промысел «Условный»"
STATION = "Компрессорная станция «Условная»"
STACK = {"height_m": "12", "diameter_m": "0,25", "x_m": "4", "y_m": "-3"}
# The worked example's boiler emits 0.000783 g/s and 0.019149 t of CO; this one burns ten times its gas.
FUEL = {
    "gas_m3_h": "8,5",
    "gas_thousand_m3_year": "57,732",
    "heat_mj_m3": "7922 ккал/м³",
    "hours_year": "6792",
}
CO = [0.00783, 0.19149]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("demo")) as installation:
        installation.migrated().start("demo", workers=2, volumes=True)
        token = installation.token("ecologist")

        def jobs():
            found = installation.get("/api/v1/jobs/", token).json()["results"]
            return {job["subject_id"]: job for job in found}

        sites = {
            site["name"]: site["id"] for site in installation.get("/api/v1/sites/", token).json()["results"]
        }
        assert jobs().keys() == set(sites.values())  # the demo issues a volume for each of its sites
        # The station has tests of its own, and a third volume would only make these wait.
        cancel = f"/api/v1/jobs/{jobs()[sites[STATION]]['id']}/cancel/"
        assert installation.request("POST", cancel, token=token).status == 200

        def statuses():
            return [jobs()[sites[name]]["status"] for name in (SITE, GAS_FIELD)]

        wait_for(lambda: not {"queued", "running"} & set(statuses()), installation.log, seconds=900, pause=1)
        assert statuses() == ["done", "done"], installation.log()
        yield installation


def click(page, role, name):
    page.get_by_role(role, name=name, exact=True).first.click()


def test_a_boiler_typed_in_the_browser_gets_its_norm_in_the_pdf(demo, page):
    sign_in(page, demo.url, "ecologist", demo.passwords["ecologist"])
    page.get_by_role("link", name=SITE).first.click()
    click(page, "link", "Источники")
    click(page, "link", "Добавить источник")
    for name, value in {"number": "0077", "name": "Труба новой котельной", **STACK}.items():
        page.fill(f"[name={name}]", value)
    click(page, "button", "Сохранить")

    click(page, "link", "Добавить оборудование")
    page.fill("#method-search", "котёл")
    page.locator("a[href$='/add/boiler/']").click()
    page.click("#fill-example")
    expect(page.locator("[name='in.gas_m3_h']")).not_to_have_value("", timeout=60_000)
    page.fill("[name=name]", "Новый котёл")
    for name, value in FUEL.items():
        page.fill(f"[name='in.{name}']", value)
    page.locator("#preview", has_text="0,0078").wait_for(timeout=60_000)
    click(page, "button", "Сохранить")

    click(page, "link", "Обзор")
    click(page, "button", "Рассчитать")
    page.wait_for_url("**/runs/*/", timeout=PATIENCE_SECONDS * 1000)
    click(page, "link", "Том")
    click(page, "button", "Напечатать PDF")
    ready = page.get_by_role("link", name="Скачать PDF")
    ready.wait_for(timeout=PATIENCE_SECONDS * 1000)
    with page.expect_download() as download:
        ready.click()

    text = subprocess.check_output(["pdftotext", "-layout", download.value.path(), "-"], encoding="utf-8")
    assert "Новый котёл" in text
    norms = text[text.index("по конкретным стационарным источникам") :]
    row = re.search(r"\b0077 .*", norms[norms.index("0337 ") :])[0]
    figures = [float(figure.replace(",", ".")) for figure in re.findall(r"\d+,\d+", row)]
    assert figures == pytest.approx(CO * 8, rel=0.01)  # now, and in each of seven years
    assert row.count("ПДВ") == 8


def test_the_regulator_has_nothing_to_edit_and_a_forged_post_is_refused(demo, page):
    token = demo.token("ecologist")
    [site] = [one for one in demo.get("/api/v1/sites/", token).json()["results"] if one["name"] == SITE]
    sources = f"/api/v1/sources/?site={site['id']}"
    before = demo.get(sources, token).json()["results"]

    sign_in(page, demo.url, "regulator", demo.passwords["regulator"])
    issues = demo.get("/api/v1/issues/", demo.token("regulator")).json()["results"]
    assert len({issue["site"] for issue in issues}) == 2
    assert SITE in page.inner_text("main")
    for path in ("/", f"/sites/{site['id']}/", *(f"/issues/{issue['id']}/" for issue in issues)):
        assert page.goto(demo.url + path).status == 200
        editing = "main form[method=post], main a[href$='/edit/'], main a[href$='/add/']"
        assert page.locator(editing).count() == 0

    [csrf] = [cookie["value"] for cookie in page.context.cookies() if "csrf" in cookie["name"]]
    form = {"csrfmiddlewaretoken": csrf, "number": "0078", "name": "Подлог", **STACK}
    for path in (f"/sites/{site['id']}/sources/add/", f"/sources/{before[0]['id']}/edit/"):
        answer = page.request.post(demo.url + path, form=form, max_redirects=0)
        assert answer.status in (403, 404)
    assert page.request.post(f"{demo.url}/logout/", form=form, max_redirects=0).status == 302  # a good token
    assert demo.get(sources, token).json()["results"] == before


def test_the_gas_field_needs_a_temporary_norm_for_no2(demo):
    token = demo.token("regulator")
    [site] = [one for one in demo.get("/api/v1/sites/", token).json()["results"] if one["name"] == GAS_FIELD]
    [issue] = demo.get(f"/api/v1/issues/?site={site['id']}", token).json()["results"]
    norms = demo.get(f"/api/v1/runs/{issue['run']}/norms/", token).json()
    [no2] = [one for one in norms["substances"] if one["code"] == "0301"]
    assert (no2["years"][0]["temporary"], no2["years"][-1]["temporary"]) == (True, False)
