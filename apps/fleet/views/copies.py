"""New sites after a model: one from a form, or many from a workbook."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from apps.accounts.models import Enterprise
from apps.common.errors import InputError, Problem
from apps.fleet import orders
from apps.fleet.copies import make_copy
from apps.fleet.copy_table import copy_template, plan_table, read_copies
from apps.fleet.differences import CLEAR, POSITION
from apps.fleet.forms import ModelSiteForm, OneCopyForm
from apps.fleet.positions import position_meaning
from apps.fleet.states import LISTED_FIELDS, sites_of
from apps.fleet.views.selection import sealed, shown_problems, unsealed
from apps.inventory.models import Site
from apps.reporting.forms import TableForm
from apps.reporting.views.uploads import whole_html
from apps.web.forms import posted_data
from apps.web.gate import Request
from apps.web.pages import page


@require_safe
def choose_model(request: Request, enterprise: Enterprise) -> HttpResponse:
    sites = list(sites_of(request.user, enterprise).only(*LISTED_FIELDS))
    form = ModelSiteForm(request.GET if "model" in request.GET else None, sites=sites)
    if form.is_valid() or len(sites) == 1:
        return redirect("site-copy", form.cleaned_data["model"] if form.is_valid() else sites[0].pk)
    context = {"title": "Создать по образцу", "tab": "sites", "form": form, "has_sites": bool(sites)}
    return render(request, "fleet/model.html", context)


def copy_one(request: Request, site: Site) -> HttpResponse:
    if "download" in request.GET:
        return page(request, "", {}, {"copies": copy_template(site)})
    form = _one_form(site, posted_data(request))
    if form.is_valid():
        try:
            made = make_copy(request.user, site, form.values())
        except InputError as error:
            form.show(InputError(Problem("degrees" if p in POSITION else p, c) for p, c in error.problems))
        else:
            text = (
                "Объект создан по образцу. Проверьте климат, фон, границы и жилую зону: они взяты у образца."
            )
            messages.success(request, text)
            return redirect(made)
    return _page(request, site, form, TableForm())


def copy_many(request: Request, site: Site) -> HttpResponse:
    """Reads the table and shows what it would make. Only the second request makes it."""
    is_upload = request.method == "POST" and "previewed" not in request.POST
    form = TableForm(request.POST, request.FILES) if is_upload else TableForm()
    try:
        if "previewed" in request.POST:
            return redirect(
                orders.start_copying(request.user, site, unsealed(site, request.POST["previewed"]))
            )
        if form.is_valid():
            sheets = form.sheets()
            with form.in_file():
                plan = read_copies(request.user, site, sheets)
            context = {
                "title": f"Новые объекты по образцу «{site}»",
                "count": len(plan.new),
                "notes": plan.notes,
                "table": whole_html(plan_table(plan)),
                "previewed": sealed(site, plan.new),
            }
            return render(request, "fleet/copies_preview.html", context)
    except InputError as error:
        return _page(request, site, _one_form(site, None), form, **shown_problems(error))
    return _page(request, site, _one_form(site, None), form)


def _one_form(site: Site, data: Any) -> OneCopyForm:
    return OneCopyForm(data, initial={"branch": site.branch}, position_meaning=position_meaning(site))


def _page(request: Request, site: Site, one: OneCopyForm, many: TableForm, **more: Any) -> HttpResponse:
    context = {"title": f"Создать по образцу «{site}»", "one": one, "many": many, "clear": CLEAR}
    return render(request, "fleet/copies.html", {**context, **more, "position": position_meaning(site)})
