"""Two people at once, a corrected permit, and what a regulator is told."""

import datetime

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.accounts.gate import visible
from apps.inventory.models import Site
from apps.jobs.models import Job
from apps.jobs.services import retry, start
from apps.review import tasks
from apps.volumes.attaching import attach
from apps.volumes.models import Attachment, VolumeText
from tests.full_site import picture
from tests.jobs.helpers import finish, run_jobs
from tests.reporting.sites import emitter, norm, period, permit, snapshot_of, stored_site
from tests.review.helpers import issue_unprinted, without_printing
from tests.review.test_issuing import APPROVAL, add_generator
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow


def test_the_second_of_two_who_issue_at_once_is_told_and_one_version_comes_out(
    site, boiler, ecologist, administrator, client_of
):
    url, second = reverse("site-issues", args=[site.pk]), client_of(administrator)
    form = {**fields_of(second.get(url)), "note": "Вторая"}
    submit(client_of(ecologist), url, {"note": "Первая"})
    told = second.post(url, form, follow=True).text
    assert "уже выпускает ecologist" in told and "«Вторая»" in told
    with without_printing():
        assert [job.status for job in run_jobs()] == ["done"]
    late = second.post(url, form)
    assert "версия 1 уже выпущена" in late.text and fields_of(late)["number"] == "2"
    assert (site.issues.get().note, Job.objects.count()) == ("Первая", 1)


def test_a_job_that_is_overtaken_or_repeated_leads_to_the_version(
    site, boiler, ecologist, client_of, monkeypatch
):
    keep = tasks.keep_files

    def overtaken(printed, extras):
        monkeypatch.undo()
        finish(start(ecologist, site, "issue", number=1, note="Быстрая"))
        return keep(printed, extras)

    monkeypatch.setattr(tasks, "keep_files", overtaken)
    with without_printing():
        slow = finish(start(ecologist, site, "issue", number=1, note="Медленная"))
    issue = site.issues.get()
    assert (issue.note, slow.result) == ("Быстрая", {"issue": issue.pk, "already_issued": True})
    slow.status = "failed"
    again = finish(retry(ecologist, slow))
    assert "ваше ничего не выпустило" in client_of(ecologist).get(again.result_url).text


def test_saving_an_outcome_again_leaves_a_corrected_or_deleted_permit_alone(
    site, boiler, ecologist, client_of
):
    client, url = client_of(ecologist), reverse("issue-outcome", args=[issue_unprinted(ecologist, site).pk])
    submit(client, url, APPROVAL)
    row = site.permits.get()
    row.number, row.start = "71-В", datetime.date(2027, 4, 1)
    writes.save(ecologist, row)
    assert submit(client, url, {"remarks": "Без замечаний"}).status_code == 302
    assert "№ 71-В уже учтено" in submit(client, url, {"permit_number": "18-В"}).text
    assert submit(client, url, {"permit_number": "71-В", "permit_start": "2027-04-01"}).status_code == 302
    assert list(site.permits.values_list("number", "start")) == [("71-В", datetime.date(2027, 4, 1))]
    writes.delete(ecologist, row)
    submit(client, url, {"remarks": "Разрешение отозвано"})
    assert not site.permits.exists()


def test_a_regulator_knows_only_of_sites_with_something_final(enterprise, ecologist, regulator, client_of):
    def plant(name, *periods):
        snapshot = snapshot_of({"0001": [emitter(1, "0301")]}, name=name)
        return stored_site(
            ecologist, enterprise, snapshot, *periods, permits=[permit(norm("0001", "0301", 1))]
        )

    tonnes = {"0001": {"0301": 1}}
    draft = plant("Замысел", period(1, tonnes))
    final = plant("Действующая", period(1, tonnes, closed=True), period(2, tonnes, closed=True))
    assert list(visible(regulator, Site)) == [final]
    client = client_of(regulator)
    for url in ("/", enterprise.get_absolute_url(), reverse("enterprise-reporting", args=[enterprise.pk])):
        assert "Замысел" not in client.get(url, follow=True).text
    for route in ("site", "site-issues", "site-reporting"):
        assert client.get(reverse(route, args=[draft.pk])).status_code == 404
    assert client.get(draft.permits.get().get_absolute_url()).status_code == 404


def test_a_regulator_reads_versions_plain_numbers_and_the_changed_text(
    site, boiler, ecologist, regulator, client_of
):
    text = writes.save(ecologist, VolumeText(site=site, topic="general", text="Котельная.\nТопят зимой."))
    generator = add_generator(ecologist, site, 0.00005)
    issue_unprinted(ecologist, site)
    text.text = "Котельная.\r\nТопят весь год."
    generator.inputs["emissions"][0]["g_s"] = 0.0000125
    for row in (text, generator):
        writes.save(ecologist, row)
    attach(ecologist, Attachment(site=site, title="Письмо"), picture())
    second, client = issue_unprinted(ecologist, site), client_of(regulator)
    compared = client.get(reverse("issue-comparison", args=[second.pk]))
    assert "e-05" not in compared.text
    assert all(number in compared.text for number in ("0,00005", "0,0000125"))
    assert list(compared.context["tables"]["texts"].table.rows) == [
        ["Текст «Деятельность предприятия»", "Топят зимой.", "Топят весь год."],
        ["Документ «Письмо»", "нет", "есть"],
    ]
    for route in ("run", "run-norms", "run-map", "run-results-marks"):
        shown = client.get(reverse(route, args=[second.run_id])).text.lower()
        assert "том, версия 2" in shown and "расчёт №" not in shown, route
