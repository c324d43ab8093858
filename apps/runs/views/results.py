"""The pages of a run's emissions, of what it was given, and of what is marked in it."""

from django.http import HttpResponse

from apps.inventory import models
from apps.runs.marks import KINDS
from apps.runs.tables import air, emissions, inputs
from apps.runs.views.frame import Frame
from apps.web.panels import panels


def summary(frame: Frame) -> HttpResponse:
    run, links = frame.run, frame.links
    tables = {
        "exceedances": air.exceedances(links, run.summary.exceedances, "Превышения"),
        "substances": emissions.by_substance(links),
    }
    return frame.show(
        "summary",
        "Результаты расчёта" if frame.live else str(run),
        tables,
        panels=[] if frame.live else panels(frame.request, "run", run),
        warnings=[*run.totals.warnings, *run.present.warnings],
        flags=run.present.flags,
        map_url=links.map(),
        norms_url=links.page("norms"),
    )


def sources(frame: Frame) -> HttpResponse:
    code = frame.choose_substance([total.code for total in frame.run.totals.substances])
    table = emissions.by_source(frame.links, code, frame.choose_source())
    return frame.show("table", table.caption, {"rows": table})


def given(frame: Frame) -> HttpResponse:
    snapshot = frame.run.snapshot
    tables = {
        "site": inputs.typed_values("Объект, климат и настройки расчёта", models.Site, snapshot.site),
        "limits": inputs.limits(frame.links),
        "backgrounds": inputs.typed_rows("Фоновые концентрации", models.Background, snapshot.backgrounds),
        "zones": inputs.typed_rows("Границы и зоны", models.Zone, snapshot.zones),
        "points": inputs.typed_rows("Контрольные точки", models.ControlPoint, snapshot.points),
    }
    return frame.show(
        "inputs", "Исходные данные расчёта", tables, sources_url=frame.links.page("results-sources")
    )


def marks(frame: Frame) -> HttpResponse:
    kind, number = frame.choose("kind", "Пометка", {"": "все", **KINDS}), frame.choose_source()
    found = [mark for mark in frame.run.marks if kind in ("", mark.kind) and number in ("", mark.source)]
    table = inputs.marks(frame.links, found)
    return frame.show("marks", table.caption, {"rows": table}, assumptions=frame.run.present.assumptions)
