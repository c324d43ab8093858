"""The pages of issued volumes. A regulator sees all of them, and none of their controls."""

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from apps.accounts.gate import visible
from apps.accounts.models.owned import STAFF
from apps.common.errors import InputError
from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.models import Site
from apps.jobs.models import Status
from apps.jobs.services import latest
from apps.reference.confirming import confirmations_table
from apps.review.changes import changed_since
from apps.review.comparing import compare_issues
from apps.review.external import external_box, is_refuted
from apps.review.models import NOTE_LENGTH, Issue, Outcome
from apps.review.services import formats_of, issued_file, next_number, record_outcome, start_issue
from apps.volumes.extras import VolumeExtras
from apps.volumes.readiness import readiness
from apps.web.editing import Clash, submit
from apps.web.forms import PlainForm, posted_data, row_form
from apps.web.gate import Request, for_regulators
from apps.web.pages import download, page, report

TAB = {"tab": "issues"}
OutcomeForm = row_form(
    Outcome,
    [("", ["kind", "decided_on", "remarks"]), ("Разрешение, если том согласован", Outcome.PERMIT_FIELDS)],
)


class IssueForm(PlainForm):
    note = forms.CharField(
        label="Пояснение к версии",
        help_text="Необязательно. Его увидит инспектор: например, какие замечания учтены.",
        max_length=NOTE_LENGTH,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )
    number = forms.IntegerField(required=False, widget=forms.HiddenInput)  # of the version that was offered


@for_regulators
def issue_list(request: Request, site: Site) -> HttpResponse:
    number = next_number(site)
    form = IssueForm(posted_data(request), initial={"number": number})
    if form.is_valid():
        note, offered = form.cleaned_data["note"], form.cleaned_data["number"]
        if offered in (None, number):
            _start(request, site, note)
            return redirect("site-issues", site.pk)
        messages.warning(
            request,
            f"Пока страница была открыта, версия {offered} уже выпущена. Проверьте, нужна ли ещё одна.",
        )
        form = IssueForm(initial={"number": number, "note": note})
    issues = list(_issues_of(request, site))
    context = {**TAB, "title": "Выпущенные тома", "form": form, "number": number}
    if request.role in STAFF:
        job = latest(request.user, site, "issue")
        context["job"] = job if job and job.status != Status.DONE else None
        context["changed"] = changed_since(issues[0]) if issues else []
        remarks = readiness(site)
        context["blocking"] = [item for item in remarks if item.level == "blocking"]
        context["defects"] = sum(item.level == "defect" for item in remarks)
    return page(request, "review/issues.html", context, {"issues": _table(issues)})


def _start(request: Request, site: Site, note: str) -> None:
    job = start_issue(request.user, site, note)
    if job.user_id != request.user.pk or job.params["note"] != note:
        lost = f" Ваше пояснение в неё не войдёт: «{note}»." if note and job.params["note"] != note else ""
        messages.warning(request, f"Эту версию уже выпускает {job.user or 'другой пользователь'}.{lost}")


@for_regulators
def issue_page(request: Request, issue: Issue) -> HttpResponse:
    context = {
        **TAB,
        "title": str(issue),
        "issue": issue,
        "formats": formats_of(issue),
        "external": external_box(issue),
        "is_refuted": is_refuted(issue),
        "already_issued": "already_issued" in request.GET,
        "others": _issues_of(request, issue.site).exclude(pk=issue.pk),
    }
    confirmed = confirmations_table(VolumeExtras.model_validate(issue.extras).confirmations)
    return page(request, "review/issue.html", context, {"confirmed": confirmed})


@for_regulators
def issue_file(request: Request, issue: Issue) -> HttpResponse:
    extension = request.GET.get("format", "pdf")
    if extension not in formats_of(issue):
        raise Http404
    try:
        return download(issued_file(issue, extension), f"{issue} {issue.site}", extension)
    except InputError as error:
        report(request, error)
        return redirect(issue)


@for_regulators
def comparison(request: Request, issue: Issue) -> HttpResponse:
    """With the version numbered `with`; by default, with the one before."""
    others = {str(one.number): one for one in _issues_of(request, issue.site).exclude(pk=issue.pk)}
    other = others.get(request.GET.get("with", str(issue.number - 1)))
    if other is None:
        raise Http404
    old, new = sorted([issue, other], key=lambda one: one.number)
    context = {**TAB, "title": f"Сравнение версий {old.number} и {new.number}", "old": old, "new": new}
    return page(request, "review/comparison.html", context, compare_issues(old, new))


def edit_outcome(request: Request, issue: Issue) -> HttpResponse:
    row = Outcome.objects.filter(issue=issue).first() or Outcome(issue=issue, decided_on=timezone.localdate())
    form = OutcomeForm(posted_data(request), instance=row)
    saved = submit(request.user, form, record_outcome)
    if isinstance(saved, Outcome):
        messages.success(request, f"Сохранено. {saved}.")
        return redirect(issue)
    if isinstance(saved, Clash):
        form = OutcomeForm(instance=saved.merged)
    context = {**TAB, "title": f"Итог рассмотрения версии {issue.number}", "form": form, "clash": saved}
    context["back_url"] = issue.get_absolute_url()
    return render(request, "web/edit.html", context, status=409 if saved else 200)


@for_regulators
def outcome_page(request: Request, outcome: Outcome) -> HttpResponse:
    return redirect(outcome.issue)


def _issues_of(request: Request, site: Site) -> QuerySet[Issue]:
    return visible(request.user, Issue).filter(site=site).select_related("run", "outcome").defer("extras")


def _table(issues: list[Issue]) -> Table:
    columns = [Column(title) for title in ("Версия", "Выпущен", "Кто выпустил", "Состояние")]
    columns += [
        Column("Превышений", format="integer"),
        Column("Выброс, т/год", format="t_year"),
        Column("Пояснение", 3),
    ]
    rows: list[Row] = [
        [
            Cell(f"Версия {issue.number}", href=issue.get_absolute_url()),
            f"{timezone.localtime(issue.issued_at):%d.%m.%Y %H:%M}",
            issue.author,
            issue.status,
            len(issue.run.summary.exceedances),
            issue.run.summary.t_year,
            issue.note,
        ]
        for issue in issues
    ]
    return Table("Выпущенные тома", columns, rows)
