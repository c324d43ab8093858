"""Who relies on a substance's code. Rows name a substance by its code, so the database guards no link."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from django.apps import apps

from apps.accounts.fields import four_digit_code
from apps.accounts.models import Enterprise, Owned

UserFinder = Callable[[Enterprise, str], Iterable[str]]
SHOWN_USERS = 5
# Their `code` is that of a group, or the substance's own.
_NOT_USERS = ("reference.ownsubstance", "reference.owngroup", "inventory.groupchoice")
_finders: list[UserFinder] = []


def finds_users(finder: UserFinder) -> UserFinder:
    """Registers a search of a higher layer, for uses that no `code` column shows."""
    _finders.append(finder)
    return finder


def users_text(enterprise: Enterprise, code: str) -> str:
    """The first few, or nothing if there is none. Finding them all would compute every site."""
    found = list(islice(_users(enterprise, code), SHOWN_USERS + 1))
    return "; ".join(found[:SHOWN_USERS]) + (" и другие" if found[SHOWN_USERS:] else "")


def _users(enterprise: Enterprise, code: str) -> Iterator[str]:
    for finder in _finders:
        yield from finder(enterprise, code)
    for group in enterprise.groups.filter(active=True):
        if code in group.members:
            yield f"группа суммации {group.code}"
    for model in apps.get_models():
        if issubclass(model, Owned) and _names_a_substance(model):
            for row in model._default_manager.filter(
                **{model.enterprise_path(): enterprise.pk, "code": code}
            ):
                yield f"{model._meta.verbose_name} «{row}» ({row.lineage()[:-1][:2][-1]})"


def _names_a_substance(model: type[Owned]) -> bool:
    has_code = any(f.name == "code" and four_digit_code in f.validators for f in model._meta.concrete_fields)
    return has_code and model._meta.label_lower not in _NOT_USERS
