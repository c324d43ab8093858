"""The live answer beside a form or a drag: a fragment with the shares before and after. Nothing is saved."""

import copy
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from apps.accounts import log, writes
from apps.accounts.gate import require_write
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.dispersion.labels import AVERAGING_LABELS
from apps.dispersion.plan.of_study import share_text
from apps.inventory.forms import SOURCE_FIELDSETS, EquipmentForm, SourceForm
from apps.inventory.mirror import record_of
from apps.inventory.models import Equipment, Site, Source
from apps.inventory.records import SourceRecord
from apps.inventory.snapshots import equipment_record, take_snapshot
from apps.reference.services import groups_of, substances_of
from apps.runs.preview import LimitChange, SavedAir, ShareChange
from apps.web.forms import RowForm, row_form
from apps.web.gate import Request

MOST_SOURCES_UNASKED = 300  # a larger site takes seconds, so its user asks for each answer
SHOWN_LIMITS, SHOWN_PLACES = 4, 3
UNREADABLE = "в форме есть поле с ошибкой"
FULL_FORM = row_form(Source, SOURCE_FIELDSETS, SourceForm)
# Takes the saved source. Returns it after the edit, and before it where that is not as saved.
Edit = Callable[[SourceRecord], tuple[SourceRecord, SourceRecord | None]]


@require_POST
def source_preview(request: Request, source: Source) -> HttpResponse:
    return source_form_preview(request, source, FULL_FORM)


def source_form_preview(request: Request, source: Source, form_class: type[RowForm]) -> HttpResponse:
    def edit(saved: SourceRecord) -> tuple[SourceRecord, None]:
        return with_row(saved, _typed(form_class(request.POST, instance=copy.copy(source)))), None

    return answer(request, source, edit)


@require_POST
def equipment_preview(request: Request, equipment: Equipment) -> HttpResponse:
    def edit(saved: SourceRecord) -> tuple[SourceRecord, None]:
        typed = equipment_record(_typed(EquipmentForm(request.POST, instance=copy.copy(equipment))))
        units = [typed if unit.number == equipment.number else unit for unit in saved.equipment]
        return saved.model_copy(update={"equipment": units}), None

    return answer(request, equipment.source, edit)


def with_row(saved: SourceRecord, row: Source) -> SourceRecord:
    """The saved record with the row's own values. Other records name it by its number, so that stays."""
    kept = {name: getattr(saved, name) for name in ("number", "workshop", "equipment")}
    return record_of(SourceRecord, row, **kept)


def answer(request: Request, source: Source, edit: Edit) -> HttpResponse:
    """An empty one where the edit does not reach the air."""
    require_write(request.user, source)
    site, context = source.site, dict[str, Any](source=source)
    if "asked" not in request.POST and site.sources.count() > MOST_SOURCES_UNASKED:
        return render(request, "runs/preview.html", context | {"is_large": True})
    try:
        air = _saved_air(site, _data_stamp(site))
        if source.number not in air.snapshot.source:
            raise InputError("источник только что изменён: обновите страницу")
        changes = air.changes(*edit(air.snapshot.source[source.number]))
    except InputError as error:
        return render(request, "runs/preview.html", context | {"refusal": error.problems[0].text})
    if changes is None:
        return HttpResponse("")
    # A broken limit is never left out.
    shown = [one for rank, one in enumerate(changes) if rank < SHOWN_LIMITS or one.places[0].load > 1]
    context |= {"limits": list(map(_lines, shown)), "rest": len(changes) - len(shown)}
    return render(request, "runs/preview.html", context)


def _typed(form: RowForm) -> Any:
    if not form.is_valid():
        raise InputError(UNREADABLE)
    writes.validate(form.instance)
    return form.instance


def _data_stamp(site: Site) -> object:
    """The time of the last change keeps apart two databases whose ids are the same, as after a restore."""
    revision = log.revision(site, feeding_runs=True)
    return revision, Change.objects.filter(pk=revision[1]).values_list("at", flat=True).first()


@lru_cache(maxsize=4)
def _saved_air(site: Site, stamp: object) -> SavedAir:
    return SavedAir(take_snapshot(site), substances_of(site.enterprise), groups_of(site.enterprise))


def _lines(change: LimitChange) -> dict[str, Any]:
    def cells(place: ShareChange) -> dict[str, Any]:
        before, after = (
            "—" if share is None else share_text(share, place.allowed_share, 3)
            for share in (place.before, place.after)
        )
        return {"place": place, "before": before, "after": after}

    mean = "" if change.averaging == "one_time" else AVERAGING_LABELS[change.averaging]
    return {"limit": change, "mean": mean, "places": list(map(cells, change.places[:SHOWN_PLACES]))}
