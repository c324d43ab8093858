"""A site's variants; a variant's comparison, and the page that applies it."""

import base64
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts import writes
from apps.common.errors import InputError
from apps.common.text import capital, plural
from apps.drafting import comparison, services
from apps.drafting.edits import VariantEdits
from apps.drafting.wording import ACTIONS, edited_values, place_of
from apps.inventory.models import Site
from apps.maps.scene import worst_code
from apps.web.forms import PlainForm, posted_data
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.resources import confirm_delete

TAB = "variants"


class VariantNameForm(PlainForm):
    name = forms.CharField(
        label="Название варианта", max_length=300, help_text="Например, «Четвёртый агрегат» или «Труба 30 м»."
    )


def variant_list(request: Request, site: Site) -> HttpResponse:
    if site.variant_of_id:
        return redirect("variant-comparison", site.pk)
    form = VariantNameForm(posted_data(request))
    if form.is_valid():
        try:
            variant = services.create_variant(request.user, site, form.cleaned_data["name"])
        except InputError as error:
            form.show(error)
        else:
            messages.success(request, "Вариант создан. Внесите в нём изменения и сравните его с объектом.")
            return redirect("source-list", variant.pk)
    variants = site.variants.select_related("starting_point").defer("starting_point__rows")
    context = {"title": "Варианты", "tab": TAB, "form": form, "variants": variants}
    return render(request, "drafting/variants.html", context)


def comparison_page(request: Request, site: Site) -> HttpResponse:
    if not site.variant_of:
        return redirect("site-variants", site.pk)
    runs = comparison.current_runs(site)
    context = {
        "title": "Сравнение с объектом",
        "tab": TAB,
        "sides": list(zip(comparison.TITLES, (site.variant_of, site), strict=True)),
        "runs": runs,
        "not_computed": comparison.NOT_COMPUTED,
    }
    if runs and "download" not in request.GET:
        context |= _maps(request, runs)
    return page(request, "drafting/comparison.html", context, comparison.comparison_tables(site, runs))


def _maps(request: Request, runs: comparison.Runs) -> dict[str, Any]:
    states = comparison.states_of(runs)
    state = next((state for state in states if state == request.GET.get("state")), states[-1])
    before, after = comparison.studies_of(runs, state)
    codes = {code: f"{code} {one.name}" for study in (before, after) for code, one in study.fields.items()}
    code = request.GET.get("code", "")
    code = code if code in codes else worst_code(after if after.fields else before)
    # As pictures, so that the ids inside one drawing cannot meet those of the other.
    pictures = [base64.b64encode(svg.encode()).decode() for svg in comparison.paired_maps(runs, state, code)]
    return {
        "maps": list(zip(comparison.TITLES, runs, pictures, strict=True)),
        "codes": sorted(codes.items()),
        "code": code,
        "states": [(one, comparison.COMPARED_STATES[one]) for one in states],
        "state": state,
    }


@require_POST
def run(request: Request, site: Site) -> HttpResponse:
    back = reverse("variant-comparison", args=[site.pk])
    if site.variant_of:
        services.run_both(request.user, site, back)
    return redirect(back)


def applying_page(request: Request, site: Site) -> HttpResponse:
    if not site.variant_of:
        return redirect("site-variants", site.pk)
    choices: dict[str, Any] = {
        name.removeprefix("choice-"): side
        for name, side in request.POST.items()
        if name.startswith("choice-")
    }
    refusals = []
    if request.method == "POST":
        try:
            count = services.apply_variant(
                request.user, site, choices, request.POST.get("fingerprint") or "-"
            )
        except InputError as error:
            refusals = [capital(problem.text) for problem in error.problems[:20]]
        except writes.Conflict:
            refusals = [capital(services.SHOWN_ANEW)]
        else:
            made = plural(count, "правка", "правки", "правок")
            messages.success(request, f"Вариант «{site}» применён: {made}. Все они видны в истории объекта.")
            return redirect(site.variant_of)
    found = VariantEdits(site)
    # A choice that was made about other values must be made again.
    kept = choices if request.POST.get("fingerprint") == found.fingerprint else {}
    lines = [
        {
            "edit": edit,
            "place": place_of(edit),
            "action": ACTIONS[edit.action],
            "values": edited_values(found, edit),
            "chosen": kept.get(edit.key),
        }
        for edit in sorted(found.edits, key=lambda edit: not edit.clash)
    ]
    context = {"title": "Применить вариант", "tab": TAB, "found": found, "lines": lines, "refusals": refusals}
    return render(request, "drafting/applying.html", context)


def discard(request: Request, site: Site) -> HttpResponse:
    if not site.variant_of_id:
        return redirect("site-variants", site.pk)
    return confirm_delete(request, site, reverse("site-variants", args=[site.variant_of_id]), TAB)
