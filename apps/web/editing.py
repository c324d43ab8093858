"""Saving a form, and what happens when someone else saved first."""

import copy
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from apps.accounts import log, writes
from apps.accounts.models import Change, Owned, User
from apps.common.errors import InputError
from apps.web.consequences import is_held_back
from apps.web.differences import Difference, differences
from apps.web.forms import RowForm
from apps.web.merging import merge
from apps.web.places import axes_for


@dataclass
class Clash:
    """Nothing was saved. `merged` is the stored row with this user's own edits on top, to show again."""

    merged: Any
    authors: list[str]
    theirs: list[Difference]  # from what this user saw to what is stored
    mine: list[Difference]  # from what is stored to `merged`


def submit(user: User, form: RowForm, save: Callable[[User, Any], Any] = writes.save) -> Owned | Clash | None:
    """The saved row; or a Clash; or None, and then the form holds the errors."""
    if not form.is_valid() or is_held_back(form):
        return None
    try:
        row: Owned = save(user, form.instance)
    except InputError as error:
        form.show(error)
        return None
    except writes.Conflict as conflict:
        return clash(form.instance, conflict.stored)
    return row


def clash(mine: Owned, stored: Owned) -> Clash:
    saves = (Change.Action.CREATED, Change.Action.CHANGED)
    entries = Change.objects.filter(path=log.path_of(stored), action__in=saves).order_by("pk")
    since = [entry for entry in entries if (entry.before or {}).get("version", 0) >= mine.version]
    theirs, typed = _plain(stored), _plain(mine)
    seen = (since[0].before or {}) if since else theirs
    merged = copy.copy(stored)
    for field in stored._meta.concrete_fields:
        name = field.attname
        if field.editable and name in typed and typed[name] != seen.get(name):
            value = merge(seen.get(name), theirs[name], typed[name])
            setattr(merged, name, value if isinstance(value, dict | list) else getattr(mine, name))
    label, axes = stored._meta.label_lower, axes_for(stored)
    return Clash(
        merged,
        list(dict.fromkeys(entry.author for entry in since)),
        list(differences(label, seen, theirs, axes)),
        list(differences(label, theirs, _plain(merged), axes)),
    )


def nearest_stored(row: Owned) -> Owned:
    """Where to send a user whose action failed: to the row, or to its owner if a colleague has deleted it."""
    return next(
        one for one in reversed(row.lineage()) if type(one)._default_manager.filter(pk=one.pk).exists()
    )


def _plain(row: Owned) -> dict[str, Any]:
    state: dict[str, Any] = json.loads(json.dumps(log.state_of(row), cls=DjangoJSONEncoder))
    return state
