"""What an import would do to a site."""

import copy
import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from apps.accounts import writes
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.common.text import plural
from apps.documents.reading.sheet import tidy
from apps.exchange.tables.drafts import place_in
from apps.exchange.tables.findings import Findings
from apps.exchange.tables.layout import Layout
from apps.inventory.models import Site
from apps.methods.core import Method
from apps.web.differences import shown

T = TypeVar("T", bound=Owned)
Action = Literal["added", "changed"]
_COUNTED = {
    "source": ("источник", "источника", "источников"),
    "equipment": ("единица оборудования", "единицы оборудования", "единиц оборудования"),
    "workshop": ("цех", "цеха", "цехов"),
}


class Line(NamedTuple):
    """One row of the preview."""

    action: Action
    kind: str  # "workshop", "source" or "equipment"
    source: str  # its number
    name: str
    details: list[str]


@dataclass
class Plan:
    site: Site
    findings: Findings
    sheets: list[str] = field(default_factory=list)
    layout: Layout | None = None  # of a source table
    method: Method | None = None  # of a template
    lines: list[Line] = field(default_factory=list)
    added: list[Owned] = field(default_factory=list)
    changed: list[tuple[Owned, Owned]] = field(default_factory=list)  # as it will be, as it is stored
    kind: str = ""  # of a source table: a key of kinds.KINDS
    description: str = ""  # the same in a sentence

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(self.lines).encode()).hexdigest()

    def counted(self, action: Action) -> str:
        """ "3 источника, 1 цех", or ""."""
        counts = Counter(line.kind for line in self.lines if line.action == action)
        return ", ".join(plural(counts[kind], *words) for kind, words in _COUNTED.items() if counts[kind])

    @property
    def outcome(self) -> str:
        parts = {"Добавлено": self.counted("added"), "Изменено": self.counted("changed")}
        return " ".join(f"{verb}: {text}." for verb, text in parts.items() if text) or "Изменений нет."

    def put(self, row: T, values: Mapping[str, Any], source: str, details: list[str] | None = None) -> T:
        """Plans to give a new or stored row these values. `details` describes a change of its inputs."""
        after = copy.copy(row) if row.pk else row
        differences = []
        for name, value in values.items():
            old = getattr(row, name)
            if name != "inputs" and _differs(old, value):
                differences.append(_difference(row, name, old, value))
            elif name != "inputs" or not details:
                continue
            setattr(after, name, value)
        lines = [*filter(None, differences), *(details or [])]
        if row.pk and not lines:
            return row
        if row.pk:
            self.changed.append((after, row))
        else:
            self.added.append(after)
        action: Action = "changed" if row.pk else "added"
        self.lines.append(Line(action, str(row._meta.model_name), source, getattr(after, "name", ""), lines))
        return after

    def check(self, row: Owned, places: dict[str, str], otherwise: str) -> None:
        """Holds the row to its model's rules, and names the cell of each fault."""
        try:
            writes.validate(row, in_database=False)
        except InputError as error:
            troubled = {p.place for p in self.findings.faults} | {
                q.place for q in self.findings.open_questions
            }
            # A value that could not be read is missing here, and its partner would be blamed for that.
            for name, cause in error.problems:
                if (place := place_in(places, name, otherwise)) not in troubled or name not in places:
                    self.findings.fault(place, f"«{_label(row, name)}»: {cause}" if name else cause)


def _differs(old: Any, new: Any) -> bool:
    if isinstance(old, str) and isinstance(new, str):  # a cell keeps neither outer spaces nor "\r"
        return tidy(old) != tidy(new)
    # A spreadsheet keeps 15 digits.
    return f"{old:.15g}" != f"{new:.15g}" if isinstance(old, float) and isinstance(new, float) else old != new


def _label(row: Owned, name: str) -> str:
    return str(getattr(row._meta.get_field(name), "verbose_name", name))


def _difference(row: Owned, name: str, old: Any, new: Any) -> str:
    column: Any = row._meta.get_field(name)
    before, after = (str(v or "") if column.is_relation else shown(column, v) for v in (old, new))
    if row.pk:
        return change_text(_label(row, name), before, after)
    return "" if name in ("name", "number") else f"{_label(row, name)}: {after}"


def change_text(label: str, before: str, after: str) -> str:
    return f"{label}: {before or 'пусто'} → {after or 'пусто'}"
