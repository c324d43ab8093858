"""A period's own pages: its results and sheets; making, copying, closing and reopening it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from apps.accounts.models.owned import STAFF
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.inventory.sheets import sheet_html, sheet_table
from apps.methods.core.sheet import missing_text
from apps.reference.confirmations import confirmed_by
from apps.reference.services import substances_of
from apps.reporting import services
from apps.reporting.comparison import exceeded_by
from apps.reporting.fee import frozen_basis, year_fee
from apps.reporting.forms import ReopenForm, SpanForm
from apps.reporting.frozen_fees import change_text
from apps.reporting.models import Activity, Period
from apps.reporting.reopening import Drift, drifts
from apps.reporting.stopped import stopped_note
from apps.reporting.stored import ledger_of
from apps.reporting.tables import actuals
from apps.reporting.tables.changes import drifts_table
from apps.reporting.views.uploads import whole_html
from apps.reporting.views.year_figures import period_state
from apps.web.forms import PlainForm, posted_data
from apps.web.gate import Request, for_regulators
from apps.web.pages import page, report


def sheet_url(period: Period, key: str = "") -> str:
    return f"{reverse('period-sheet', args=[period.pk])}?unit={key}"


@for_regulators
def period_page(request: Request, period: Period) -> HttpResponse:
    ledger, base = ledger_of(request.user, period.site), sheet_url(period)
    figures = next((one for one in ledger.periods if one.span == period.span), None)
    if figures is None:
        raise Http404
    tables = {
        "substances": actuals.period_table(ledger, figures),
        "equipment": actuals.outcomes_table(figures, lambda outcome: base + outcome.key),
    }
    context = {
        "title": str(period),
        "tab": "reporting",
        "period": period,
        "year": period.year,
        "state": period_state(figures),
        "incomplete": bool(figures.unknown),
        "omitted": [
            f"Источник {outcome.source}, «{outcome.name}». {missing_text(gap.code, gap.cause)}"
            for outcome in figures.outcomes
            for gap in outcome.missing
        ][:20],
        "exceeded": [(one, actuals.excess_text(one)) for one in exceeded_by(ledger, period.span)],
        "stopped": stopped_note(period),
    }
    if not period.closed and (held := period.held()):
        today = {outcome.key: outcome for outcome in services.todays_outcomes(period)}
        changed = [Drift(outcome, today.get(outcome.key)) for outcome in held.outcomes]
        tables["held"] = drifts_table(changed, ledger.substances)
    return page(request, "reporting/period.html", context, tables)


@for_regulators
def sheet(request: Request, period: Period) -> HttpResponse:
    if not request.GET.get("unit"):
        return redirect(period)
    if (found := services.unit_sheet(period, request.GET["unit"])) is None:
        raise Http404
    outcome, kept = found
    forgotten = {one.code: one for one in period.kept().substances} if period.closed else {}
    confirmed = confirmed_by(period.site.enterprise, None if request.role in STAFF else period.closed_at)
    substances = forgotten | substances_of(period.site.enterprise)
    context = {
        "title": f"Источник {outcome.source}, {outcome.name}",
        "tab": "reporting",
        "period": period,
        "year": period.year,
        "outcome": outcome,
        "state": actuals.status_text(outcome),
        "record": kept.sheet if kept else None,
        "sheet": sheet_html(kept.sheet, substances, kept.stamps, confirmed=confirmed) if kept else "",
        "editable": request.role in STAFF and not period.closed,
    }
    tables = (
        {"sheet": sheet_table(kept.sheet, substances, f"{outcome.name}, {period}", confirmed)} if kept else {}
    )
    return page(request, "reporting/sheet.html", context, tables)


def activity(request: Request, activity: Activity) -> HttpResponse:
    unit = activity.equipment
    return redirect(sheet_url(activity.period, f"{unit.source.number}.{unit.number}"))


def add(request: Request, site: Site) -> HttpResponse:
    today = timezone.localdate()
    initial = {"year": today.year, "quarter": (today.month + 2) // 3, **request.GET.dict()}
    context = {
        "title": "Новый период",
        "intro": "Фактический период сравнивается с нормативами и идёт в форму 2-ТП и в плату. "
        "Плановый нужен, чтобы оценить выброс заранее.",
        "button": "Создать",
        "back_url": reverse("site-reporting", args=[site.pk]),
    }
    form = SpanForm(posted_data(request), initial=initial)
    return _ask(request, form, context, lambda given: services.create_period(request.user, site, **given))


def copy(request: Request, period: Period) -> HttpResponse:
    year, quarter = period.year + (period.quarter in (0, 4)), period.quarter and period.quarter % 4 + 1
    context = {
        "title": f"Копия периода: {period}",
        "intro": "Новый период получит те же значения: исправьте в нём всё, что было иначе. При копировании "
        "года в квартал или квартала в год суммы делятся или умножаются на четыре, а температуру воздуха "
        "и K_NOx турбин нужно задать заново.",
        "button": "Скопировать",
        "back_url": period.get_absolute_url(),
    }
    form = SpanForm(posted_data(request), initial={"year": year, "quarter": quarter, "kind": period.kind})
    return _ask(request, form, context, lambda given: services.copy_period(request.user, period, **given))


def reopen(request: Request, period: Period) -> HttpResponse:
    if not period.closed:
        report(request, InputError("период и так открыт"))
        return redirect(period)
    form = ReopenForm(posted_data(request))
    changed = drifts(period.kept().outcomes, services.todays_outcomes(period))
    if not any(drift.kept for drift in changed):
        del form.fields["recalculate"]
    ledger, notes = ledger_of(request.user, period.site), []
    if period.kind == "actual" and frozen_basis(ledger, period.year):
        periods = [
            replace(one, closed=False, normed={}) if one.span == period.span else one
            for one in ledger.periods
        ]
        fees = change_text(
            year_fee(ledger, period.year), year_fee(replace(ledger, periods=periods), period.year)
        )
        notes.append(
            f"Плата за {period.year} год перестанет быть зафиксированной и пойдёт по сегодняшним категории, "
            f"разрешениям и ставкам: {fees}"
        )
    context = {
        "title": f"Открыть заново: {period}",
        "intro": "Инспектор не увидит период, пока вы не закроете его снова. "
        + ("После закрытия инвентаризация изменилась:" if changed else "Его выбросы не изменятся."),
        "changes": whole_html(drifts_table(changed, ledger.substances)),
        "notes": notes,
        "button": "Открыть заново",
        "back_url": period.get_absolute_url(),
    }
    return _ask(request, form, context, lambda given: services.reopen_period(request.user, period, **given))


@require_POST
def close(request: Request, period: Period) -> HttpResponse:
    try:
        services.close_period(request.user, period)
        messages.success(request, "Период закрыт. Его расчёты сохранены и видны инспектору.")
    except InputError as error:
        report(request, error)
    return redirect(period)


def _ask(
    request: Request, form: PlainForm, context: dict[str, Any], act: Callable[[dict[str, Any]], Period]
) -> HttpResponse:
    """Shows a small form, and after it the entry table of the period that `act` gives."""
    if form.is_valid():
        try:
            return redirect("period-entry", act(form.cleaned_data).pk)
        except InputError as error:
            form.show(error)
    return render(request, "reporting/ask.html", {**context, "form": form, "tab": "reporting"})
