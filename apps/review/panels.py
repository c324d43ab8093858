"""Issued volumes on the pages of lower layers."""

from django.template.loader import render_to_string

from apps.accounts.gate import memberships, visible
from apps.accounts.models import Role
from apps.inventory.models import Site
from apps.review.external import is_refuted
from apps.review.models import Issue
from apps.runs.models import Run
from apps.web.gate import Request
from apps.web.panels import panel


@panel("home", 5)
def for_review(request: Request, _: None) -> str:
    """The latest version of each site that the user reviews, the worst exceedance first."""
    reviewed = memberships(request.user).filter(role=Role.REGULATOR).values("enterprise")
    if not reviewed.exists():
        return ""
    issues = visible(request.user, Issue).filter(site__enterprise__in=reviewed).defer("extras")
    newest = {
        one.site_id: one for one in issues.select_related("run", "outcome", "site__enterprise").reverse()
    }
    refuted = [one for one in newest.values() if is_refuted(one)]
    ordered = sorted(
        newest.values(), key=lambda one: (one not in refuted, -_worst(one), -one.issued_at.timestamp())
    )
    return render_to_string("review/home.html", {"issues": ordered, "refuted": refuted}, request)


@panel("site", 40)
def last_issue(request: Request, site: Site) -> str:
    issue = site.issues.select_related("outcome").defer("extras").first()
    return (
        render_to_string("review/versions.html", {"issues": [issue], "lead": "На согласование выпущен"})
        if issue
        else ""
    )


@panel("run", 10)
def issues_of_run(request: Request, run: Run) -> str:
    issues = list(run.issues.select_related("outcome").defer("extras"))
    return (
        render_to_string("review/versions.html", {"issues": issues, "lead": "По этому расчёту выпущен"})
        if issues
        else ""
    )


def _worst(issue: Issue) -> float:
    return max((one.share / one.allowed_share for one in issue.run.summary.exceedances), default=0)
