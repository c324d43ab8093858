"""From a figure down to its input: the source as the run saw it, then one equipment's sheet."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.inventory import models
from apps.inventory.emissions import EquipmentResult
from apps.inventory.records import SourceRecord
from apps.inventory.sheets import input_stamps, sheet_html, sheet_table
from apps.inventory.tables import mouths_table
from apps.inventory.totals import SourceResult
from apps.methods.core import get_method
from apps.methods.core.paths import typed_fields
from apps.methods.shared.materials import MATERIAL_KINDS
from apps.runs.confirmed import confirmations_for
from apps.runs.labels import BASES, titled
from apps.runs.models import Run
from apps.runs.tables import equipment, growth, inputs, norms
from apps.runs.views.frame import Frame
from apps.web.gate import Request, for_regulators

NOT_NORMED = "Вещество не нормируется: допустимый выброс дан для сведения."


@for_regulators
@require_safe
def source(request: Request, run: Run) -> HttpResponse:
    """?source=0001, and &code=0301 to follow one substance."""
    frame = Frame(request, run, "results")
    if not frame.source_number():
        return redirect(frame.links.page("results-sources"))
    (record, units), links = _source_of(frame), frame.links
    number, feeds = record.number, equipment.feeds_around(run, record.number, units)
    codes = {emission.code for feed in feeds for emission in feed.emissions}
    codes |= {missing.code for unit in units for missing in unit.sheet.missing}
    code = frame.choose_substance(sorted(codes))
    own = [row for row in run.norms.sources if row.source == number and code in ("", row.code)]
    measures = [row for row in run.snapshot.measures if row.source == number]
    tables = {
        "missing": equipment.missing_substances(links, number, units),
        "norms": norms.of_source(links, number, own),
        "measures": inputs.typed_rows("Мероприятия", models.Measure, measures),
        "planned": growth.planned_rates_table(run, links, number),
        "equipment": equipment.through_source(links, number, feeds, code),
        "hoods": equipment.through_others(links, number, feeds, code),
        "marks": inputs.marks(links, [mark for mark in run.marks if mark.source == number]),
        "typed": inputs.typed_values(f"Параметры источника {number}", models.Source, record),
    }
    if computed := _first_working_state(run, number):
        tables["mouths"] = mouths_table(computed)
    basis = ""
    if code and own:
        tables["derivation"] = norms.derivation(links, own[0])
        basis = BASES[own[0].basis] if own[0].normed else NOT_NORMED
    concerned = {code, *(group.code for group in run.snapshot.groups or [] if code in group.members)}
    notices = [notice for notice in run.totals.notices if notice.source == number]
    row_id = links.source_ids.get(number)
    return frame.show(
        "source",
        f"Источник {number} {record.name}".strip(),
        tables,
        record=record,
        workshop=run.snapshot.workshop_name(record),
        is_future=record.active and not record.works_in(run.snapshot.site.inventory_year),
        norms=run.norms,
        substance=code and titled(run.snapshot, code),
        basis=basis,
        has_norms=any(row.normed for row in own),
        is_staged=any(stage.temporary for row in own if row.normed for stage in (row.present, *row.years)),
        obstacles=[obstacle.text for obstacle in run.norms.obstacles if obstacle.code in concerned],
        warnings=[notice.text for notice in notices if notice.kind != "missing_substance"],
        flags=[flag for flag in run.present.flags if flag.source == number],
        edit_url=row_id and reverse("source", args=[row_id]),
        measure_url=links.form("measure-add", number, code=code),
        kept_query={"source": number},
    )


def _first_working_state(run: Run, number: str) -> SourceResult | None:
    """The source as it is today or, if it emits nothing yet, in its first year."""
    states = [run.totals.source.get(number), *(year.source.get(number) for year in run.totals.years)]
    return next((state for state in states if state and (state.variants or state.accidents)), states[0])


@for_regulators
@require_safe
def sheet(request: Request, run: Run) -> HttpResponse:
    """?source=0001&equipment=1, by the numbers that the volume prints."""
    frame = Frame(request, run, "results")
    if not frame.source_number():
        return redirect(frame.links.page("results-sources"))
    (record, units), snapshot = _source_of(frame), run.snapshot
    result = next((unit for unit in units if str(unit.number) == request.GET.get("equipment")), None)
    if result is None:
        raise Http404
    unit = next(unit for unit in record.equipment if unit.number == result.number)
    fields = typed_fields(
        get_method(unit.method).inputs_for(unit.inputs, snapshot.context().materials), unit.inputs
    )
    named = [value for _, spec, value in fields if spec.kind == "material"]
    confirmed = confirmations_for(run, frame.live)
    tables = {
        "typed": inputs.typed_values("Сведения об оборудовании", models.Equipment, unit),
        "cleaning": inputs.typed_rows("Газоочистка", models.Cleaning, unit.cleaning),
        "sheet": sheet_table(result.sheet, snapshot.substance, unit.name, confirmed),
    }
    return frame.show(
        "sheet",
        unit.name,
        tables,
        record=record,
        source_url=frame.links.source(record.number),
        method=result.sheet,
        materials=[(MATERIAL_KINDS[row.kind], row) for row in snapshot.materials if row.name in named],
        first_year=result.first_year,
        hood_url=result.hood_source
        and result.hood
        and frame.links.source(result.hood_source, anchor="equipment"),
        hood_source=result.hood_source,
        sheet=sheet_html(
            result.sheet, snapshot.substance, input_stamps(unit, snapshot.materials), confirmed=confirmed
        ),
    )


def _source_of(frame: Frame) -> tuple[SourceRecord, list[EquipmentResult]]:
    number = frame.source_number()
    found = frame.run.source(number) if number in frame.run.snapshot.source else None
    if found is None:
        raise Http404
    return found
