from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.models import Enterprise
from apps.web.forms import StyledForm
from apps.web.gate import Request, for_regulators
from apps.web.panels import panels


class LoginForm(StyledForm, AuthenticationForm):
    pass


def home(request: Request) -> HttpResponse:
    return render(request, "web/panels.html", {"title": "Главная", "panels": panels(request, "home")})


@for_regulators
def enterprise(request: Request, enterprise: Enterprise) -> HttpResponse:
    shown = (
        panels(request, "enterprise", enterprise) if request.role != "regulator" else panels(request, "home")
    )
    return render(request, "web/panels.html", {"title": enterprise.name, "tab": "sites", "panels": shown})
