"""One source, with what its equipment emits now."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.common.errors import InputError
from apps.common.text import years_text
from apps.dispersion.mouth import SOUND_M_S
from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.copying import duplicate_source
from apps.inventory.gaps import source_gaps
from apps.inventory.location import degrees_at
from apps.inventory.models import Equipment, Source
from apps.inventory.models.equipment import RELEASES
from apps.inventory.modes import double_spellings, modes_in_use, spelling_warning
from apps.inventory.one_source import totals_around
from apps.inventory.records import commissioned_by
from apps.inventory.tables import mouths_table
from apps.inventory.totals import Total, Totals, Variant
from apps.methods.core import get_method
from apps.reference.records import Substance
from apps.web.editing import nearest_stored
from apps.web.gate import Request
from apps.web.pages import page, report
from apps.web.panels import panels


def source_page(request: Request, source: Source) -> HttpResponse:
    units = list(source.equipment.select_related("group", "hood_source"))
    hoods = list(source.hoods.select_related("source", "group"))
    used = {mode for unit in units + hoods for mode in unit.modes}
    axes, ends = source.site.axes, [(source.x_m, source.y_m), (source.x2_m, source.y2_m)]
    context: dict[str, Any] = {
        "title": f"Источник {source}",
        "axes": axes,
        "ends": [axes.shown(*end) for end in ends if None not in end],
        "degrees": degrees_at(source.site, source.x_m, source.y_m),
        "tab": "sources",
        "source": source,
        "is_future": not commissioned_by(source.site.inventory_year, source.first_year),
        "spellings": [
            spelling_warning(names)
            for names in double_spellings(modes_in_use(source.site))
            if used & set(names)
        ],
    }
    tables = {"equipment": _equipment_table(units), "hoods": _hoods_table(hoods)}
    try:
        snapshot, totals = totals_around(source)
    except InputError as error:
        context["problems"] = [problem.text for problem in error.problems]
    else:
        context["warnings"] = totals.warnings
        if source.active:
            context["gaps"] = [gap.text for gap in source_gaps(snapshot.source[source.number], totals)]
        results = [totals.source[source.number], *(year.source[source.number] for year in totals.years)]
        # A source of the future has no mouth yet, so that of its first year is shown.
        working = next((result for result in results if result.variants or result.accidents), results[0])
        tables["emissions"] = _emissions_table(source.number, totals, snapshot.substance)
        tables["mouths"] = mouths_table(working)
        variants = working.variants + working.accidents
        context["salvoes_add_up"] = _salvoes_add_up(units, working.variants)
        context["substitutes"] = any(variant.substitute for variant in variants)
        context["is_supersonic"] = any((variant.mouth.speed_m_s or 0) > SOUND_M_S for variant in variants)
    context["panels"] = panels(request, "source", source)
    return page(request, "inventory/source.html", context, tables)


@require_POST
def duplicate(request: Request, source: Source) -> HttpResponse:
    try:
        twin = duplicate_source(request.user, source)
    except InputError as error:
        report(request, error)
        return redirect(nearest_stored(source))
    messages.success(request, f"Создана копия: источник {twin}. Проверьте его название и координаты.")
    return redirect(reverse("source-edit", args=[twin.pk]))


def _salvoes_add_up(units: list[Equipment], variants: list[Variant]) -> bool:
    """Whether several operations of one vent are taken to happen at once, which is seldom meant."""
    salvoes = {unit.number for unit in units if unit.release == "salvo" and unit.group is None}
    return any(len(salvoes.intersection(variant.equipment)) > 1 for variant in variants)


def _equipment_table(units: list[Equipment]) -> Table:
    heads = ["№", "Наименование", "Методика", "Количество", "Вид выброса", "Когда работает"]
    has_hoods = any(unit.hood_source for unit in units)
    if has_hoods:
        heads.append("Отсос выведен в источник")
    rows: list[Row] = []
    for unit in units:
        cells: list[Any] = [
            unit.number,
            Cell(unit.name, href=unit.get_absolute_url()),
            get_method(unit.method).title,
            unit.count,
            RELEASES[unit.release],
            _when(unit),
        ]
        if unit.hood_source:
            cells.append(Cell(unit.hood_source.number, href=unit.hood_source.get_absolute_url()))
        elif has_hoods:
            cells.append(None)
        rows.append(cells)
    return Table("Оборудование", [Column(head, format="integer") for head in heads], rows)


def _hoods_table(units: list[Equipment]) -> Table:
    return Table(
        "Местные отсосы других источников",
        [Column("Источник"), Column("Оборудование"), Column("Когда работает")],
        [
            [
                Cell(str(unit.source), href=unit.source.get_absolute_url()),
                Cell(unit.name, href=unit.get_absolute_url()),
                _when(unit) if unit.source.active else "источник ликвидирован",
            ]
            for unit in units
        ],
    )


def _when(unit: Equipment) -> str:
    parts = [", ".join(unit.modes) or "во всех режимах"]
    if unit.group:
        parts.append(f"группа «{unit.group}», одновременно не более {unit.group.at_most}")
    if unit.first_year:
        parts.append(f"с {unit.first_year} года")
    return "; ".join(parts)


def _emissions_table(number: str, totals: Totals, substances: dict[str, Substance]) -> Table:
    """A pair of columns for the present, and one for each state of the source in later years."""
    present = totals.source[number].emissions
    later: list[tuple[list[int], list[Total]]] = []
    for state in totals.years:
        emissions = state.source[number].emissions
        same = next((years for years, known in later if known == emissions), None)
        if same is not None:
            same += state.years
        elif emissions != present:
            later.append((list(state.years), emissions))
    states = [("Сейчас", present), *((years_text(years), emissions) for years, emissions in later)]
    columns = [Column("Код"), Column("Вещество", 4)]
    for title, _ in states:
        columns.append(Column((title, "г/с") if later else "г/с", format="g_s"))
        columns.append(Column((title, "т/год") if later else "т/год", format="t_year"))
    by_code = [{total.code: total for total in emissions} for _, emissions in states]
    rows: list[Row] = []
    for code in sorted({code for state in by_code for code in state}):
        figures = [(own[code].g_s, own[code].t_year) if code in own else (None, None) for own in by_code]
        rows.append([code, substances[code].name, *(value for pair in figures for value in pair)])
    note = (
        "Г/с — в худшем из режимов и из сочетаний, которые допускают группы; т/год — сумма. "
        "Аварийные выбросы сюда не входят."
    )
    return Table("Выбросы источника", columns, rows, note=note)
