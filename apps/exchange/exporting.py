"""A site's data in the files that can be imported again."""

import math
from typing import Any

from apps.common.errors import InputError
from apps.exchange.tables.drafts import DraftUnit
from apps.exchange.tables.integral import write_integral
from apps.exchange.tables.template import UNIT_COLUMNS
from apps.exchange.tables.template_writing import write_template
from apps.inventory.models import Equipment, Site
from apps.inventory.models.equipment import materials_of
from apps.inventory.mouths import mouth_of
from apps.inventory.records import Snapshot
from apps.inventory.snapshots import take_snapshot
from apps.inventory.totals import SourceResult, compute_totals
from apps.methods.core import get_method

POINT, LINE, AREA = 1, 2, 3


def method_template(site: Site, method_id: str, *, example: bool = False) -> bytes:
    """An XLSX template with the site's equipment of that method, or with the method's example."""
    method = get_method(method_id)
    if example:
        units = [DraftUnit("0001", "", {"name": "Пример"}, dict(method.example))]
    else:
        names = [key[1:] for key in UNIT_COLUMNS if key != "@source"]
        rows = Equipment.objects.filter(source__site=site, method=method.id).select_related("source")
        units = [
            DraftUnit(row.source.number, "", {name: getattr(row, name) for name in names}, row.inputs)
            for row in rows.order_by("source__number", "number")
        ]
    return write_template(method, units, materials_of(site.enterprise))


def integral_xml(site: Site) -> bytes:
    """The active sources with their emissions, accidents apart. Raises InputError as a run would."""
    snapshot = take_snapshot(site)
    results = compute_totals(snapshot).sources
    if not results:
        raise InputError("на объекте нет действующих источников")
    return write_integral(_record(snapshot, result) for result in results)


def _record(snapshot: Snapshot, result: SourceResult) -> dict[str, Any]:
    """The layout has one mouth for a source, so it takes that of the mode that emits most."""
    source = snapshot.source[result.number]
    variant = max(result.variants, key=lambda found: sum(rate.g_s for rate in found.emissions), default=None)
    mouth = variant.mouth if variant else mouth_of(source, [], snapshot.site.summer_temperature_c)[0]
    values = {**source.model_dump(exclude={"equipment", "stamps"}), **mouth.model_dump()}
    if (length := mouth.mouth_length_m) and (width := mouth.mouth_width_m):
        # The effective diameter and flow of a rectangular mouth, as the dispersion method defines them.
        diameter = values["diameter_m"] = 2 * length * width / (length + width)
        values["flow_m3_s"] = mouth.speed_m_s and mouth.speed_m_s * math.pi * diameter**2 / 4
    values["kind"] = AREA if source.width_m else POINT if source.x2_m is None else LINE
    return {**values, "emissions": [total.model_dump() for total in result.emissions]}
