"""The marks of what the ecologist decided: the site's rules, the plan, and changes to what was proposed."""

from collections.abc import Iterator

from apps.common.numbers import exact
from apps.inventory.models import Site
from apps.inventory.records import ControlChoiceRecord, SiteRecord, Snapshot
from apps.norming.control_words import frequency_text
from apps.reference.confirmations import RULE, rule_claim
from apps.runs.labels import CONTROL_METHODS
from apps.runs.marked import Marked, latest_stamp
from apps.runs.result import RunResult
from apps.runs.tables.growth import planned_rate_text, planned_years
from apps.web.differences import shown, text_of

# Each relaxes the strict reading, which is its default.
SITE_RULES = ("minor_background", "minor_groups", "dominant_groups", "daily_only")


def decision_marks(result: RunResult) -> Iterator[Marked]:
    snapshot = result.snapshot
    yield from _rule_marks(snapshot.site)
    for row in result.norms.substances:
        if row.normed != row.proposed:
            place, value = f"Вещество {row.code}", text_of(row.normed)
            yield Marked(kind="override", place=place, what="Нормируется", value=value, note=row.reason)
    for group in snapshot.group_choices:
        yield Marked(
            kind="override",
            place=f"Группа суммации {group.code}",
            what="Рассчитывается на этом объекте",
            value=text_of(group.computed),
            note=group.reason,
            stamp=latest_stamp(group.stamps.values()),
        )
    yield from _source_decision_marks(snapshot)
    for unchecked in result.norms.unchecked:
        text = unchecked.text
        yield Marked(kind="unchecked", place="Нормирование", what=RULE, note=text, claim=rule_claim(text))


def _rule_marks(site: SiteRecord) -> Iterator[Marked]:
    """The words and the evidence are those that the site's form shows."""
    for field in Site._meta.concrete_fields:
        if field.name not in SITE_RULES:
            continue
        value = getattr(site, field.name)
        if value != SiteRecord.model_fields[field.name].default:
            yield Marked(
                kind="user",
                place="Правила расчёта",
                what=str(field.verbose_name),
                value=shown(field, value),
                note=str(field.help_text),
                stamp=site.stamps.get(field.name),
            )


def _source_decision_marks(snapshot: Snapshot) -> Iterator[Marked]:
    for rule in snapshot.rules:
        limits = f"не ниже {exact(rule.floor_g_s)} г/с, цена снижения {exact(rule.cost)}"
        yield Marked(
            kind="user",
            place=_substance_place(rule.code),
            source=rule.source,
            what="Ограничение на снижение выброса",
            value="не снижать" if rule.pinned else limits,
            stamp=latest_stamp(rule.stamps.values()),
        )
    for plan in snapshot.planned_rates:
        equipment = f", оборудование № {plan.equipment}" if plan.equipment else ""
        yield Marked(
            kind="user",
            place=_substance_place(plan.code) + equipment,
            source=plan.source,
            what=f"Плановый рост выброса, {planned_years(plan)}",
            value=planned_rate_text(plan),
            note=plan.reason,
            stamp=latest_stamp(plan.stamps.values()),
        )
    for choice in snapshot.control_choices:
        yield Marked(
            kind="override",
            place=_substance_place(choice.code),
            source=choice.source,
            what="План-график контроля",
            value=_control_change(choice),
            note=choice.reason,
            stamp=latest_stamp(choice.stamps.values()),
        )


def _substance_place(code: str) -> str:
    return f"Вещество {code}" if code else "Все вещества"


def _control_change(choice: ControlChoiceRecord) -> str:
    parts = []
    if choice.method:
        parts.append(f"метод {CONTROL_METHODS[choice.method]}")
    if choice.times_a_year:
        parts.append(frequency_text(choice.times_a_year))
    if choice.place:
        parts.append(f"место: {choice.place}")
    if choice.performer:
        parts.append(f"выполняет: {choice.performer}")
    return "; ".join(parts)
