"""The values of a run that rest on the user's word or on an unchecked text: what a reviewer reads first."""

from collections.abc import Iterator, Sequence

from apps.common.numbers import exact, significant
from apps.common.text import capital
from apps.inventory.claims import input_claim, step_claim
from apps.inventory.emissions import EquipmentResult
from apps.inventory.models.sources import VIRTUAL_FIELDS
from apps.inventory.mouths import Mouth
from apps.inventory.records import EquipmentRecord, MaterialRecord, SiteRecord, Snapshot, SourceRecord
from apps.inventory.sheets import input_stamps
from apps.methods.shared.materials import MATERIAL_KINDS
from apps.reference import catalogue
from apps.reference.confirmations import SUBSTANCE_FIELDS as SUBSTANCE_FIELDS
from apps.reference.confirmations import group_claim, substance_claims, value_text
from apps.reference.records import Origin, ValueClaim
from apps.runs.decision_marks import decision_marks
from apps.runs.labels import SUBSTITUTE_MOUTHS, WIDENED_MOUTH_NOTE

# Release 1.0.0 defined these three here.
from apps.runs.marked import KINDS as KINDS
from apps.runs.marked import Kind as Kind
from apps.runs.marked import Marked as Marked
from apps.runs.marked import latest_stamp
from apps.runs.result import CALCULATION, STATES, RunResult, study_in
from apps.runs.tables.mouths import substituted_variants
from apps.web.differences import text_of

_BACKGROUNDS = (
    "Фоновая концентрация",
    "Фон при северном, восточном, южном и западном ветре",
    "Среднегодовой фон",
)
_OUTLET_FIELDS = {
    "height_m": ("Высота", "м"),
    "diameter_m": ("Диаметр устья", "м"),
    "speed_m_s": ("Скорость выхода", "м/с"),
    "flow_m3_s": ("Расход", "м³/с"),
    "temperature_c": ("Температура газа", "°C"),
}


def marks_of(result: RunResult) -> list[Marked]:
    snapshot = result.snapshot
    found = [*_site_marks(snapshot), *decision_marks(result), *_reference_marks(result)]
    found += [*_substitute_marks(result), *_material_marks(snapshot)]
    for source in result.totals.sources:
        found += source_marks(snapshot.source[source.number], source.equipment, snapshot.materials)
    order = list(KINDS)
    return sorted(found, key=lambda mark: order.index(mark.kind))


def is_background(mark: Marked) -> bool:
    return not mark.source and mark.what in _BACKGROUNDS


def source_marks(
    source: SourceRecord, results: Sequence[EquipmentResult], materials: list[MaterialRecord]
) -> list[Marked]:
    found = list(_mouth_marks(source, results))
    units = {unit.number: unit for unit in source.equipment}
    for result in results:
        unit = units[result.number]
        for mark in (*_unit_marks(unit), *_sheet_marks(unit, result, materials)):
            mark.source, mark.equipment = source.number, unit.number
            found.append(mark)
    return found


def _mouth_marks(source: SourceRecord, results: Sequence[EquipmentResult]) -> Iterator[Marked]:
    def override(name: str, what: str, unit: str, note: str) -> Marked:
        return Marked(
            kind="override",
            place="Параметры источника",
            source=source.number,
            what=what,
            value=f"{exact(getattr(source, name))} {unit}".strip(),
            note=note,
            stamp=source.stamps.get(name),
        )

    if source.terrain is not None:
        yield override("terrain", "Коэффициент рельефа", "", "Вместо общего для объекта.")
    outlets = [result.sheet.outlet for result in results if result.sheet.outlet]
    # A flare's equivalent source is never overridden, and either of speed and flow replaces both.
    offered = {name for one in outlets if not one.equivalent for name, value in one if value is not None}
    if offered & {"speed_m_s", "flow_m3_s"}:
        offered |= {"speed_m_s", "flow_m3_s"}
    for name, (what, unit) in _OUTLET_FIELDS.items():
        typed = getattr(source, name)
        if name in offered and typed is not None and any(getattr(one, name) != typed for one in outlets):
            yield override(name, what, unit, "Вместо значения из расчёта оборудования.")


def _unit_marks(unit: EquipmentRecord) -> Iterator[Marked]:
    if unit.settling is not None:
        yield Marked(
            kind="override",
            place=unit.name,
            what="Коэффициент оседания F",
            value=exact(unit.settling),
            note="Вместо значения по степени очистки; только для твёрдых веществ.",
            stamp=unit.stamps.get("settling"),
        )
    for row in unit.cleaning:
        what, value = f"Степень очистки от вещества {row.code}", f"{exact(row.actual_percent)} %"
        stamp = row.stamps.get("actual_percent")
        yield Marked(kind="user", place=unit.name, what=what, value=value, note=row.name, stamp=stamp)


def _sheet_marks(
    unit: EquipmentRecord, result: EquipmentResult, materials: list[MaterialRecord]
) -> Iterator[Marked]:
    sheet = result.sheet
    if not any(step.mark for step in sheet.steps) and all(
        line.origin in ("typed", "default") for line in sheet.inputs
    ):
        return
    stamps = input_stamps(unit, materials)
    for line in sheet.inputs:
        if line.origin == "user" or line.origin == "unchecked":
            yield Marked(
                kind=line.origin,
                place=", ".join(filter(None, [unit.name, line.group])),
                anchor=f"input-{line.path}",
                what=f"{line.label} {line.symbol}".strip(),
                value=f"{line.text} {line.unit}".strip(),
                stamp=stamps.get(line.path),
                claim=input_claim(sheet, line) if line.origin == "unchecked" else None,
            )
    listed = {f"input:{line.path}" for line in sheet.inputs if line.origin == "user"}
    for index, step in enumerate(sheet.steps):
        restates_input = step.mark == "user" and len(step.uses) == 1 and step.uses[0] in listed
        if step.mark and not restates_input:
            typed = [stamps.get(use.removeprefix("input:")) for use in step.uses if step.mark == "user"]
            yield Marked(
                kind=step.mark,
                place=unit.name,
                anchor=f"step-{index}",
                what=f"{step.title} {step.symbol}",
                value=f"{significant(step.value)} {step.unit}".strip(),
                note=step.note or ", ".join(filter(None, [step.clause, step.row])),
                stamp=latest_stamp(typed),
                claim=None if step.mark == "user" else step_claim(sheet, step),
            )


def _site_marks(snapshot: Snapshot) -> Iterator[Marked]:
    site = snapshot.site
    for name, what in (
        ("nox_factor", "Коэффициент трансформации NO в NO₂"),
        ("terrain", "Коэффициент рельефа"),
    ):
        value, usual = getattr(site, name), SiteRecord.model_fields[name].default
        if value != usual:
            note, stamp = f"Вместо {exact(usual)}.", site.stamps.get(name)
            yield Marked(
                kind="override", place="Объект", what=what, value=exact(value), note=note, stamp=stamp
            )
    for row in snapshot.backgrounds:
        sectors = [row.north_mg_m3, row.east_mg_m3, row.south_mg_m3, row.west_mg_m3]
        given = [row.mg_m3, None if None in sectors else sectors, row.annual_mg_m3]
        for what, value in zip(_BACKGROUNDS, given, strict=True):
            if value is not None:
                yield Marked(
                    kind="user",
                    place=f"Вещество {row.code}",
                    what=what,
                    value=f"{text_of(value)} мг/м³",
                    note=site.background_letter or "Справка о фоне не указана.",
                    stamp=latest_stamp(row.stamps.values()),
                )


def _substitute_marks(result: RunResult) -> Iterator[Marked]:
    for source in result.snapshot.sources:
        mouths = [variant.computed_mouth for variant in substituted_variants(result, source.number)]
        if not mouths:
            continue
        is_virtual = source.jet == "virtual"
        stamps = [source.stamps.get(name) for name in ("jet", *(VIRTUAL_FIELDS if is_virtual else ()))]
        yield Marked(
            kind="override" if is_virtual else "unchecked",
            place="Параметры источника",
            source=source.number,
            what=capital(SUBSTITUTE_MOUTHS[source.jet]),
            value="; ".join(dict.fromkeys(map(_mouth_text, mouths))),
            note=source.virtual_origin if is_virtual else WIDENED_MOUTH_NOTE,
            stamp=latest_stamp(stamps),
        )


def _mouth_text(mouth: Mouth) -> str:
    sizes = [(what, getattr(mouth, name), unit) for name, (what, unit) in _OUTLET_FIELDS.items()]
    return ", ".join(
        f"{what.lower()} {significant(size, 3)} {unit}" for what, size, unit in sizes if size is not None
    )


def _material_marks(snapshot: Snapshot) -> Iterator[Marked]:
    """An enterprise's own classes, types and methods stand in for a document. A gas analysis does not."""
    for material in snapshot.materials:
        if material.kind not in ("gas", "liquid"):
            yield Marked(
                kind="user",
                place="Данные предприятия",
                what=capital(MATERIAL_KINDS[material.kind]),
                value=material.name,
                note=material.origin or "Документ не указан.",
                stamp=latest_stamp(material.stamps.values()),
            )


def _reference_marks(result: RunResult) -> Iterator[Marked]:
    def marked(
        origin: Origin | None, place: str, what: str, value: str, claim: ValueClaim | None
    ) -> list[Marked]:
        if origin is None or not origin.mark:
            return []
        note = origin.text if origin.text.startswith(origin.mark) else f"{origin.mark}: {origin.text}"
        if origin.kind == "enterprise":
            return [Marked(kind="override", place=place, what=what, value=value, note=note)]
        return [Marked(kind="unchecked", place=place, what=what, value=value, note=note, claim=claim)]

    for substance in result.snapshot.substances:
        fields, claims = dict(SUBSTANCE_FIELDS), substance_claims(substance)
        state = substance.origins.get("state")
        if state and (substance.state == "solid" or state.kind == "enterprise"):  # it sets the settling
            fields["state"] = "Состояние"
        for name, what in fields.items():
            place, value = f"Вещество {substance.code}", value_text(substance, name)
            yield from marked(substance.origins.get(name), place, what, value, claims.get(name))
    used, emitted = result.snapshot.groups or [], {total.code for total in result.totals.substances}
    # An earlier calculation had a shorter directory, so there a group's absence may be nobody's choice.
    absence: Kind = "override" if result.calculation == CALCULATION else "unchecked"
    for code, group in catalogue.groups().items():
        if emitted.issuperset(group.members) and all(one.code != code for one in used):
            place, note = f"Группа суммации {code}", "Есть в справочнике программы, но в расчёт не включена."
            yield Marked(kind=absence, place=place, what="Учитывается", value="нет", note=note)
    computed = {code for state in STATES if (study := study_in(result, state)) for code in study.fields}
    for group in used:
        if group.code not in computed and group.origin.kind != "enterprise":
            continue
        place, claim = f"Группа суммации {group.code}", group_claim(group)
        yield from marked(group.origin, place, "Состав и коэффициент", claim.value, claim)
