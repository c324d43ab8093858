"""Matches a source table with the site. Sources are matched by number, and none is ever deleted."""

import itertools
import math
from typing import Any

from apps.common.errors import InputError
from apps.common.numbers import exact
from apps.common.text import four_digits, plural
from apps.documents.reading import text_of
from apps.exchange.importing.mouths import MOUTH_FIELDS, exported_mouths, is_computed_mouth
from apps.exchange.importing.plan import Plan, change_text
from apps.exchange.tables.drafts import DraftSource, Shop, place_in
from apps.exchange.tables.integral import derived_mouths, is_integral_sheet
from apps.exchange.tables.shapes import FLOW, MOUTH, mouth_area, settle_flow
from apps.exchange.tables.sources import SourceTable
from apps.inventory.forms import NEW_SOURCE
from apps.inventory.models import Cleaning, Equipment, Site, Source, Workshop
from apps.inventory.source_download import Emitted, table_emissions
from apps.methods.core import Context, get_method
from apps.methods.core.inputs import is_blank
from apps.methods.core.registry import read_inputs
from apps.methods.core.units import to_unit

METHOD = "entered"
ORIGIN = "Импорт: "
UNIT_NAME = "Выбросы из таблицы"


def plan_sources(plan: Plan, table: SourceTable, origin: str) -> None:
    site, sheet = plan.site, table.layout.sheet
    sources = site.sources.select_related("workshop").prefetch_related("equipment")
    stored = {row.number: row for row in sources}
    cleaned = set(Cleaning.objects.filter(equipment__source__site=site).values_list("equipment", flat=True))
    shops, rows, kept_mouths = _Workshops(plan, table.layout.is_own), [], []
    exported = exported_mouths(site) if stored and is_integral_sheet(sheet) else {}
    derived = derived_mouths(sheet)
    restated = _restated_emissions(site, table.sources, stored, cleaned)
    for draft in table.sources:
        if table.layout.is_own and draft.number in stored:
            _check_edited_flow(draft, stored[draft.number], plan)
        values = dict(draft.values)
        if draft.workshop:
            values["workshop"] = shops.get(draft.workshop, draft.place)
        old = stored.get(draft.number)
        if old and (draft.number in derived or is_computed_mouth(old, values, exported.get(draft.number))):
            values = {name: value for name, value in values.items() if name not in MOUTH_FIELDS}
            kept_mouths.append(draft.number)
        elif old and not (table.layout.is_own and "jet" in values) and _restates_flow(old, values):
            del values["speed_m_s"], values["flow_m3_s"]
        rows.append(source := plan.put(old or new_source(site, draft.number), values, draft.number))
        if source is not old:
            plan.check(source, draft.places, draft.place)
        if draft.emissions and draft.number not in restated:
            where = draft.origin or sheet.place(draft.rows[0] - 1)
            units = list(old.equipment.all()) if old else []
            _plan_emissions(plan, draft, source, units, f"{ORIGIN}{origin}, {where}", cleaned)
    no_mass = [d.number for d in table.sources if any("t_year" not in row for row in d.emissions)]
    no_place = [row.number for row in rows if row.height_m is None or row.x_m is None]
    no_heat = [r.number for r in rows if r.temperature_c is None and (r.speed_m_s or r.flow_m3_s)]
    if plan.findings.clear:
        _note(plan, kept_mouths, "В таблице устье, полученное расчётом, поэтому заданное оставлено как есть")
        _note(plan, no_place, "Нет высоты или координат, без них расчёт не начнётся")
        _note(plan, no_mass, "Нет т/год, без них считается только аварийный выброс")
        _note(plan, no_heat, "Нет температуры газа; без расчёта по методике берётся температура воздуха")
        _note(plan, [row.number for row in rows if not row.active], "Не действуют и в расчёт не войдут")


def new_source(site: Site, number: str) -> Source:
    """Like a source that is added by hand, it starts with a supersonic jet widened."""
    return Source(site=site, number=number, **NEW_SOURCE)


def _restated_emissions(
    site: Site, drafts: list[DraftSource], stored: dict[str, Source], cleaned: set[int]
) -> set[str]:
    """The sources whose equipment already gives just what the table says, as it does after our own export."""

    def takes_table(source: Source) -> bool:
        units = source.equipment.all()
        return not units or all(
            len(units) == u.count == 1 and _is_imported(u) and u.pk not in cleaned for u in units
        )

    hooded = set(site.sources.filter(hoods__isnull=False).values_list("number", flat=True))
    given = {
        draft.number: draft.emissions
        for draft in drafts
        if draft.emissions and draft.number in stored
        if draft.number in hooded or not takes_table(stored[draft.number])
    }
    present = table_emissions(site, given) if given else {}
    return {number for number, rows in present.items() if rows and _rounded(rows) == _rounded(given[number])}


def _rounded(emitted: Emitted) -> dict[str, str]:
    return {four_digits(row["code"]): f"{row['g_s']:.10g} {row.get('t_year') or 0:.10g}" for row in emitted}


def _check_edited_flow(draft: DraftSource, old: Source, plan: Plan) -> None:
    """Our own table is taken as it stands, but a speed that was edited alone must not meet the old flow."""
    values = draft.values
    edited = any(
        f"{values.get(name) or 0:.12g}" != f"{getattr(old, name) or 0:.12g}" for name in (*MOUTH, *FLOW)
    )
    if edited and all(values.get(name) for name in FLOW):
        settle_flow(draft, plan.findings)
        values.update({name: values.get(name) for name in FLOW})


def _restates_flow(old: Source, values: dict[str, Any]) -> bool:
    """The table gives the stored speed and the flow that follows from it, or the reverse, as exports do."""
    speed, flow = values.get("speed_m_s"), values.get("flow_m3_s")
    if not speed or not flow or not math.isclose(speed * mouth_area(values), flow):
        return False
    given = [(own, new) for own, new in ((old.speed_m_s, speed), (old.flow_m3_s, flow)) if own is not None]
    return bool(given) and all(math.isclose(own, new) for own, new in given)


def _note(plan: Plan, numbers: list[str], text: str) -> None:
    if numbers:
        more = f" и ещё {plural(len(numbers) - 12, 'источник', 'источника', 'источников')}"
        plan.findings.note("", f"{text}: {', '.join(numbers[:12])}{more if len(numbers) > 12 else ''}")


class _Workshops:
    """Matched by number, whatever its leading zeros, or by name when the table gives no number."""

    def __init__(self, plan: Plan, to_the_letter: bool) -> None:
        """In our own table «01» and «1» are two workshops."""
        self._plan, self._to_the_letter = plan, to_the_letter
        rows = list(plan.site.workshops.all())
        self._by_label = {text_of(str(row)).casefold(): row for row in rows}
        self._by_number = {self._key(row.number): row for row in rows}
        self._by_name = {text_of(row.name).casefold(): row for row in rows}
        self._free = (str(n) for n in itertools.count(1) if str(n) not in self._by_number)

    def get(self, shop: Shop, place: str) -> Workshop:
        name = text_of(shop.name).casefold()
        found = self._by_label.get(f"{shop.number} {name}".strip().casefold())
        if found is None and shop.number:
            found = self._by_number.get(self._key(shop.number))
            if found and self._to_the_letter and name and name != text_of(found.name).casefold():
                self._plan.findings.note(place, f"цех {found.number} остаётся с названием «{found.name}»")
        elif found is None:
            found = self._by_name.get(name) or self._by_number.get(self._key(name))
        if found is None:
            number = shop.number or next(self._free)
            values = {"number": number, "name": shop.name or f"Цех {number}"}
            found = self._plan.put(Workshop(site=self._plan.site), values, "", [f"Номер: {number}"])
            self._plan.check(found, {}, f"{place} (цех)")
            self._by_number[self._key(number)] = self._by_name[text_of(found.name).casefold()] = found
        return found

    def _key(self, number: str) -> str:
        return text_of(number) if self._to_the_letter else number.lstrip("0").casefold()


def _plan_emissions(
    plan: Plan, draft: DraftSource, source: Source, units: list[Equipment], origin: str, cleaned: set[int]
) -> None:
    inputs: dict[str, Any] = {"origin": origin[:1000], "emissions": draft.emissions}
    if draft.hours_year:
        inputs["hours_year"] = draft.hours_year
    warnings: list[str] = []
    try:
        read_inputs(get_method(METHOD).inputs, inputs, Context(), warnings.append)
    except InputError as error:
        for path, cause in error.problems:
            plan.findings.fault(place_in(draft.places, path, draft.place), cause)
        return
    for warning in warnings:
        plan.findings.note(draft.place, f"источник {draft.number}. {warning}")
    unit = _target(plan, draft, units)
    if unit is None:
        return
    inputs = {**unit.inputs, **inputs}  # what a table does not hold stays: the hours, and a tie to fuel
    details = (
        _differences(unit.inputs, inputs) if unit.pk else [f"{k}: {v}" for k, v in _texts(inputs).items()]
    )
    if unit.pk and details and (unit.count > 1 or unit.pk in cleaned):
        cause = f"к значениям источника {draft.number} применятся количество и газоочистка из «{unit.name}»"
        plan.findings.note(draft.place, cause)
    if details and unit.inputs.get("tied_to") not in (None, "", "none"):
        _check_tie(plan, draft, unit, inputs)
    name = "; ".join(dict.fromkeys(draft.equipment))[:300] or unit.name or UNIT_NAME
    unit.source = source
    after = plan.put(unit, {"name": name, "inputs": inputs}, draft.number, details)
    after.imported = True
    if not unit.pk:
        plan.check(after, {}, draft.place)


def _check_tie(plan: Plan, draft: DraftSource, unit: Equipment, inputs: dict[str, Any]) -> None:
    """A quarter scales tied values by their hours, fuel or output, so these must suit the new tonnes."""
    if any("t_year" not in row for row in inputs["emissions"]):
        cause = f"нужны т/год: по ним считаются кварталы оборудования «{unit.name}»"
        plan.findings.fault(draft.place, cause)
    else:
        cause = (
            f"кварталы «{unit.name}» считаются по времени, топливу или продукции за год: проверьте это число"
        )
        plan.findings.note(draft.place, cause)


def _target(plan: Plan, draft: DraftSource, units: list[Equipment]) -> Equipment | None:
    """The equipment that takes the table's emissions. They must not silently add to what is there."""
    entered = [unit for unit in units if unit.method == METHOD]
    imported = [unit for unit in entered if _is_imported(unit)]
    if len(imported) == 1:
        if len(units) > 1:
            cause = (
                f"у источника {draft.number} есть и другое оборудование; его выбросы прибавляются к табличным"
            )
            plan.findings.note(draft.place, cause)
        return imported[0]
    answer: str | None = "add"
    if units:
        options = {
            "keep": "оставить как есть, выбросы из таблицы не брать",
            "add": "прибавить выбросы из таблицы",
        }
        if len(entered) == 1:
            options["replace"] = "заменить ими готовые значения, введённые ранее"
        names = ", ".join(f"«{unit.name}»" for unit in units[:3])
        text = f"У источника {draft.number} уже есть оборудование: {names}. Что делать с выбросами?"
        answer = plan.findings.ask(f"equipment:{draft.number}", draft.place, text, options)
    if answer == "add":
        return Equipment(method=METHOD, number=max((unit.number for unit in units), default=0) + 1)
    return entered[0] if answer == "replace" else None


def _is_imported(unit: Equipment) -> bool:
    if unit.imported is None:  # an archive of release 1.0.0 tells it only by the text that an import wrote
        return str(unit.inputs.get("origin")).startswith(ORIGIN)
    return unit.imported


def _texts(inputs: dict[str, Any]) -> dict[str, str]:
    def amounts(row: dict[str, Any], **units: str) -> str:
        given = ((row[name], unit) for name, unit in units.items() if not is_blank(row.get(name)))
        return ", ".join(f"{exact(to_unit(v, u) if isinstance(v, str) else v)} {u}" for v, u in given)

    texts = {four_digits(row["code"]): amounts(row, g_s="г/с", t_year="т/год") for row in inputs["emissions"]}
    return {**texts, "Время работы": hours} if (hours := amounts(inputs, hours_year="ч")) else texts


def _differences(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    """The origin is left out: the same values from a renamed file are no change."""
    old, new = _texts(before), _texts(after)
    return [
        change_text(k, old.get(k, ""), new.get(k, "")) for k in {**old, **new} if old.get(k) != new.get(k)
    ]
