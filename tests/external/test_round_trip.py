"""From the export to the issued version and the archive, by the pages and by the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.accounts import writes
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_issued, export_site, import_site
from apps.external.archive import external_of
from apps.review.changes import changed_since
from apps.review.external import frozen_checks
from apps.volumes.readiness import readiness
from tests.api.conftest import Api
from tests.external.helpers import HEAD, PROGRAM, UNITS, pasted, point_row, small_site, word_report
from tests.full_site import picture
from tests.review.helpers import issue_unprinted
from tests.runs.helpers import run_site
from tests.runs.sites import stored_run

pytestmark = pytest.mark.slow


@pytest.fixture
def site(ecologist, enterprise):
    return stored_run(ecologist, enterprise, small_site()).site


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


@pytest.fixture
def task(site, client):
    client.post(reverse("external-export", args=[site.pk]), {"state": "present"})
    return site.external_tasks.get()


def send_results(client, task, **fields):
    fields = {**PROGRAM, "with_background": "on", **fields}
    return client.post(reverse("externalresult-add", args=[task.pk]), fields, follow=True)


def set_height(user, site, height_m):
    source = site.sources.get()
    source.height_m = height_m
    writes.save(user, source)


def kinds(site):
    return {item.kind for item in readiness(site) if "external" in item.kind}


def test_results_go_stale_with_the_parameters_and_come_back_with_them(task, site, client, ecologist):
    assert kinds(site) == {"no_external"}
    report = word_report([["Вещество: 0330"], HEAD, UNITS, point_row("0,45")])
    shown = send_results(client, task, file=SimpleUploadedFile("отчёт.docx", report)).text
    assert "Расхождений более 5\xa0%: 1" in shown
    assert kinds(site) == {"external_partial", "external_differs", "external_annexes", "external_approval"}

    set_height(ecologist, site, 30)
    refused = client.post(reverse("external-export", args=[site.pk]), follow=True)
    assert "Сначала рассчитайте объект" in refused.text
    run_site(ecologist, site)
    assert kinds(site) == {"external_stale"}
    assert "Изменения после выгрузки: источники и выбросы" in client.get(task.get_absolute_url()).text
    assert "задание устарело" in send_results(client, task, text=pasted(point_row("0,37"))).text.lower()
    assert task.results.count() == 1

    set_height(ecologist, site, 35)
    run_site(ecologist, site)
    assert "external_differs" in kinds(site)


def test_a_refused_paste_stays_in_its_form(task, client):
    shown = send_results(client, task, text=pasted(point_row("0,3?"))).text
    assert "Ячейка E4" in shown
    assert "0,3?\t0,186" in shown
    assert not task.results.exists()


def test_an_issue_freezes_the_external_run_for_the_regulator_and_the_archive(
    task, site, client, client_of, ecologist, regulator, enterprise
):
    send_results(client, task, text=pasted(point_row("1,07")))
    annex = {"kind": "map", "file": SimpleUploadedFile("карта.png", picture())}
    client.post(reverse("externalannex-add", args=[task.pk]), annex)
    name, issue = task.annexes.get().file_name, issue_unprinted(ecologist, site)
    assert changed_since(issue) == []

    copy = import_site(ecologist, enterprise, checked(parse_archive(export_site(site).data))).site
    assert external_of(copy) == external_of(site)
    writes.delete(ecologist, task)
    assert changed_since(issue) == ["результаты УПРЗА"]
    single = import_site(ecologist, enterprise, checked(parse_archive(export_issued(issue).data))).site
    assert frozen_checks(single.issues.get())["present"].exceedances
    assert changed_since(single.issues.get()) == []

    reviewer, page = client_of(regulator), reverse("issue-external", args=[issue.pk])
    for url in (issue.get_absolute_url(), issue.run.get_absolute_url(), page):
        assert "соблюдение гигиенических нормативов не обосновано" in reviewer.get(url).text
    assert "превышение по внешнему расчёту" in reviewer.get(reverse("home")).text
    assert reviewer.get(page, {"annex": name}).content == picture()
    assert reviewer.get(copy.external_tasks.get().get_absolute_url()).status_code == 404
    rows = Api(regulator).read(f"issues/{issue.pk}/external/")["tables"]["present_pairs"]["rows"]
    assert rows[1]["cells"][4] == 1.07


def test_the_api_makes_the_same_round_trip(site, ecologist):
    api = Api(ecologist)
    task = api.add("external-tasks/", site=site.pk)
    assert api.add("external-tasks/", site=site.pk)["id"] == task["id"]
    path = f"external-tasks/{task['id']}"
    assert b"<IST_H>35</IST_H>" in api.ask("get", f"{path}/file/", {"extension": "xml"}).content
    table = pasted(point_row("0,45")).encode("cp1251")
    saved = api.send_file("external-results/", table, "точки.txt", externaltask=task["id"], **PROGRAM)
    assert (saved["with_background"], saved["readings"][0]["share"]) == (True, 0.45)
    annex = api.send_file("external-annexes/", picture(), "карта.png", externaltask=task["id"])
    assert api.ask("get", f"external-annexes/{annex['id']}/file/").content == picture()
    assert api.read(f"{path}/comparison/")["tables"]["pairs"]["rows"][1]["cells"][-1] == "более 5\xa0%"
    assert api.read(f"{path}/freshness/") == {"stale": False, "changes": []}
