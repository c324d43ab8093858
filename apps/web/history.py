"""The change log of any object, and the restoring of what was deleted."""

from django.apps import apps
from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from apps.accounts import log, writes
from apps.accounts.gate import limited_memberships, visible
from apps.accounts.models import Change, Owned
from apps.common.errors import InputError
from apps.web import consequences
from apps.web.consequences import ACCEPTED
from apps.web.differences import differences
from apps.web.gate import Request, owned_models
from apps.web.pages import report
from apps.web.places import axes_for


def history(request: Request, **rows: Owned) -> HttpResponse:
    (row,) = rows.values()
    if request.role not in row.readers:
        raise Http404
    readable = [model._meta.label_lower for model in owned_models().values() if request.role in model.readers]
    entries = log.history_of(row).filter(model__in=readable).defer("dependants")
    if limited_memberships(request.user):
        entries &= visible(request.user, Change)
    if request.GET.get("deleted"):
        entries = entries.filter(action=Change.Action.DELETED)
    shown = Paginator(entries, 30).get_page(request.GET.get("page"))
    axes = axes_for(row)
    lines = [
        {
            "change": change,
            "kind": apps.get_model(change.model)._meta.verbose_name,
            "differences": list(differences(change.model, change.before, change.after, axes)),
            "restorable": change.action == Change.Action.DELETED and _is_gone(change),
        }
        for change in shown
    ]
    context = {"title": f"История: {row}", "lines": lines, "page": shown, "tab": "history"}
    return render(request, "web/history.html", context)


@require_POST
def restore(request: Request, change: Change) -> HttpResponse:
    try:
        with transaction.atomic():
            row = writes.restore(request.user, change)
            texts = consequences.of_restoring(row)
            is_held_back = bool(texts) and request.POST.get(ACCEPTED) != consequences.digest_of(texts)
            transaction.set_rollback(is_held_back)
    except InputError as error:
        report(request, error.within(f"не удалось восстановить «{change.label}»"))
        return redirect("enterprise-history", change.enterprise_id)
    if is_held_back:
        context = {"title": f"Восстановить: {change.label}", "tab": "history", "consequences": texts}
        accepting = {"field": ACCEPTED, "digest": consequences.digest_of(texts)}
        return render(request, "web/restoring.html", context | accepting)
    messages.success(request, f"Восстановлено: {row}")
    return redirect(row)


def _is_gone(change: Change) -> bool:
    model = apps.get_model(change.model)
    return (
        not (model.unlogged_fields or model.disposable)
        and not model.objects.filter(pk=change.object_id).exists()
    )
