"""A site that was loaded by mistake: noticing it, and letting an administrator remove it."""

from django.apps import apps
from django.db.models import Max, Q

from apps.accounts import log
from apps.accounts.gate import memberships, role_in
from apps.accounts.models import Change, Owned, Role, User
from apps.accounts.models.owned import STAFF
from apps.accounts.writes import waives_locks
from apps.common.errors import InputError
from apps.common.text import short_list
from apps.exchange.archive.format import Archive
from apps.inventory.loading import NOTE
from apps.inventory.models import Site
from apps.inventory.real_sites import real_sites
from apps.review.models import Issue

REMOVAL = (
    "Если архив загружен по ошибке, администратор может удалить эту копию на вкладке «Объект и климат», "
    "пока в ней ничего не меняли."
)


def copy_warnings(user: User, site: Site, archive: Archive) -> list[str]:
    """Why the site that was just made from this archive may be a twin, or in the wrong enterprise."""
    same = Q(enterprise=site.enterprise_id, name=site.name)
    same |= Q(issues__run__checksum__in=[issue.checksum for issue in archive.issues])
    if site.code:
        same |= Q(code=site.code)
    workplaces = memberships(user).filter(role__in=STAFF).values("enterprise")
    twins = real_sites(user).filter(same, enterprise__in=workplaces).exclude(pk=site.pk).distinct()
    doubts = []
    if names := [f"«{twin}» ({twin.enterprise})" for twin in twins.select_related("enterprise")]:
        doubts.append(f"Похоже, такой объект уже есть: {short_list(names)}.")
    theirs, ours = archive.snapshot.enterprise, site.enterprise
    is_foreign = theirs.inn != ours.inn if theirs.inn and ours.inn else theirs.name != ours.name
    # An issued volume names its enterprise for good, while a draft simply takes the new one's name.
    if archive.issues and is_foreign:
        doubts.append(f"Тома из архива выпущены другим предприятием: {theirs.name}.")
    return [" ".join([*doubts, REMOVAL])] if doubts else []


def note_import(site: Site) -> None:
    """Call it last in the import's transaction. The note is what tells the import from later work."""
    log.history_of(site).filter(note="").update(note=NOTE)


@waives_locks
def is_removable_copy(user: User, row: Owned) -> bool:
    """Issued versions and closed periods that came in an archive do not hold a site that nobody has used."""
    if not isinstance(row, Site):
        return False
    history = log.history_of(row)
    # Release 1.0.0 left no note on the versions that it imported.
    versions = Q(model=Issue._meta.label_lower, object_id__in=row.issues.filter(imported=True).values("pk"))
    imported = history.filter(Q(note=NOTE) | versions, action=Change.Action.CREATED)
    last = imported.aggregate(last=Max("pk"))["last"]
    if last is None or row.issues.filter(imported=False).exists():
        return False
    # Computing the site or printing a draft only looks at it.
    looks = [model._meta.label_lower for model in apps.get_models() if getattr(model, "disposable", False)]
    if work := history.filter(pk__gt=last).exclude(model__in=looks).exclude(note=NOTE).last():
        raise InputError(
            "объект с выпущенным томом или закрытым периодом нельзя удалить: "
            f"после загрузки из архива в нём уже работали ({work})"
        )
    if role_in(user, row) != Role.ADMINISTRATOR:
        raise InputError(
            "в этой копии из архива есть выпущенный том или закрытый период: "
            "удалить её может только администратор"
        )
    return True
