from pathlib import PurePosixPath

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import NoReverseMatch
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from apps.common.errors import InputError
from apps.jobs import services
from apps.jobs.models import Job, Status, Worker
from apps.web.gate import Request
from apps.web.pages import download, report


@require_safe
def job_page(request: Request, job: Job) -> HttpResponse:
    if job.status == Status.DONE and job.result_url:
        return redirect(job.result_url)
    subject = services.subject_of(job)
    try:
        back_url = subject.get_absolute_url() if subject else ""
    except NoReverseMatch:  # a row with no page of its own
        back_url = ""
    return render(request, "jobs/job.html", {"job": job, "back_url": back_url})


@require_safe
def progress(request: Request, job: Job) -> HttpResponse:
    """The fragment that htmx polls."""
    if job.status == Status.DONE and job.result_url:
        return HttpResponseClientRedirect(job.result_url)
    unserved = job.status == Status.QUEUED and not Worker.objects.serving(job.queue).exists()
    return render(request, "jobs/progress.html", {"job": job, "unserved": unserved})


@require_POST
def cancel(request: Request, job: Job) -> HttpResponse:
    services.cancel(request.user, job)
    return redirect("job-progress", job.pk) if "HX-Request" in request.headers else redirect(job)


@require_POST
def retry(request: Request, job: Job) -> HttpResponse:
    try:
        return redirect(services.retry(request.user, job))
    except InputError as error:
        report(request, error)
        return redirect(job)


@require_safe
def file(request: Request, job: Job) -> HttpResponse:
    name = job.file.name
    if job.status != Status.DONE or not name or not job.file.storage.exists(name):
        raise Http404
    with job.file.open("rb") as stored:
        return download(stored.read(), job.file_title or str(job), PurePosixPath(name).suffix[1:])
