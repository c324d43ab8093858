"""A site's data in the files that can be imported again."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from apps.common.errors import InputError
from apps.common.text import short_list
from apps.dispersion.mouth import area, effective_diameter, resolve_flow, shape_of
from apps.exchange.tables.drafts import DraftUnit
from apps.exchange.tables.template import UNIT_COLUMNS
from apps.exchange.tables.template_writing import write_template

# Release 1.0.0 defined the three types here.
from apps.external.assignment import AREA as AREA
from apps.external.assignment import LINE as LINE
from apps.external.assignment import POINT as POINT
from apps.external.assignment import SOURCE_TYPES, has_derived_mouth, in_axes
from apps.external.integral import write_integral
from apps.external.lineups import variants_of
from apps.inventory.models import Equipment, Site
from apps.inventory.models.equipment import materials_of
from apps.inventory.mouths import mouth_of
from apps.inventory.records import Snapshot, commissioned_by
from apps.inventory.snapshots import take_snapshot
from apps.inventory.source_download import leading_variant
from apps.inventory.totals import SourceResult, Variant, compute_totals
from apps.methods.core import get_method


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
    """The sources that work today with their emissions, accidents apart. Raises InputError as a run would."""
    snapshot = take_snapshot(site)
    if not (variants := list(_integral_variants(snapshot))):
        raise InputError("на объекте нет действующих источников")
    remarks = [*integral_remarks(site), site.axes.description]
    if replaced := dict.fromkeys(one["number"] for one in variants if one["substituted"]):
        numbers = ", ".join(replaced)
        remarks.append(f"Дано устье из расчёта (расширенное или виртуальное), а не настоящее: {numbers}.")
    if any(one["variant"] > 1 for one in variants):
        remarks.append("Варианты одного источника исключают друг друга: не складывайте их.")
    return write_integral([in_axes(one, site.axes) for one in variants], remarks)


def integral_sources(snapshot: Snapshot) -> list[dict[str, Any]]:
    """Each source as its variants read back: with its totals, and the mouth of the one that emits most."""
    results = [result for result in compute_totals(snapshot).sources if result.first_year is None]
    return [_record(snapshot, result, leading_variant(result.variants)) for result in results]


def _integral_variants(snapshot: Snapshot) -> Iterator[dict[str, Any]]:
    totals = compute_totals(snapshot)
    at_most = {group.name: group.at_most for group in totals.equipment_groups}
    for position, result in enumerate((one for one in totals.sources if one.first_year is None), 1):
        if not result.variants:
            yield _record(snapshot, result, None) | {"position": position, "variant": 1}
        for number, one in enumerate(variants_of(result.variants, at_most), 1):
            yield _record(snapshot, result, result.variants[one.entries[0]]) | {
                "position": position,
                "variant": number,
                "modes": ", ".join(one.modes) or None,
                "emissions": [rate.model_dump() for rate in one.rates],
            }


def integral_remarks(site: Site) -> list[str]:
    """What the site has and the layout cannot hold, for the page and for the file's own comments."""
    remarks, year = [], site.inventory_year
    working = Equipment.objects.filter(source__site=site, source__active=True).order_by("source__number")
    members = defaultdict(list)
    for name, at_most, number in working.exclude(group=None).values_list(
        "group__name", "group__at_most", "source__number"
    ):
        members[name, at_most].append(number)
    for (name, at_most), numbers in members.items():
        remarks.append(
            f"В группе «{name}» (источники {short_list(numbers, 100)}) одновременно работают не более "
            f"{at_most}. В файле этого условия нет: задайте его в программе, иначе выбросы сложатся."
        )
    dated = working.exclude(first_year=None, source__first_year=None)
    future = [
        f"{source} «{name}» (с {max(filter(None, first_years))} года)"
        for source, name, *first_years in dated.values_list(
            "source__number", "name", "first_year", "source__first_year"
        )
        if not commissioned_by(year, *first_years)
    ]
    if future:
        remarks.append(f"В файле состояние на {year} год. В него не вошли: {short_list(future, 100)}.")
    if site.planned_rates.exists():
        remarks.append("Плановое увеличение выбросов в файл не вошло.")
    return remarks


def _record(snapshot: Snapshot, result: SourceResult, variant: Variant | None) -> dict[str, Any]:
    source = snapshot.source[result.number]
    mouth = variant.computed_mouth if variant else mouth_of(source, [], snapshot.site.summer_temperature_c)[0]
    values = {**source.model_dump(exclude={"equipment", "stamps"}), **mouth.model_dump()}
    if mouth.mouth_length_m:
        # The dispersion method puts a round mouth with the same speed in place of a rectangular one.
        values["diameter_m"] = effective_diameter(None, mouth.mouth_length_m, mouth.mouth_width_m)
        _, values["flow_m3_s"] = resolve_flow(area(values["diameter_m"]), mouth.speed_m_s, None)
    return values | {
        "kind": SOURCE_TYPES[shape_of(source.x2_m, source.width_m)],
        "season": source.season or None,
        "emissions": [total.model_dump() for total in result.emissions],
        "substituted": bool(variant and variant.substitute),
        "derived": has_derived_mouth(result) or bool(mouth.mouth_length_m),  # not what the user typed
    }
