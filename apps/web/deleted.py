"""The answer to someone who saves a row that has been deleted since its form was opened."""

from itertools import accumulate

from django.apps import apps
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.gate import role_in, visible
from apps.accounts.models import Change, Owned


def deleted_page(request: HttpRequest, model: type[Owned], pk: int) -> HttpResponse | None:
    """None unless the history shows this user the deletion, of the row itself or of one that it was in."""
    entries = visible(request.user, Change).defer("before", "after", "dependants")
    last = entries.filter(model=model._meta.label_lower, object_id=pk).first()
    if last is None or role_in(request.user, last) not in model.readers:
        return None
    paths = list(accumulate(f"{step}/" for step in last.path.split("/")[:-1]))
    deletion = entries.filter(action=Change.Action.DELETED, path__in=paths).first()
    if deletion is None or model._default_manager.filter(pk=pk).exists():
        return None
    deleted = apps.get_model(deletion.model)
    context = {
        "title": "Запись удалена",
        "deletion": deletion,
        "kind": deleted._meta.verbose_name,
        "restorable": not (deleted.unlogged_fields or deleted.disposable),
    }
    return render(request, "web/deleted.html", context, status=404)
