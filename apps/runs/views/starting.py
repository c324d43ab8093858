"""The run button, and the panel that holds it on the site's front page."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import Resolver404, resolve, reverse
from django.views.decorators.http import require_POST

from apps.common.text import short_list
from apps.inventory.models import Site
from apps.runs.services import is_stale, latest_run, start_run
from apps.web.gate import Request
from apps.web.panels import panel


@require_POST
def start(request: Request, site: Site) -> HttpResponse:
    """`back` is the path of the page that shows the progress and is opened again when the run is done."""
    back = _page_of(site, request.POST.get("back", ""))
    start_run(request.user, site, back)
    return redirect(back or site.get_absolute_url())


def _page_of(site: Site, path: str) -> str:
    try:
        match = resolve(path)
    except Resolver404:
        return ""
    is_page = match.kwargs == {"site": site.pk} and match.func is not start
    return reverse(match.view_name, args=[site.pk]) if is_page else ""


@panel("site", 10)
def run_panel(request: Request, site: Site) -> str:
    return render_to_string("runs/status.html", {"full": True}, request)


@panel("attention", 10)
def run_attention(request: Request, site: Site) -> str:
    if (run := latest_run(site)) is None:
        return ""
    codes = short_list(dict.fromkeys(one.code for one in run.summary.exceedances), 6)
    context = {"run": run, "is_stale": is_stale(run), "codes": codes}
    return render_to_string("runs/attention.html", context).strip()
