"""The live answer for the map's short form of a source, and for a source that is being dragged."""

import copy

from django.http import HttpResponse
from django.views.decorators.http import require_POST

from apps.inventory.models import Source
from apps.inventory.records import SourceRecord
from apps.maps.forms import ROW_FORMS, PlaceForm
from apps.maps.services import put_at
from apps.maps.views.asking import cleaned
from apps.runs.views.previewing import answer, source_form_preview, with_row
from apps.web.gate import Request


@require_POST
def preview(request: Request, source: Source) -> HttpResponse:
    """A drag names its start too, because its last question may come after the move has been saved."""
    if "to-x" not in request.POST:
        return source_form_preview(request, source, ROW_FORMS["source"])

    def placed(saved: SourceRecord, prefix: str) -> SourceRecord:
        place, row = cleaned(PlaceForm(request.POST, prefix=prefix)), copy.copy(source)
        put_at(row, place["x"], place["y"])
        return with_row(saved, row)

    return answer(request, source, lambda saved: (placed(saved, "to"), placed(saved, "from")))
