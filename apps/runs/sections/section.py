"""What a section's builder is given and what it returns."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from apps.common.text import four_digits
from apps.documents.model import Table
from apps.runs.labels import titled
from apps.runs.links import Links
from apps.runs.models import Run


@dataclass(frozen=True)
class Filter:
    name: str
    label: str
    value: str
    options: Mapping[str, str] | None = None  # None for a typed value


class Filtering:
    """The filters' values that were asked for. A builder reads them, and so tells which filters it has."""

    def __init__(self, run: Run, given: Mapping[str, Any]) -> None:
        self.run, self.given = run, given
        self.filters: list[Filter] = []

    def pick(self, name: str, options: Mapping[Any, Any], default: str = "") -> Any:
        """The key that was asked for. One that is not on offer gives `default`, or else the first."""
        value = self.given.get(name, default)
        if value in options:
            return value
        return default if default in options else next(iter(options), "")

    def choose(self, name: str, label: str, options: Mapping[Any, str], default: str = "") -> Any:
        """Like `pick`, and adds a drop-down that shows what was picked."""
        value = self.pick(name, options, default)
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
        typed = str(self.given.get("source", "")).strip()[:20]
        with suppress(ValueError):
            return four_digits(typed)
        return typed


@dataclass(frozen=True)
class RunSection:
    template: str  # under templates/runs/, without ".html"
    title: str
    tables: Mapping[str, Table] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    unchecked: Sequence[str] = ()  # the rules that it rests on and that are not checked against their text
    context: Mapping[str, Any] = field(default_factory=dict)  # what only the page shows


SectionBuilder = Callable[[Links, Filtering], RunSection]
