"""What a user does with a variant: make it, compute it beside its site, and apply it.

Throwing one away is an ordinary deletion.
"""

from collections import defaultdict
from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone

from apps.accounts import log, writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.drafting.applying import EditWriter
from apps.drafting.edits import Side, VariantEdits
from apps.drafting.models import StartingPoint
from apps.drafting.states import values_of
from apps.drafting.wording import place_of
from apps.inventory.models import Site
from apps.inventory.site_copies import copy_rows, parts_of_a_site
from apps.jobs.models import Job
from apps.runs.services import is_stale, latest_run, start_run

SHOWN_ANEW = "объект или вариант изменили после того, как был показан список правок: проверьте его заново"


def site_of(variant: Site) -> Site:
    if variant.variant_of is None:
        raise InputError("это сам объект, а не его вариант")
    return variant.variant_of


@transaction.atomic
def create_variant(user: User, site: Site, name: str) -> Site:
    require_write(user, site)
    writes.take_turn(site)
    name = name.strip()
    if name == site.name or site.variants.filter(name=name).exists():
        raise InputError("так уже называется сам объект или другой его вариант", "name")
    copied = copy_rows(user, site, parts_of_a_site(with_scans=True), name=name, variant_of=site, branch="")
    rows = defaultdict(list)
    for original, twin in copied.twins.items():
        rows[original._meta.label_lower].append([original.pk, twin.pk, values_of(original)])
    start = StartingPoint(
        site=copied.site, rows=dict(rows), created_at=timezone.now(), author=log.author_of(user)
    )
    writes.save(user, start)
    return copied.site


def run_both(user: User, variant: Site, then_url: str = "") -> list[Job]:
    """Computes whichever of the two has no current run."""
    sites = [site for site in (site_of(variant), variant) if not (run := latest_run(site)) or is_stale(run)]
    return [start_run(user, site, then_url) for site in sites]


@transaction.atomic
def apply_variant(user: User, variant: Site, choices: Mapping[str, Side], fingerprint: str = "") -> int:
    """All or nothing. The variant is then deleted, and the number of edits made is returned.

    `choices` settles each clash by its key. `fingerprint` is that of the edits which the user was shown.
    """
    require_write(user, site_of(variant))
    writes.take_turn(site_of(variant))
    if (stored := Site.objects.filter(pk=variant.pk).first()) is None:
        raise InputError("этот вариант уже применили или удалили")
    found = VariantEdits(stored)
    if fingerprint and fingerprint != found.fingerprint:
        raise InputError(SHOWN_ANEW)
    if unknown := choices.keys() - {edit.key for edit in found.clashes}:
        raise InputError(f"такого расхождения нет: {min(unknown)[:80]}", "choices")
    if unsettled := [edit for edit in found.clashes if choices.get(edit.key) not in edit.options]:
        raise InputError(
            Problem(place_of(edit), f"выберите, что сделать: {' или '.join(edit.options.values())}")
            for edit in unsettled
        )
    count = EditWriter(user, found, choices).write()
    writes.delete(user, stored, note="вариант применён к объекту")
    return count
