"""The home page, and an enterprise's front page and details."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts import writes
from apps.accounts.gate import may_found, memberships, require_founder
from apps.accounts.models import Enterprise, Role
from apps.common.errors import InputError
from apps.people.forms import EnterpriseForm
from apps.people.views.editing import edit_row
from apps.web.forms import posted_data
from apps.web.gate import Request, for_regulators
from apps.web.panels import panels


def home(request: Request) -> HttpResponse:
    context = {
        "title": "Главная",
        "panels": panels(request, "home"),
        "has_access": memberships(request.user).exists(),
        "may_found": may_found(request.user),
    }
    return render(request, "people/home.html", context)


@for_regulators
def front_page(request: Request, enterprise: Enterprise) -> HttpResponse:
    if request.role == Role.REGULATOR:
        return redirect("home")
    context = {"title": enterprise.name, "tab": "sites", "panels": panels(request, "enterprise", enterprise)}
    return render(request, "people/enterprise.html", context)


def edit(request: Request, enterprise: Enterprise) -> HttpResponse:
    context = {"title": "Реквизиты", "tab": "details", "back_url": enterprise.get_absolute_url()}
    return edit_row(request, enterprise, EnterpriseForm, "web/edit.html", context)


def add(request: Request) -> HttpResponse:
    require_founder(request.user)
    form = EnterpriseForm(posted_data(request))
    if form.is_valid():
        try:
            enterprise = writes.found(request.user, form.instance)
        except InputError as error:
            form.show(error)
        else:
            messages.success(request, "Предприятие создано, и вы его администратор.")
            return redirect(enterprise)
    context = {"title": "Новое предприятие", "form": form, "back_url": reverse("home")}
    return render(request, "web/edit.html", context)
