import copy
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.gate import may_write, require_write
from apps.accounts.models import Owned
from apps.web.editing import Clash, submit
from apps.web.forms import RowForm, posted_data
from apps.web.gate import Request


def edit_row(
    request: Request, row: Owned, form_class: type[RowForm], template: str, context: dict[str, Any]
) -> HttpResponse:
    """The form of a row that has no generated pages. Saving leads to `context["back_url"]`."""
    require_write(request.user, row)
    form = form_class(posted_data(request), instance=copy.copy(row))
    outcome = submit(request.user, form)
    if isinstance(outcome, Owned):
        messages.success(request, f"Сохранено: {outcome}")
        # An administrator may just have given up the role.
        return redirect(context["back_url"] if may_write(request.user, outcome) else "home")
    if isinstance(outcome, Clash):
        form = form_class(instance=outcome.merged)
    shown = {**context, "form": form, "clash": outcome, "row": row}
    return render(request, template, shown, status=409 if outcome else 200)
