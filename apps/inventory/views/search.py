"""One search across the sites, sources, equipment and substances that the user may see."""

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from apps.accounts.gate import memberships, visible
from apps.accounts.models.owned import STAFF
from apps.inventory.models import Equipment, Site, Source
from apps.inventory.real_sites import real_sites
from apps.inventory.views.source_table import has_words
from apps.reference import names
from apps.reference.records import Substance
from apps.reference.services import substances_of
from apps.web.gate import Request

SHOWN_AT_FIRST, SHOWN_AT_MOST = 8, 300


class SearchHit(NamedTuple):
    route: str
    pk: int | None
    label: str
    place: str
    query: str = ""

    @property
    def url(self) -> str:
        return reverse(self.route, args=[self.pk] if self.pk else []) + self.query


def search(request: Request) -> HttpResponse:
    """`site` is the site that the user searches from. Its hits come first, even if it is a variant."""
    wanted = " ".join(request.GET.get("find", "")[:200].split())
    own = set(memberships(request.user).filter(role__in=STAFF).values_list("enterprise", flat=True))
    came_from = request.GET.get("site", "")
    here = int(came_from) if came_from.isdecimal() and len(came_from) < 10 else None
    allowed = visible(request.user, Site).filter(Q(pk__in=real_sites(request.user)) | Q(pk=here))
    found = sorted(allowed.select_related("enterprise"), key=lambda site: (site.pk != here, site.name))
    sites = {site.pk: site for site in found}
    workplaces = [site for site in found if site.enterprise_id in own]
    home = next((site for site in workplaces if site.pk == here or len(workplaces) == 1), None)
    groups = {}
    if wanted:
        groups = {
            "Объекты": _sites(sites.values(), wanted),
            "Источники": _sources(request, sites, wanted),
            "Оборудование": _equipment(request, sites, wanted),
            "Вещества": _substances([home] if home else workplaces, wanted),
        }
    opened = request.GET.get("all")
    context = {
        "title": f"Поиск: {wanted}" if wanted else "Поиск",
        "wanted": wanted,
        "searched_from": home,
        "groups": [
            (title, len(hits), hits[: SHOWN_AT_MOST if title == opened else SHOWN_AT_FIRST], title == opened)
            for title, hits in groups.items()
            if hits
        ],
    }
    return render(request, "inventory/search.html", context)


def _sites(sites: Iterable[Site], wanted: str) -> list[SearchHit]:
    return [
        SearchHit("site", site.pk, site.name, ", ".join(filter(None, [site.code, site.branch, site.address])))
        for site in sites
        if has_words(wanted, [site.name, site.code, site.branch, site.address])
    ]


def _sources(request: Request, sites: dict[int, Site], wanted: str) -> list[SearchHit]:
    rows = visible(request.user, Source).filter(site__in=sites).order_by("number")
    hits: dict[int, list[SearchHit]] = {pk: [] for pk in sites}
    for pk, site, number, name in rows.values_list("pk", "site", "number", "name"):
        if _matches(wanted, f"{number} {name}", sites[site].name):
            hits[site].append(SearchHit("source", pk, f"{number} {name}", sites[site].name))
    return [hit for of_site in hits.values() for hit in of_site]


def _equipment(request: Request, sites: dict[int, Site], wanted: str) -> list[SearchHit]:
    rows = (
        visible(request.user, Equipment).filter(source__site__in=sites).order_by("source__number", "number")
    )
    hits: dict[int, list[SearchHit]] = {pk: [] for pk in sites}
    for pk, site, number, name in rows.values_list("pk", "source__site", "source__number", "name"):
        if _matches(wanted, name, f"{sites[site].name} {number}"):
            hits[site].append(SearchHit("equipment", pk, name, f"{sites[site].name}, источник {number}"))
    return [hit for of_site in hits.values() for hit in of_site]


def _matches(wanted: str, name: str, place: str) -> bool:
    """The place narrows a search, as in «котёл ГРС-12», but alone it does not find all that stands there."""
    return has_words(wanted, [name, place]) and any(has_words(word, [name]) for word in wanted.split())


def _substances(sites: list[Site], wanted: str) -> list[SearchHit]:
    """On one site a substance leads to those who emit it. Among several, it leads to the choice of a site."""
    known: dict[str, Substance] = {}
    for enterprise in {site.enterprise for site in sites}:
        known |= substances_of(enterprise)
    hits = []
    found = [known[wanted]] if wanted in known else names.search(known.values(), wanted)
    for substance in found:
        code, label = substance.code, f"{substance.code} {substance.name}"
        if len(sites) > 1 and len(found) > 1:
            query = urlencode({"find": code, "all": "Вещества"})
            hits.append(SearchHit("search", None, label, "выбрать объект", f"?{query}"))
        else:
            hits += [
                SearchHit("site-emitters", site.pk, label, f"кто выбрасывает: {site}", f"?code={code}")
                for site in sites
            ]
    return hits
