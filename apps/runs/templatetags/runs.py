"""The status of a site's last run, and a run's menu and marks, for any page that includes them."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import NoReverseMatch, reverse

from apps.inventory.models import Site
from apps.jobs.models import Job, Status
from apps.jobs.services import latest
from apps.runs import labels
from apps.runs.freshness import is_superseded, stale_reasons, stale_sentence, warning_of
from apps.runs.links import MENU, Links, route_of
from apps.runs.marks import KINDS
from apps.runs.models import Run
from apps.runs.services import latest_run
from apps.web.panels import panels

register = template.Library()

_COLOURS = {"holds": "success", "plan_holds": "warning", "unjudged": "secondary"}
VERDICTS = {verdict: (_COLOURS.get(verdict, "danger"), text) for verdict, text in labels.VERDICTS.items()}
# The pages that each section's menu keeps under one label.
FOLDED_PAGES = {
    "results": ("Подробности", ["results-influence", "results-field", "results-inputs", "results-marks"]),
    "norms": ("Обоснование", ["norms-substances", "norms-years", "norms-plan"]),
}


@dataclass(frozen=True)
class RunStatus:
    run: Run | None
    stale: bool
    job: Job | None  # under way, or failed with no run made since
    warning: str = ""  # why it is stale


@register.simple_tag(takes_context=True)
def run_status(context: template.RequestContext, site: Site) -> RunStatus:
    run, job = latest_run(site), latest(context.request.user, site, "run")  # type: ignore[arg-type]
    warning = stale_sentence(stale_reasons(run)) if run else ""
    if job and not job.is_active:
        # A volume's job makes runs too, and so may have overtaken the failure.
        overtaken = run and not warning and run.created_at > job.created_at
        job = job if job.status == Status.FAILED and not overtaken else None
    return RunStatus(run, bool(warning), job, warning)


@register.inclusion_tag("runs/standing.html", takes_context=True)
def run_standing(context: template.Context, run: Run) -> dict[str, Any]:
    is_staff = bool(context["is_staff"])
    warning = warning_of(run, is_staff)
    superseded = bool(warning) and is_superseded(run)
    return {"run": run, "is_staff": is_staff, "warning": warning, "superseded": superseded}


@register.simple_tag(takes_context=True)
def run_panels(context: template.RequestContext, run: Run) -> list[Any]:
    """What higher layers add to a stored run's front page."""
    return list(panels(context.request, "run", run))  # type: ignore[arg-type]


@register.inclusion_tag("runs/verdict.html")
def verdict_badge(run: Run) -> dict[str, str]:
    colour, text = VERDICTS[run.summary.verdict]
    return {"colour": colour, "text": text}


@register.inclusion_tag("runs/mark_counts.html")
def mark_counts(run: Run, live: bool = False) -> dict[str, Any]:
    """How many values of each kind are marked, with links to their lists."""
    counts, links = Counter(mark.kind for mark in run.marks), Links(run, live)
    found = [(kind, label) for kind, label in KINDS.items() if counts[kind]]
    return {"marks": [(label, counts[kind], links.page("results-marks", kind=kind)) for kind, label in found]}


@register.inclusion_tag("runs/menu.html", takes_context=True)
def run_menu(context: template.Context, row: Run | Site, section: str = "") -> dict[str, Any]:
    """Every page of a stored run, or one section's pages for a site's latest run."""
    live = isinstance(row, Site)
    request, groups = context["request"], []

    def item(label: str, url: str) -> tuple[str, str, bool]:
        return label, url, url == request.path

    for key, (title, pages) in MENU.items():
        if not live or key == section:
            more_title, folded = FOLDED_PAGES[key]
            items = {page: item(pages[page], reverse(route_of(page, live), args=[row.pk])) for page in pages}
            usual = [items[page] for page in pages if page not in folded]
            if not live and key == "results":
                with suppress(NoReverseMatch):  # the maps belong to a higher layer
                    usual.insert(1, item("Карта", reverse("run-map", args=[row.pk])))
            groups.append(("" if live else title, usual, more_title, [items[page] for page in folded]))
    return {
        "groups": groups,
        "with_decisions": section == "norms",
        "here": context["here"],
        "request": request,
    }
