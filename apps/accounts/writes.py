"""The one way to write: check the role, the references, the lock and the version; validate; save; log."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.apps import apps
from django.core.exceptions import NON_FIELD_ERRORS, ObjectDoesNotExist, ValidationError
from django.db import IntegrityError, models, router, transaction
from django.db.models.deletion import Collector
from django.dispatch import Signal

from apps.accounts import log
from apps.accounts.gate import check_place, require_write
from apps.accounts.labels import labelling
from apps.accounts.locks import DELETED, hold_owners, require_links
from apps.accounts.locks import take_turn as take_turn
from apps.accounts.models import Change, Enterprise, Membership, Owned, Role, User
from apps.common.errors import InputError, Problem

T = TypeVar("T", bound=Owned)
TAKEN = "такая запись уже есть: возможно, её только что добавил другой пользователь"
# Sent with the `row` that a user asks to delete, and not for what goes along with it. It may be refused.
deleting = Signal()
# Sent with the `user`, the changed `row` and the row as it was `stored`, inside the transaction.
changed = Signal()
# Sent with the deletion's `change` and each `row` that is about to come back, which may be adjusted.
restoring = Signal()
LockWaiver = Callable[[User, Owned], bool]
_lock_waivers: list[LockWaiver] = []


class Conflict(Exception):
    """Someone else saved the row after this user read it."""

    def __init__(self, stored: Owned) -> None:
        super().__init__(stored)
        self.stored = stored


def save(user: User, row: T, *, note: str = "") -> T:
    """Creates or changes a row. `row.version` must be the version that the user saw."""
    with transaction.atomic(), labelling(row):
        hold_owners([row])
        require_write(user, row)
        stored = _locked(row) if row.pk else None
        if stored is not None and row.owner_field:
            key = f"{row.owner_field}_id"
            if getattr(stored, key) != getattr(row, key):
                raise InputError("запись нельзя перенести к другому владельцу", row.owner_field)
        (stored or row).check_unlocked(deleting=False)
        check_place(user, row, stored)
        _check_references(row)
        validate(row)
        row.before_save(stored, log.author_of(user))
        before = log.state_of(stored) if stored else None
        if before == log.state_of(row) and not row.unlogged_fields:
            return row
        row.version += bool(stored)
        try:
            row.save()
        except IntegrityError:
            raise InputError(TAKEN, f"{row._meta.verbose_name} «{row}»") from None
        log.entry(user, row, Change.Action.CHANGED if stored else Change.Action.CREATED, before, note).save()
        if stored:
            changed.send(type(row), user=user, row=row, stored=stored)
    return row


def follow(user: User, row: T, adjust: Callable[[T], None], *, note: str) -> None:
    """Carries a change that the user has made, such as a new name, into a row that refers to it.

    The row's meaning stays, so it is not validated again, and its values keep their authors.
    """
    with transaction.atomic():
        stored = take_turn(row)
        before = log.state_of(stored)
        adjust(stored)
        stored.version += 1
        stored.save()
        log.entry(user, stored, Change.Action.CHANGED, before, note).save()


def found(user: User, enterprise: Enterprise) -> Enterprise:
    """Creates an enterprise that the user administers. The caller has checked who may do that."""
    validate(enterprise)
    with transaction.atomic():
        enterprise.save()
        member = Membership.objects.create(enterprise=enterprise, user=user, role=Role.ADMINISTRATOR)
        for row in (enterprise, member):
            log.entry(user, row, Change.Action.CREATED, None).save()
    return enterprise


def create_many(user: User, rows: Sequence[T], *, note: str = "") -> Sequence[T]:
    """For imports: new rows of one model, in a few queries. The caller has validated them."""
    with transaction.atomic():
        hold_owners(rows)
        require_links(rows)
        # The right to write is the same throughout a site, so one row of each is asked.
        for row in {tuple(row.lineage()[:-1][:2]): row for row in rows}.values():
            require_write(user, row)
        for row in rows:
            check_place(user, row, None)
            row.check_unlocked(deleting=False)
            _check_references(row)
            row.before_save(None, log.author_of(user))
        if rows:
            try:
                type(rows[0])._default_manager.bulk_create(rows, batch_size=500)
            except IntegrityError:
                raise InputError(TAKEN, str(rows[0]._meta.verbose_name_plural)) from None
        entries = [log.entry(user, row, Change.Action.CREATED, None, note) for row in rows]
        Change.objects.bulk_create(entries, batch_size=500)
    return rows


def delete(user: User, row: Owned, *, note: str = "") -> Change:
    """Deletes a row with all that belongs to it, and keeps all of it in the log."""
    with transaction.atomic():
        hold_owners([row])
        require_write(user, row)
        stored = _locked(row, to_delete=True)
        others = check_deletable(stored, user)
        change = log.entry(user, stored, Change.Action.DELETED, log.state_of(stored), note)
        change.dependants = [
            [item._meta.label_lower, log.state_of(item)] for item in others if not item.disposable
        ]
        change.save()
        stored.delete()
    return change


def waives_locks(waiver: LockWaiver) -> LockWaiver:
    """Registers a rule by which a user may delete a row in spite of the locked rows under it.

    It is asked only once a lock is met, and may raise InputError to explain a refusal better than the lock.
    """
    _lock_waivers.append(waiver)
    return waiver


def check_deletable(row: Owned, user: User | None = None) -> list[Owned]:
    """Returns what would be deleted along with the row, or raises InputError if it may not be deleted."""
    deleting.send(type(row), row=row)
    others = dependants_of(row)
    try:
        for item in (row, *others):
            item.check_unlocked(deleting=True)
    except InputError:
        if user is None or not any(waiver(user, row) for waiver in _lock_waivers):
            raise
    return others


def dependants_of(row: Owned) -> list[Owned]:
    """What would be deleted along with the row, each after the rows that it links to."""
    collector = Collector(router.db_for_write(type(row)))
    try:
        collector.collect([row])
    except (models.ProtectedError, models.RestrictedError) as error:
        holder = next(iter(error.args[1]))
        raise InputError(
            f"удалить нельзя: с этим связана запись «{holder}» ({holder._meta.verbose_name})"
        ) from None
    groups = [*collector.data.values(), *(rows.all() for rows in collector.fast_deletes)]
    owned = {item for group in groups for item in group if isinstance(item, Owned) and item != row}
    depths = {model: _depth(model) for model in set(map(type, owned))}
    return sorted(owned, key=lambda item: (depths[type(item)], item._meta.label, item.pk))


def _depth(model: type[Owned]) -> int:
    """Greater than that of any model it links to."""
    linked: list[Any] = [field.related_model for field in model._meta.concrete_fields if field.is_relation]
    return 1 + max((_depth(one) for one in linked if issubclass(one, Owned) and one is not model), default=0)


def restore(user: User, change: Change) -> Owned:
    """Brings back a deleted row with all that belonged to it, under the same ids."""
    if change.action != Change.Action.DELETED:
        raise InputError("восстановить можно только удалённую запись")
    with transaction.atomic():
        row = _revived(change.model, change.before or {})
        hold_owners([row])
        require_write(user, row)
        take_turn(change)  # so that the second of two who restore it finds the first one's row
        if type(row)._default_manager.filter(pk=row.pk).exists():
            raise InputError("запись уже восстановлена")
        restoring.send(type(row), change=change, row=row)
        row.check_unlocked(deleting=False)
        validate(row)
        row.save(force_insert=True)
        for label, state in change.dependants:
            item = _revived(label, state)
            restoring.send(type(item), change=change, row=item)
            item.check_unlocked(deleting=False)
            item.save(force_insert=True)
        log.entry(user, row, Change.Action.RESTORED, None).save()
    return row


def validate(row: Owned, *, in_database: bool = True) -> None:
    """The model's own rules as an InputError. Without `in_database`, only those that need no query."""
    with labelling(row):
        _validate(row, in_database)


def _validate(row: Owned, in_database: bool) -> None:
    try:
        if in_database:
            row.full_clean()
            row.clean_in_database()
        else:
            links = [field.name for field in row._meta.concrete_fields if field.is_relation]
            row.full_clean(exclude=links, validate_unique=False, validate_constraints=False)
    except ValidationError as error:
        if in_database:
            require_links([row])  # Django's own words for a deleted link speak of ids
        raise InputError(
            Problem(_place_of(name, fault), message)
            for name, faults in error.error_dict.items()
            for fault in faults
            for message in fault.messages
        ) from None


def _place_of(name: str, fault: ValidationError) -> str:
    # Django puts a broken constraint on no field; its code names one.
    kind, _, place = (fault.code or "").partition(":")
    if kind == "taken":
        return place
    return "" if name == NON_FIELD_ERRORS else name


def _locked(row: T, to_delete: bool = False) -> T:
    """Only a deletion waits for those who are writing under the row."""
    rows = type(row)._default_manager.select_for_update(of=["self"], no_key=not to_delete)
    if (stored := rows.filter(pk=row.pk).first()) is None:
        raise InputError(DELETED)
    if stored.version != row.version:
        raise Conflict(stored)
    return stored


def _check_references(row: Owned) -> None:
    """A link may not leave the enterprise, nor, where both ends have one, the site."""
    own = row.lineage()[:-1]
    for field in row._meta.concrete_fields:
        if field.is_relation and field.name != row.owner_field and getattr(row, field.attname) is not None:
            try:
                other = getattr(row, field.name)
            except ObjectDoesNotExist:
                raise InputError(DELETED, field.name) from None
            pairs = zip(own[:2], other.lineage(), strict=False) if isinstance(other, Owned) else ()
            if any(type(mine) is type(theirs) and mine != theirs for mine, theirs in pairs):
                raise InputError("такой записи нет", field.name)


def _revived(label: str, state: dict[str, Any]) -> Owned:
    model = apps.get_model(label)
    if model.unlogged_fields or model.disposable:
        raise InputError(f"запись вида «{model._meta.verbose_name}» не восстанавливается")
    values = {}
    for field in model._meta.concrete_fields:
        if field.attname not in state:  # added by a later release
            continue
        value = state[field.attname]
        if (
            field.is_relation
            and value is not None
            and not field.related_model.objects.filter(pk=value).exists()
        ):
            if not field.null:
                raise InputError(
                    f"сначала восстановите запись вида «{field.related_model._meta.verbose_name}»"
                )
            value = None
        values[field.attname] = field.to_python(value)
    row: Owned = model(**values)
    return row
