"""Warns before an enterprise's record replaces a built-in one that has the same code."""

from apps.common.numbers import exact
from apps.reference import catalogue
from apps.reference.models import OwnGroup, OwnSubstance
from apps.reference.services import OWN_FIELDS
from apps.reference.users import users_text
from apps.web.consequences import foresees
from apps.web.differences import differences
from apps.web.forms import RowForm


def _takes_code_unseen(form: RowForm) -> bool:
    """A form that was opened for this very code has shown its values, and the user means to replace them."""
    row = form.instance
    is_free = not type(row).objects.filter(enterprise=row.enterprise, code=row.code).exists()
    return is_free and form.initial.get("code") != row.code


@foresees("saving", OwnSubstance)
def _of_saving_substance(form: RowForm) -> list[str]:
    row: OwnSubstance = form.instance
    known = catalogue.substances().get(row.code)
    if known is None or not _takes_code_unseen(form):
        return []
    before, after = ({name: getattr(one, name) for name in OWN_FIELDS} for one in (known, row))
    changes = [
        f"{one.label}: было {one.before or 'не задано'}, станет {one.after or 'не задано'}."
        for one in differences(OwnSubstance._meta.label_lower, before, after)
    ]
    if not changes:
        return []
    taken = (
        f"Код {row.code} уже занят: это «{known.name}». Ваша запись заменит это вещество и его нормативы "
        "на всех объектах предприятия. Для нового вещества нужен свободный код."
    )
    users = users_text(row.enterprise, row.code)
    return [taken, *changes, *([f"Это затронет: {users}."] if users else [])]


@foresees("saving", OwnGroup)
def _of_saving_group(form: RowForm) -> list[str]:
    row: OwnGroup = form.instance
    known = catalogue.groups().get(row.code)
    if known is None or not _takes_code_unseen(form):
        return []
    # With the same members, the user means to change that group's factor or to switch it off.
    if sorted(str(code).zfill(4) for code in row.members) == sorted(known.members):
        return []
    return [
        f"Код {row.code} уже занят группой веществ {', '.join(known.members)} с коэффициентом "
        f"{exact(known.factor)}. Ваша запись заменит её на всех объектах предприятия."
    ]
