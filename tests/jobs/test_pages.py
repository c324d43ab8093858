from playwright.sync_api import expect

from apps.jobs.models import Job
from apps.jobs.services import start
from tests.conftest import sign_in
from tests.jobs.helpers import finish, run_jobs


def test_a_failed_job_shows_its_cause_as_text_and_runs_again(site, ecologist, client_of):
    job = start(ecologist, site, "test-refusing", cause="нет <высоты>")
    run_jobs()
    client = client_of(ecologist)
    assert "Источник 0001: нет &lt;высоты&gt;" in client.get(job.get_absolute_url()).text
    for _ in range(2):
        answer = client.post(f"/jobs/{job.pk}/retry/")
    again = Job.objects.get(status="queued")
    assert (answer.url, again.params) == (again.get_absolute_url(), job.params)


def test_a_waiting_job_shows_its_place(site, ecologist, client_of):
    *_, third = (start(ecologist, site, "test-quick", number=number) for number in range(3))
    assert "(место 3)" in client_of(ecologist).get(f"/jobs/{third.pk}/progress/").text


def test_a_file_is_offered_only_by_a_finished_job(site, ecologist, client_of):
    job, client = start(ecologist, site, "test-quick"), client_of(ecologist)
    url = f"/jobs/{job.pk}/file/"
    assert client.get(url).status_code == 404
    finish(job)
    assert url in client.get(job.get_absolute_url()).text
    assert (client.get(url).content, client.get(url)["Content-Type"]) == (b"whole", "application/pdf")


def test_a_job_is_hidden_from_all_but_the_staff(site, ecologist, regulator, neighbour, client_of):
    url = finish(start(ecologist, site, "test-quick")).get_absolute_url()
    for client in map(client_of, (regulator, neighbour)):
        assert {client.get(url + tail).status_code for tail in ("", "progress/", "file/")} == {404}
        assert {client.post(url + tail).status_code for tail in ("cancel/", "retry/")} == {404}


def test_the_bar_cancels_retries_and_goes_on_to_the_result(
    transactional_db, live_server, page, site, ecologist
):
    job = start(ecologist, site, "test-linked", url=site.get_absolute_url())
    sign_in(page, live_server.url, "ecologist")
    page.goto(live_server.url + job.get_absolute_url())
    page.get_by_text("Обработчик заданий пока не отвечает").wait_for()
    page.get_by_role("button", name="Отменить").click()
    page.get_by_role("button", name="Повторить").click()
    page.get_by_text("в очереди").wait_for()
    assert list(Job.objects.values_list("status", flat=True)) == ["queued", "cancelled"]
    Job.objects.filter(status="queued").update(status="done", result_url=site.get_absolute_url())
    expect(page).to_have_url(live_server.url + site.get_absolute_url(), timeout=60_000)
