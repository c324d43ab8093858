"""The page on which the modes and the groups of all equipment are edited together."""

import json
from typing import Annotated, Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from pydantic import Field

from apps.accounts.gate import require_write
from apps.common.errors import InputError
from apps.common.validation import Record, validate
from apps.documents.model import Column, Table
from apps.inventory.matrix import NEW_GROUP, GroupEdit, MatrixClash, MatrixEdits, UnitEdit, save_matrix
from apps.inventory.models import Equipment, EquipmentGroup, Site
from apps.inventory.modes import double_spellings, modes_in_use, spelling_warning
from apps.inventory.roster import runs_in
from apps.inventory.views.source_table import has_words
from apps.web.gate import Request
from apps.web.pages import ROWS_A_PAGE, page

RowId = Annotated[int, Field(gt=0, lt=2**63)]


class SeenMatrix(Record):
    """What the page showed. It comes back with the form, so that the user's own edits can be told apart."""

    modes: list[str]
    units: dict[RowId, tuple[list[str], int | None]]  # modes and group
    groups: dict[RowId, tuple[int, str, int]]  # version, name and limit


def matrix_page(request: Request, site: Site) -> HttpResponse:
    if "download" in request.GET:
        return page(request, "", {}, {"modes": _table(site)})
    edits, context, status = MatrixEdits(), dict[str, Any](), 200
    if request.method == "POST":
        require_write(request.user, site)
        try:
            edits = _read_edits(request.POST)
            save_matrix(request.user, site, edits)
        except InputError as error:
            context["problems"] = [problem.text for problem in error.problems]
        except MatrixClash as clash:
            context["changes"], status = clash.changes, 409
        else:
            messages.success(request, "Режимы и группы сохранены.")
            return redirect(request.get_full_path())
    context |= _matrix(request, site, edits)
    return render(request, "inventory/matrix.html", context, status=status)


def group_page(request: Request, equipmentgroup: EquipmentGroup) -> HttpResponse:
    return redirect("mode-matrix", equipmentgroup.site_id)


def _read_edits(posted: QueryDict) -> MatrixEdits:
    def text(name: str) -> str:
        return " ".join(posted.get(name, "").replace("\0", "").split())

    try:
        seen = validate(SeenMatrix, json.loads(posted.get("seen", "")))
        groups = {pk: int(value) if (value := text(f"group-{pk}")) else None for pk in seen.units}
    except (ValueError, InputError):
        raise InputError("Форма пришла не целиком: откройте страницу заново.") from None
    edits = MatrixEdits(new_mode=text("new-mode"))
    for index, mode in enumerate(seen.modes):
        if posted.get(f"remove-{index}"):
            edits.removed_modes.add(mode)
        elif text(f"mode-{index}") != " ".join(mode.split()):
            edits.renames[mode] = text(f"mode-{index}")
    for pk, (seen_modes, seen_group) in seen.units.items():
        modes = [mode for index, mode in enumerate(seen.modes) if posted.get(f"tick-{pk}-{index}")]
        in_new_mode = bool(posted.get(f"tick-{pk}-new"))
        if set(modes) != set(seen_modes) or groups[pk] != seen_group or in_new_mode:
            edits.units[pk] = UnitEdit(seen_modes, seen_group, modes, groups[pk], in_new_mode)
    for pk, (version, name, at_most) in seen.groups.items():
        edit = GroupEdit(version, text(f"name-{pk}"), text(f"limit-{pk}"), f"delete-{pk}" in posted)
        if edit != GroupEdit(version, " ".join(name.split()), str(at_most)):
            edits.groups[pk] = edit
    new = GroupEdit(0, text(f"name-{NEW_GROUP}"), text(f"limit-{NEW_GROUP}"))
    if new.name or new.at_most:
        edits.groups[NEW_GROUP] = new
    return edits


def _matrix(request: Request, site: Site, edits: MatrixEdits) -> dict[str, Any]:
    """The stored matrix, with the edits that could not be saved laid over it."""
    query = request.GET.get("q", "").strip()
    shown = Paginator(_matching(site, query), ROWS_A_PAGE).get_page(request.GET.get("page"))
    # A colleague's new equipment may have pushed an edited row off this page.
    units = list(_units(site).filter(pk__in=[*shown, *edits.units]))
    groups = list(site.equipment_groups.annotate(size=Count("equipment")).order_by("name"))
    modes = modes_in_use(site)
    seen = SeenMatrix(
        modes=modes,
        units={unit.pk: (unit.modes, unit.group_id) for unit in units},
        groups={group.pk: (group.version, group.name, group.at_most) for group in groups},
    )
    return {
        "title": "Режимы и группы оборудования",
        "tab": "sources",
        "query": query,
        "page": shown,
        "seen": seen.model_dump_json(),
        "spellings": [spelling_warning(names) for names in double_spellings(modes)],
        "modes": [(edits.renames.get(mode, mode), mode in edits.removed_modes) for mode in modes],
        "new_mode": edits.new_mode,
        "groups": [(group, edits.groups.get(group.pk) or group) for group in groups],
        "new_group": edits.groups.get(NEW_GROUP),
        "new_group_id": NEW_GROUP,
        "lines": [_line(unit, modes, edits.units.get(unit.pk)) for unit in units],
    }


def _line(unit: Equipment, modes: list[str], edit: UnitEdit | None) -> dict[str, Any]:
    own, group = edit.over(unit) if edit else (unit.modes, unit.group_id)
    return {
        "unit": unit,
        "group": group,
        "ticks": [(mode, mode in own) for mode in modes],
        "in_new_mode": edit is not None and edit.in_new_mode,
    }


def _units(site: Site) -> QuerySet[Equipment]:
    rows = Equipment.objects.filter(source__site=site).select_related("source", "group")
    return rows.defer("inputs", "stamps", "source__stamps").order_by("source__number", "number")


def _matching(site: Site, query: str) -> list[int]:
    rows = _units(site).values_list("pk", "source__number", "source__name", "name", "group__name", "modes")
    return [pk for pk, *texts, modes in rows if has_words(query, [*texts, *modes])]


def _table(site: Site) -> Table:
    modes = modes_in_use(site)
    heads = ["Источник", "№", "Оборудование", "Группа", "Одновременно в группе не более", *modes]
    rows: list[Any] = [
        [
            unit.source.number,
            unit.number,
            unit.name,
            unit.group.name if unit.group else None,
            unit.group.at_most if unit.group else None,
            *("да" if runs_in(unit.modes, mode) else None for mode in modes),
        ]
        for unit in _units(site)
    ]
    return Table("Режимы и группы оборудования", [Column(head, format="integer") for head in heads], rows)
