"""The page that edits inputs and shows their result while the user types."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts.gate import require_write
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.inventory.editor.forms import InputsForm
from apps.inventory.editor.reading import change_rows
from apps.methods.core.inputs import label_of, specs
from apps.web.editing import Clash, submit
from apps.web.forms import posted_data
from apps.web.gate import Request

# Returns the HTML of the result for a row that holds the typed values, or raises InputError.
Preview = Callable[[Any], str]


def edit_inputs(
    request: Request,
    row: Owned,
    form_class: Any,
    preview: Preview,
    context: Mapping[str, Any],
    *,
    example: Mapping[str, Any] | None = None,
    then_url: str = "",
) -> HttpResponse:
    """`form_class` comes from `row_form(model, fieldsets, InputsForm)`; give a title and a back_url."""
    require_write(request.user, row)
    form: InputsForm = form_class(posted_data(request), instance=copy.copy(row))
    shown = {**context, "row": row, "has_example": example is not None}
    if action := request.POST.get("action"):
        if action == "preview":
            return _preview(request, form, preview)
        if action == "example" and example is not None:
            form.typed = dict(example)
        elif action.startswith("paste:"):
            form.paste(action.removeprefix("paste:"))
        else:
            change_rows(form.typed, action)
        return render(request, "inventory/inputs.html", {**shown, "form": form})
    if not form.is_bound and not row.pk:
        form.typed = {**form.typed, **_picked_in_link(request, form)}
    outcome = submit(request.user, form) if form.is_bound else None
    if isinstance(outcome, Owned):
        messages.success(request, f"Сохранено: {outcome}")
        return redirect(then_url or outcome.get_absolute_url())
    if isinstance(outcome, Clash):
        form = form_class(instance=outcome.merged)
    if row.pk:
        shown.setdefault("delete_url", reverse(f"{row._meta.model_name}-delete", args=[row.pk]))
    shown.update(form=form, clash=outcome)
    return render(request, "inventory/edit_inputs.html", shown, status=409 if outcome else 200)


def _picked_in_link(request: Request, form: InputsForm) -> dict[str, str]:
    """A link to a new row may pick its materials by name, as the card of an own method does."""
    fields = specs(form.inputs_model)
    return {
        name: request.GET[name] for name in fields if fields[name].kind == "material" and name in request.GET
    }


def _preview(request: Request, form: InputsForm, preview: Preview) -> HttpResponse:
    form.is_valid()  # fills the instance with all that parses
    try:
        return HttpResponse(preview(form.instance))
    except InputError as error:
        paths = [(p.place.removeprefix("inputs").lstrip("."), p.cause) for p in error.problems]
        problems = [(path, label_of(form.inputs_model, path), cause) for path, cause in paths]
        return render(request, "inventory/problems.html", {"problems": problems})
