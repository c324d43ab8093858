from typing import Any

from django import forms

from apps.common.errors import InputError, Problem


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    """The values of a form that the page's script fills and nobody sees."""
    if not form.is_valid():
        raise InputError(Problem(str(field.label), str(error)) for field in form for error in field.errors)
    return form.cleaned_data
