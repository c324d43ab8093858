"""The site's front page, and the lists of sites on the pages above it."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse

from apps.accounts.gate import memberships
from apps.accounts.models import Enterprise
from apps.accounts.models.owned import STAFF
from apps.common.naming import natural_key
from apps.common.text import plural
from apps.inventory.broken import broken_sources
from apps.inventory.models import Site
from apps.inventory.real_sites import real_sites
from apps.web.gate import Request, for_regulators
from apps.web.panels import panel, panels

OF_SOURCES = ("источника", "источников", "источников")


@for_regulators
def overview(request: Request, site: Site) -> HttpResponse:
    if request.role not in STAFF:
        return redirect("site-issues", site.pk)
    steps = _steps(site)
    context = {
        "title": site.name,
        "tab": "overview",
        "site": site,
        "steps": steps,
        "is_empty": not steps[1][0],
        "broken": broken_sources(site),
        "undone": [(text, url) for done, text, url in steps if not done],
        "attention": panels(request, "attention", site),
        "panels": panels(request, "site", site),
    }
    return render(request, "inventory/site.html", context)


def _steps(site: Site) -> list[tuple[bool, str, str]]:
    """What a run needs: whether it is there, what to say, and where to do it."""
    counts = site.sources.filter(active=True).aggregate(
        all=Count("pk", distinct=True),
        bare=Count("pk", filter=Q(equipment=None, hoods=None)),
        unplaced=Count("pk", filter=Q(x_m=None), distinct=True),
    )
    total, bare, unplaced = counts["all"], counts["bare"], counts["unplaced"]
    has_air = site.zones.exists() or site.points.exists()
    has_background = site.backgrounds.exists()
    sources = plural(total, "источник", "источника", "источников")
    lacking = plural(bare, *OF_SOURCES)
    equipment = "Оборудование внесено" if total else "Внесите оборудование каждого источника"
    steps = [
        (True, "Климат задан", "site-edit"),
        (total > 0, f"В инвентаризации {sources}" if total else "Добавьте источники выбросов", "source-list"),
        (total > 0 and not bare, f"Нет оборудования у {lacking}" if bare else equipment, "source-list"),
        (
            has_air,
            "Зоны или контрольные точки заданы"
            if has_air
            else "Задайте границы, жилую зону или контрольные точки",
            "zone-list",
        ),
        (
            has_background,
            "Фон задан" if has_background else "Внесите фоновые концентрации из справки УГМС",
            "background-list",
        ),
    ]
    if unplaced:
        steps.insert(2, (False, f"Нет координат у {plural(unplaced, *OF_SOURCES)}", "source-list"))
    return [(done, text, reverse(route, args=[site.pk])) for done, text, route in steps]


@panel("home", 10)
def sites_at_home(request: Request, _: None) -> str:
    own = memberships(request.user).filter(role__in=STAFF).values("enterprise")
    return _site_cards(request, list(Enterprise.objects.filter(pk__in=own)), with_names=True)


def sites_of_enterprise(request: Request, enterprise: Enterprise) -> str:
    """Release 1.0.0 offered this panel. The enterprise's page now has the table of `apps.fleet`."""
    return _site_cards(request, [enterprise], with_names=False)


def _site_cards(request: Request, enterprises: list[Enterprise], with_names: bool) -> str:
    counted = Count("sources", filter=Q(sources__active=True))
    shown = real_sites(request.user).filter(enterprise__in=enterprises)
    sites = sorted(
        shown.defer("stamps").annotate(source_count=counted), key=lambda one: natural_key(one.name)
    )
    groups = [(one, [site for site in sites if site.enterprise_id == one.pk]) for one in enterprises]
    context = {"groups": groups, "with_names": with_names}
    return render_to_string("inventory/site_cards.html", context, request) if groups else ""
