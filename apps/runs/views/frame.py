"""What the pages of a run share: their two routes, and who may edit from them."""

from collections.abc import Callable, Mapping
from typing import Any

from django.http import HttpResponse
from django.urls import URLPattern, path
from django.views.decorators.http import require_safe

from apps.accounts.models.owned import STAFF
from apps.documents.model import Table
from apps.inventory.models import Site
from apps.runs.links import Links, route_of
from apps.runs.models import Run
from apps.runs.sections.section import Filter as Filter  # release 1.0.0 defined it here
from apps.runs.sections.section import Filtering, SectionBuilder
from apps.runs.services import latest_run
from apps.web.gate import Request, for_regulators
from apps.web.pages import page


class Frame(Filtering):
    """One request for one page of a run."""

    def __init__(self, request: Request, run: Run, section: str, live: bool = False) -> None:
        super().__init__(run, request.GET)
        self.request, self.section, self.live = request, section, live
        self.is_staff = request.role in STAFF
        self.is_latest = live or (self.is_staff and latest_run(run.site) == run)
        # An older run says nothing of what today's data needs.
        self.links = Links(run, live, request.user if self.is_latest else None)

    def show(self, template: str, title: str, tables: Mapping[str, Table], /, **more: Any) -> HttpResponse:
        context = {
            "title": title,
            "tab": self.section if self.is_staff else "issues",
            "run": self.run,
            "live": self.live,
            "editable": self.is_latest,
            "filters": self.filters,
        }
        return page(self.request, f"runs/{template}.html", context | more, tables)


def page_of(build: SectionBuilder) -> Callable[[Frame], HttpResponse]:
    def show(frame: Frame) -> HttpResponse:
        section = build(frame.links, frame)
        remarks = {"warnings": section.warnings, "unchecked": section.unchecked}
        return frame.show(section.template, section.title, section.tables, **remarks, **section.context)

    return show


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
