"""The tables of a run's pages, from the builders that the pages use."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from rest_framework import serializers

from apps.api.fields import CodeField
from apps.api.tables import TablesSerializer, tables_answer
from apps.common.errors import InputError
from apps.common.text import short_list
from apps.documents.model import Table
from apps.runs.links import MENU, Links
from apps.runs.models import Run
from apps.runs.sections.index import BUILDERS
from apps.runs.sections.section import Filtering

SECTIONS = [(name, f"{title}: {label}") for title, pages in MENU.values() for name, label in pages.items()]


class RunTablesSerializer(TablesSerializer):
    section = serializers.ChoiceField(SECTIONS, default="results")
    state = serializers.CharField(required=False, help_text="Состояние, например present или planned.")
    code = CodeField(required=False, help_text="Вещество или группа суммации.")
    source = CodeField(required=False, help_text="Номер источника.")  # type: ignore[assignment]
    limit = serializers.CharField(required=False, help_text="В results-points: код и вид ПДК.")
    point = serializers.CharField(required=False, help_text="В results-points: номер точки.")
    area = serializers.CharField(required=False, help_text="В results-field: normed — нормируемые узлы.")
    kind = serializers.CharField(required=False, help_text="В results-marks: вид пометки.")
    forecast = serializers.CharField(required=False, help_text="В norms-nmu: вид прогноза.")


class StrictFiltering(Filtering):
    """A page shows what it picked instead of a wrong value. A program would not notice, so it is refused."""

    def __init__(self, run: Run, given: dict[str, str]) -> None:
        super().__init__(run, given)
        self.unused = set(given)

    def pick(self, name: str, options: Mapping[Any, Any], default: str = "") -> Any:
        if name in self.given and self.given[name] not in options:
            raise InputError(f"здесь есть только: {short_list(filter(None, options), 200) or '—'}", name)
        self.unused.discard(name)
        return super().pick(name, options, default)

    def choose_source(self) -> str:
        self.unused.discard("source")
        return super().choose_source()


class Captured(StrictFiltering):
    """Kept for programs written against release 1.0.0, which pass it to a page to collect its tables."""

    def __init__(self, run: Run, given: dict[str, str]) -> None:
        super().__init__(run, given)
        self.links = Links(run, live=True)

    def show(self, template: str, title: str, tables: Mapping[str, Table], /, **more: Any) -> HttpResponse:
        self.title, self.tables = title, tables
        self.warnings = [*more.get("warnings", ()), *more.get("unchecked", ())]
        return HttpResponse()


def run_tables(run: Run, asked: dict[str, Any], standing: str = "") -> HttpResponseBase:
    """`asked` comes from a RunTablesSerializer. `standing` is the warning that the run is not current."""
    given = {name: value for name, value in asked.items() if name not in ("section", "table", "download")}
    filtering = StrictFiltering(run, given)
    section = BUILDERS[asked["section"]](Links(run, live=True), filtering)
    if filtering.unused:
        raise InputError("в этом разделе такого отбора нет", min(filtering.unused))
    warnings = [standing, *section.warnings, *section.unchecked]
    return tables_answer(section.tables, section.title, asked, warnings)
