"""What the pages of a run share: their two routes, their filters, and who may edit from them."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse
from django.urls import URLPattern, path
from django.views.decorators.http import require_safe

from apps.accounts.models.owned import STAFF
from apps.common.text import four_digits
from apps.documents.model import Table
from apps.inventory.models import Site
from apps.runs.links import Links, route_of
from apps.runs.models import Run
from apps.runs.services import is_stale, latest_run
from apps.runs.tables.rows import titled
from apps.web.gate import Request, for_regulators
from apps.web.pages import page


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    value: str
    options: Mapping[str, str] | None = None  # None for a typed value


class Frame:
    """One request for one page of a run."""

    def __init__(self, request: Request, run: Run, section: str, live: bool = False) -> None:
        self.request, self.run, self.section, self.live = request, run, section, live
        self.is_staff = request.role in STAFF
        self.is_latest = live or (self.is_staff and latest_run(run.site) == run)
        # An older run says nothing of what today's data needs.
        self.links = Links(run, live, request.user if self.is_latest else None)
        self.filters: list[Filter] = []

    def choose(self, name: str, label: str, options: Mapping[Any, str], default: str = "") -> Any:
        """Adds a drop-down. A value that it does not offer gives `default`, or the first, and it shows so."""
        value = self.request.GET.get(name, default)
        if value not in options:
            value = default if default in options else next(iter(options), "")
        if len(options) > 1:
            self.filters.append(Filter(name, label, value, options))
        return value

    def choose_substance(self, codes: list[str]) -> str:
        options = {code: titled(self.run.snapshot, code) for code in codes}
        return str(self.choose("code", "Вещество", {"": "все", **options}))

    def choose_source(self) -> str:
        self.filters.append(Filter("source", "Номер источника", self.source_number()))
        return self.source_number()

    def source_number(self) -> str:
        typed = self.request.GET.get("source", "").strip()[:20]
        with suppress(ValueError):
            return four_digits(typed)
        return typed

    def show(self, template: str, title: str, tables: Mapping[str, Table], /, **more: Any) -> HttpResponse:
        context = {
            "title": title,
            "tab": self.section if self.is_staff else "issues",
            "run": self.run,
            "live": self.live,
            "is_latest": self.is_latest,
            "stale": self.is_latest and not self.live and is_stale(self.run),
            "editable": self.is_latest,
            "filters": self.filters,
        }
        return page(self.request, f"runs/{template}.html", context | more, tables)


def routes(name: str, show: Callable[[Frame], HttpResponse]) -> list[URLPattern]:
    """ "norms-plan" is at sites/1/norms/plan/ for the latest run, and at runs/7/norms/plan/ for that one."""
    section, tail = name.partition("-")[0], name.replace("-", "/") + "/"

    @require_safe
    def of_site(request: Request, site: Site) -> HttpResponse:
        if run := latest_run(site):
            return show(Frame(request, run, section, live=True))
        title = "Нормативы" if section == "norms" else "Результаты"
        return page(request, "runs/none.html", {"title": title, "tab": section, "live": True})

    @for_regulators
    @require_safe
    def of_run(request: Request, run: Run) -> HttpResponse:
        return show(Frame(request, run, section))

    return [
        path(f"sites/<int:site>/{tail}", of_site, name=route_of(name, live=True)),
        path(f"runs/<int:run>/{'' if name == 'results' else tail}", of_run, name=route_of(name, live=False)),
    ]
