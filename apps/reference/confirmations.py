"""Values, rules and coefficients that an enterprise has checked against their official text.

A confirmation is found by the digest of its subject and value, so it lapses by itself when either changes.
"""

import datetime
from collections.abc import Iterable, Iterator

from django.db import transaction
from django.utils import timezone

from apps.accounts import writes
from apps.accounts.models import Enterprise, User
from apps.common.numbers import exact, significant
from apps.reference.models import Confirmation
from apps.reference.records import LIMIT_NAMES, ConfirmationRecord, Group, Substance, ValueClaim

SUBSTANCE_FIELDS = {**LIMIT_NAMES, "hazard_class": "Класс опасности", "listed": "В перечне № 2909-р"}
RULE = "Правило"
TINY_LIMIT = 1e-4  # below it every digit would be printed as «5e-05»


def rule_claim(text: str) -> ValueClaim:
    return ValueClaim(subject=RULE, value=text.strip().rstrip("."))


def _claim(substance: Substance, name: str) -> ValueClaim:
    label = SUBSTANCE_FIELDS.get(name, "Состояние")
    return ValueClaim(subject=f"Вещество {substance.code}: {label}", value=value_text(substance, name))


def substance_claims(substance: Substance) -> dict[str, ValueClaim]:
    """By field: the built-in values that were not read in a copy of the act in force."""
    origins = {name: substance.origins.get(name) for name in (*SUBSTANCE_FIELDS, "state")}
    return {
        name: _claim(substance, name) for name, origin in origins.items() if origin and origin.is_doubtful
    }


def limit_claims(substance: Substance) -> dict[str, ValueClaim]:
    """By field: all its built-in limits and its class, since even the best come from an unofficial copy."""
    origins = {name: substance.origins.get(name) for name in (*LIMIT_NAMES, "hazard_class")}
    built_in = (name for name, origin in origins.items() if origin and origin.kind != "enterprise")
    return {name: _claim(substance, name) for name in built_in}


def value_text(substance: Substance, name: str) -> str:
    value = getattr(substance, name)
    if name == "state":
        return "твёрдое" if value == "solid" else "жидкое или газообразное"
    if name == "listed":
        return "да" if value else "нет"
    if value is None:
        return "нет"
    if name not in LIMIT_NAMES:
        return str(value)
    return f"{significant(value) if value < TINY_LIMIT else exact(value)} мг/м³"


def group_claim(group: Group) -> ValueClaim:
    value = f"{', '.join(group.members)}; K = {exact(group.factor)}"
    return ValueClaim(subject=f"Группа суммации {group.code}: состав и коэффициент", value=value)


def by_key(records: Iterable[ConfirmationRecord]) -> dict[str, ConfirmationRecord]:
    return {record.key: record for record in records}


def confirmations_of(enterprise: Enterprise) -> list[ConfirmationRecord]:
    return [row.record() for row in enterprise.confirmations.all()]


def confirmed_by(
    enterprise: Enterprise, until: datetime.datetime | None = None
) -> dict[str, ConfirmationRecord]:
    """By key. `until` leaves out what was confirmed on a later day, which a regulator is not shown."""
    last = timezone.localdate(until) if until else datetime.date.max
    return by_key(record for record in confirmations_of(enterprise) if record.confirmed_on <= last)


def unconfirmed_limits(substance: Substance, confirmed: dict[str, ConfirmationRecord]) -> Iterator[str]:
    """The fields, among its limits and its class, that are still to be checked."""
    for name, claim in substance_claims(substance).items():
        if name in (*LIMIT_NAMES, "hazard_class") and claim.key not in confirmed:
            yield name


@transaction.atomic
def confirm(
    user: User, enterprise: Enterprise, claims: Iterable[ValueClaim], document: str
) -> list[Confirmation]:
    """Returns the new confirmations. What is confirmed already keeps its author and its document."""
    known = set(enterprise.confirmations.values_list("key", flat=True))
    new = {claim.key: claim for claim in claims if claim.key not in known}
    rows = [
        Confirmation(enterprise=enterprise, subject=claim.subject, value=claim.value, document=document)
        for claim in new.values()
    ]
    return [writes.save(user, row) for row in rows]


def import_confirmations(user: User, enterprise: Enterprise, records: Iterable[ConfirmationRecord]) -> None:
    """Adds those that the enterprise lacks, under the names and dates that the archive gives."""
    known = set(enterprise.confirmations.values_list("key", flat=True))
    for key, record in by_key(records).items():
        if key not in known:
            row = Confirmation(enterprise=enterprise, imported=True, **record.model_dump())
            writes.save(user, row, note="из архива объекта")
