import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.jobs.models import Job
from tests.jobs.helpers import run_jobs


def test_the_panel_goes_from_button_to_progress_to_verdict_to_stale(
    site, source, boiler, ecologist, client_of
):
    client, front = client_of(ecologist), site.get_absolute_url()
    assert "ещё не рассчитан" in client.get(front).text
    waiting = client.post(reverse("site-run", args=[site.pk]), follow=True).text
    assert 'data-job-status="queued"' in waiting
    assert "Рассчитать" not in waiting
    [job] = run_jobs()
    assert job.result_url == site.runs.get().get_absolute_url()
    done = client.get(front).text
    assert "Нормативы качества воздуха соблюдаются" in done
    assert "устарели" not in done
    source.height_m = 11
    writes.save(ecologist, source)
    assert "устарели" in client.get(front).text


def test_a_failure_shows_its_cause_and_can_be_run_again(site, source, boiler, ecologist, client_of):
    client = client_of(ecologist)
    source.height_m = None
    source = writes.save(ecologist, source)
    client.post(reverse("site-run", args=[site.pk]))
    [job] = run_jobs()
    failed = client.get(site.get_absolute_url()).text
    assert "не задана высота" in failed
    assert reverse("job-retry", args=[job.pk]) in failed
    source.height_m = 10
    writes.save(ecologist, source)
    client.post(reverse("job-retry", args=[job.pk]))
    run_jobs()
    assert "не задана высота" not in client.get(site.get_absolute_url()).text


def test_presses_on_two_pages_make_one_job_that_returns_to_the_first(site, boiler, ecologist, client_of):
    client, back = client_of(ecologist), reverse("source-list", args=[site.pk])
    assert client.post(reverse("site-run", args=[site.pk]), {"back": back}).url == back
    client.post(reverse("site-run", args=[site.pk]))
    assert [job.result_url for job in run_jobs()] == [back]


@pytest.mark.parametrize("back", ["//example.invalid/", "/sites/0/", "/sites/{}/run/", "\0\n", "/logout/"])
def test_only_a_page_of_this_site_is_returned_to(site, ecologist, client_of, back):
    response = client_of(ecologist).post(reverse("site-run", args=[site.pk]), {"back": back.format(site.pk)})
    assert response.url == site.get_absolute_url()
    assert Job.objects.get().params == {}
