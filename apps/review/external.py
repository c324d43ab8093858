"""The external dispersion run that an issued version froze, as a regulator and the ecologist see it."""

from django.http import Http404, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from apps.common.errors import InputError
from apps.documents.scans import check_scan
from apps.external import wording
from apps.external.assignment import UNTESTED
from apps.external.comparing import ExternalCheck, current_checks
from apps.external.records import ExternalRecord
from apps.external.showing import alert_level, comparison_page
from apps.review import files
from apps.review.models import Issue
from apps.runs.labels import state_label
from apps.runs.models import Run
from apps.runs.result import State
from apps.web.gate import Request, for_regulators
from apps.web.pages import download, page
from apps.web.panels import panel


def frozen_checks(issue: Issue) -> dict[State, ExternalCheck]:
    stored = issue.extras.get("external")
    return current_checks(issue.run, ExternalRecord.model_validate(stored)) if stored else {}


def external_box(issue: Issue) -> str:
    """For the top of a version's page: what its dispersion rests on."""
    checks = frozen_checks(issue)
    context = {
        "issue": issue,
        "outcomes": [(key, alert_level(one), wording.outcome(issue.run, one)) for key, one in checks.items()],
        "refutations": list(wording.unforeseen(issue.run, checks)),
        "is_preliminary": "present" not in checks,
        "preliminary": wording.PRELIMINARY,
    }
    return render_to_string("external/issued_box.html", context)


@panel("run", 20)
def of_issued_run(request: Request, run: Run) -> str:
    issue = run.issues.first()
    return external_box(issue) if issue else ""


@for_regulators
@require_safe
def external_page(request: Request, issue: Issue) -> HttpResponse:
    checks = frozen_checks(issue)
    asked = request.GET.get("state") or next(iter(checks), "")
    check = next((one for state, one in checks.items() if state == asked), None)
    context = {"tab": "issues", "title": f"Внешний расчёт к версии {issue.number}", "issue": issue}
    if check is None:
        return page(request, "external/issued.html", context | {"preliminary": wording.PRELIMINARY})
    if name := request.GET.get("annex"):
        return _annex(issue, check, name)
    compared, tables = comparison_page(issue.run, check, request.GET)
    states = [(state, state_label(issue.run, state)) for state in checks]
    return page(
        request, "external/issued.html", context | compared | {"states": states, "untested": UNTESTED}, tables
    )


def _annex(issue: Issue, check: ExternalCheck, name: str) -> HttpResponse:
    annex = next((one for one in check.task.annexes if one.file == name), None)
    if annex is None or name not in issue.files:
        raise Http404
    try:
        data = files.content(issue.files[name])
        return download(data, annex.title, check_scan(data))
    except InputError:
        raise Http404 from None


def is_refuted(issue: Issue) -> bool:
    """Whether the external run found an exceedance that the version's own run lacks."""
    return any(wording.unforeseen(issue.run, frozen_checks(issue)))
