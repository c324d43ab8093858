from typing import Any

from django import forms
from django.http import Http404

from apps.common.errors import InputError, Problem
from apps.dispersion.study import Study
from apps.maps.scene import study_of, worst_code
from apps.runs.models import Run
from apps.runs.result import State
from apps.web.gate import Request


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    """The values of a form that the page's script fills and nobody sees."""
    if not form.is_valid():
        raise InputError(Problem(str(field.label), str(error)) for field in form for error in field.errors)
    return form.cleaned_data


def asked_field(request: Request, run: Run) -> tuple[State, Study, str]:
    """Unlike a page, which says what it shows instead, these never stand in for a state or a code."""
    wanted = request.GET.get("state") or "present"
    state = next((state for state in run.summary.states if state == wanted), None)
    if state is None:
        raise Http404
    study = study_of(run, state)
    return state, study, request.GET.get("code") or worst_code(study)
