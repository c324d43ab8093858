"""Addresses of a run's pages, and of the forms that an ecologist reaches from them."""

from collections.abc import Mapping
from functools import cached_property
from urllib.parse import urlencode

from django.db.models import Value
from django.urls import NoReverseMatch, reverse

from apps.accounts.gate import visible
from apps.accounts.models import User
from apps.inventory.models import ControlChoice, CutRule, GroupChoice, Source
from apps.runs.air import source_number
from apps.runs.models import Run

# By the site's tab: its title, and its pages with their labels.
MENU = {
    "results": (
        "Результаты",
        {
            "results": "Сводка",
            "results-sources": "Источники",
            "results-air": "Концентрации",
            "results-points": "Точки и вклады",
            "results-influence": "Зоны влияния",
            "results-field": "Поле",
            "results-accident": "Авария",
            "results-inputs": "Исходные данные",
            "results-marks": "Пометки",
        },
    ),
    "norms": (
        "Нормативы",
        {
            "norms": "По объекту",
            "norms-sources": "По источникам",
            "norms-years": "Рост по годам",
            "norms-cuts": "Снижение выбросов",
            "norms-plan": "До и после мероприятий",
            "norms-substances": "Нормируемые вещества",
            "norms-control": "График контроля",
            "norms-nmu": "НМУ",
        },
    ),
}


def route_of(page: str, live: bool) -> str:
    """Each page exists twice: for the site's latest run, and for any stored one."""
    if live:
        return f"site-{page}"
    return "run" if page == "results" else f"run-{page}"


class Links:
    def __init__(self, run: Run, live: bool = False, editor: User | None = None) -> None:
        """Without an `editor` no link leads out of the run."""
        self.run, self.live, self.editor = run, live, editor
        self._paths: dict[tuple[str, int], str] = {}
        self._decisions: dict[type, dict[tuple[str, str], int]] = {}

    def page(self, page: str, anchor: str = "", **query: object) -> str:
        return self._url(
            route_of(page, self.live), self.run.site_id if self.live else self.run.pk, anchor, query
        )

    def source(self, number: str, code: str = "", anchor: str = "") -> str:
        query = {"source": source_number(number), "code": code}
        return self._url("run-source", self.run.pk, anchor, query)

    def sheet(self, number: str, equipment: int, anchor: str = "") -> str:
        return self._url("run-sheet", self.run.pk, anchor, {"source": number, "equipment": equipment})

    def map(self, **query: object) -> str:
        try:
            return self._url("run-map", self.run.pk, "", query)
        except NoReverseMatch:  # the maps belong to a higher layer
            return ""

    def form(self, route: str, source: str = "", **initial: object) -> str:
        """A site's form with values filled in. Empty for a reader, or once the source is gone."""
        if not self.editor or (source and source not in self.source_ids):
            return ""
        return self._url(route, self.run.site_id, "", {"source": self.source_ids.get(source), **initial})

    def decision(
        self, model: type[GroupChoice | ControlChoice | CutRule], code: str, source: str = ""
    ) -> str:
        """The form of the decision that the site has today on a code, or on a source's code, if any."""
        if not self.editor:
            return ""
        if model not in self._decisions:
            rows = visible(self.editor, model).filter(site=self.run.site_id)
            number = Value("") if model is GroupChoice else "source__number"
            self._decisions[model] = {row[1:]: row[0] for row in rows.values_list("pk", "code", number)}
        pk = self._decisions[model].get((code, source))
        return self._url(str(model._meta.model_name), pk, "", {}) if pk else ""

    @cached_property
    def source_ids(self) -> dict[str, int]:
        if not self.editor:
            return {}
        return dict(visible(self.editor, Source).filter(site=self.run.site_id).values_list("number", "pk"))

    def _url(self, route: str, pk: int, anchor: str, query: Mapping[str, object]) -> str:
        if (route, pk) not in self._paths:  # a table asks for the same one thousands of times
            self._paths[route, pk] = reverse(route, args=[pk])
        given = urlencode({name: value for name, value in query.items() if value not in (None, "")})
        return self._paths[route, pk] + (given and f"?{given}") + (anchor and f"#{anchor}")
