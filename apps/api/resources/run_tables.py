"""The tables of a run's pages, made by the pages' own code."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from rest_framework import serializers

from apps.accounts.models import Role
from apps.api.fields import CodeField
from apps.api.tables import TablesSerializer, tables_answer
from apps.common.errors import InputError
from apps.documents.model import Table
from apps.runs.links import MENU
from apps.runs.models import Run
from apps.runs.urls import PAGES
from apps.runs.views.frame import Frame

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


class Captured(Frame):
    """Keeps what a page would show. Unlike a page, it refuses a filter's value that is not on offer."""

    def __init__(self, run: Run, given: dict[str, str]) -> None:
        request: Any = SimpleNamespace(GET=given, role=Role.REGULATOR, user=None)
        super().__init__(request, run, "", live=True)  # a live page has no panels to draw
        self.given, self.unused = given, set(given)

    def choose(self, name: str, label: str, options: Mapping[Any, str], default: str = "") -> Any:
        if name in self.given and self.given[name] not in options:
            raise InputError(f"здесь есть только: {', '.join(filter(None, options)) or '—'}", name)
        self.unused.discard(name)
        return super().choose(name, label, options, default)

    def choose_source(self) -> str:
        self.unused.discard("source")
        return super().choose_source()

    def show(self, template: str, title: str, tables: Mapping[str, Table], /, **more: Any) -> HttpResponse:
        if "point" in more and str(more["point"].number) == self.given.get("point"):
            self.unused.discard("point")
        self.title, self.tables = title, tables
        self.warnings = [str(text) for key in ("warnings", "unchecked") for text in more.get(key, ())]
        return HttpResponse()


def run_tables(run: Run, asked: dict[str, Any]) -> HttpResponseBase:
    """`asked` comes from a RunTablesSerializer."""
    given = {name: value for name, value in asked.items() if name not in ("section", "table", "download")}
    frame = Captured(run, given)
    PAGES[asked["section"]](frame)
    if frame.unused:
        raise InputError("в этом разделе такого отбора нет", min(frame.unused))
    return tables_answer(frame.tables, frame.title, asked, frame.warnings)
