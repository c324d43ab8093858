"""The calendar on the home page and on its own pages, and the list of deadlines."""

from collections import defaultdict
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html

from apps.accounts.models import Enterprise
from apps.agenda.entries import CalendarEntry, calendar_entries
from apps.agenda.ical import calendar_file
from apps.agenda.sites import workplaces
from apps.agenda.tables import entry_tables, rules_table
from apps.common.text import short_list
from apps.inventory.models import Site
from apps.reporting.summaries import summary_of
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.panels import panel

SITES_AT_HOME, ENTRIES_OF_A_SITE = 6, 4
LONG_LIST = 12  # under more sites than this, the calendar would be out of sight


@panel("home", 8)
def above_sites(request: Request, _: None) -> str:
    return _nearest(request) if workplaces(request.user).count() > LONG_LIST else ""


@panel("home", 15)
def below_sites(request: Request, _: None) -> str:
    return _nearest(request) if workplaces(request.user).count() <= LONG_LIST else ""


@panel("attention", 20)
def attention_panel(request: Request, site: Site) -> str:
    """The deadlines need the permit's whole control schedule, so they load after the page."""
    url = reverse("site-pressing", args=[site.pk])
    return format_html('<li hidden hx-get="{}" hx-trigger="load" hx-swap="outerHTML"></li>', url)


def pressing_entries(request: Request, site: Site) -> HttpResponse:
    """The substances over their norms in the latest reported year, then what is overdue or near."""
    entries = calendar_entries(workplaces(request.user).filter(pk=site.pk))
    pressing = [entry for entry in entries if entry.state in ("overdue", "near")]
    year = site.periods.order_by("-year").values_list("year", flat=True).first()
    exceeded = summary_of(request.user, site, year).exceeded if year else []
    over_norm = {"year": year, "over_norm": short_list([one.code for one in exceeded], 6)}
    return render(request, "agenda/attention.html", _card(site, pressing) | over_norm)


def _nearest(request: Request) -> str:
    """A card for each site, the most pressing first. What does not fit is counted."""
    by_site = defaultdict(list)
    for entry in calendar_entries(workplaces(request.user)):
        if not entry.done:
            by_site[entry.dates.site].append(entry)
    if not by_site:
        return ""
    cards = [_card(site, entries) for site, entries in by_site.items()]
    hidden = cards[SITES_AT_HOME:]
    context = {
        "cards": cards[:SITES_AT_HOME],
        "hidden": len(hidden),
        "hidden_overdue": sum(bool(card["overdue"]) for card in hidden),
    }
    return render_to_string("agenda/home_panel.html", context, request)


def _card(site: Site, entries: list[CalendarEntry]) -> dict[str, Any]:
    overdue = [entry for entry in entries if entry.state == "overdue"]
    near = [entry for entry in entries if entry.state == "near"]
    # Old debts must not push out what can still be done in time, so half of the card is kept for that.
    coming = near[: max(ENTRIES_OF_A_SITE // 2, ENTRIES_OF_A_SITE - len(overdue))]
    shown = overdue[: ENTRIES_OF_A_SITE - len(coming)] + coming
    return {
        "site": site,
        "entries": shown or entries[:1],
        "overdue": len(overdue),
        "more": len(overdue) + len(near) - len(shown),
    }


def whole_calendar(request: Request) -> HttpResponse:
    sites = workplaces(request.user)
    enterprises = list(Enterprise.objects.filter(pk__in=sites.values("enterprise")))
    if not enterprises:
        raise Http404
    context = {"title": "Календарь", "enterprises": enterprises, "base": "base.html"}
    return _calendar_page(request, calendar_entries(sites), context, None)


def site_calendar(request: Request, site: Site) -> HttpResponse:
    entries = calendar_entries(Site.objects.filter(pk=site.pk))
    context = {
        "title": "Календарь объекта",
        "tab": "reporting",
        "enterprises": [site.enterprise],
        "base": "reporting/base.html",
    }
    return _calendar_page(request, entries, context, site)


def _calendar_page(
    request: Request, entries: list[CalendarEntry], context: dict[str, Any], site: Site | None
) -> HttpResponse:
    if request.GET.get("file") == "calendar.ics":
        return calendar_file(request, entries, f"Календарь {site}" if site else "Календарь")
    return page(request, "agenda/calendar.html", context, entry_tables(entries, with_sites=site is None))


def deadlines(request: Request, enterprise: Enterprise) -> HttpResponse:
    context = {"title": "Сроки календаря", "tab": "deadlines"}
    return page(request, "agenda/deadlines.html", context, {"rules": rules_table(enterprise)})
