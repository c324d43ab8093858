"""The directory as one enterprise sees it."""

from collections.abc import Iterable

from apps.accounts.models import Enterprise
from apps.common.errors import InputError
from apps.reference import catalogue
from apps.reference.models import OwnSubstance
from apps.reference.records import LIMIT_NAMES, Group, Origin, Substance

OWN_FIELDS = ("name", "hazard_class", *LIMIT_NAMES, "state", "listed")


def substances_of(enterprise: Enterprise) -> dict[str, Substance]:
    own = {row.code: _merged(row) for row in enterprise.substances.all()}
    return dict(sorted({**catalogue.substances(), **own}.items())) if own else catalogue.substances()


def groups_of(enterprise: Enterprise) -> dict[str, Group]:
    found = dict(catalogue.groups())
    for row in enterprise.groups.all():
        origin = Origin(kind="enterprise", text=row.origin)
        found[row.code] = Group(code=row.code, members=row.members, factor=row.factor, origin=origin)
        if not row.active:
            del found[row.code]
    return dict(sorted(found.items()))


def require_known(enterprise: Enterprise, codes: Iterable[str], place: str) -> None:
    strange = [code for code in codes if code and code not in catalogue.substances()]
    if strange and (unknown := set(strange) - set(substances_of(enterprise))):
        listed = ", ".join(sorted(unknown))
        raise InputError(
            f"кода {listed} нет в справочнике веществ: проверьте его или добавьте вещество", place
        )


def _merged(row: OwnSubstance) -> Substance:
    """A value that equals a current built-in one keeps its origin; the others take the enterprise's."""
    own = Origin(kind="enterprise", text=row.origin)
    base = catalogue.substances().get(row.code) or Substance(code=row.code, name="", origins={"code": own})
    changed = {name: getattr(row, name) for name in OWN_FIELDS if getattr(row, name) != getattr(base, name)}
    # Saving a value of the superseded list under a document of one's own is how the user confirms it.
    confirmed = [name for name, origin in base.origins.items() if origin.kind == "superseded"]
    origins = {**base.origins, **dict.fromkeys([*changed, *confirmed], own)}
    return base.model_copy(update={**changed, "origins": origins})
