"""Makes a site from another. Runs, issued volumes, permits and reporting are never copied."""

import copy
from typing import Any, NamedTuple

from django.apps import apps
from django.db import transaction
from django.db.models import QuerySet

from apps.accounts import log, writes
from apps.accounts.gate import require_write
from apps.accounts.models import Owned, User
from apps.inventory import models
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS
from apps.inventory.models import Site

# The models of higher layers are named by their labels. The scans describe one place, so another site does
# not take them. Their files are never changed or removed, so two rows may share one.
TEXTS = ("volumes.VolumeText", "volumes.Citation")
SCANS = ("volumes.Attachment", "maps.Underlay")


class SiteCopy(NamedTuple):
    site: Site
    twins: dict[Owned, Owned]  # each row of the original, the site included, and its copy


def copy_site(user: User, site: Site, name: str, **changes: Any) -> Site:
    """A new real site with the same inventory, decisions and texts. `changes` are values of its own fields.

    The code of the state register names one site, so it is blank unless it is given.
    """
    values = {"code": "", "branch": (site.variant_of or site).branch, **changes}
    return copy_rows(user, site, parts_of_a_site(with_scans=False), name=name, variant_of=None, **values).site


def parts_of_a_site(*, with_scans: bool) -> list[type[Owned]]:
    """The models whose rows a copy takes, each after those that it links to."""
    return [
        *(model for model, _ in SITE_LISTS.values()),
        models.Workshop,
        models.Source,
        models.Equipment,
        models.Cleaning,
        *(model for model, _ in DECISION_LISTS.values()),
        *(apps.get_model(label) for label in (*TEXTS, *(SCANS if with_scans else ()))),
    ]


def rows_of(site: Site, model: type[Owned]) -> QuerySet[Owned]:
    """In the order of their creation, which is the order of zones and control points in a volume."""
    path = model.enterprise_path().removesuffix("__enterprise__pk")
    return model._default_manager.filter(**{path: site}).order_by("pk")


def own_values(row: Owned) -> dict[str, Any]:
    """What a copy of the row starts with. A link is given as an id, under a name such as `source_id`."""
    state = log.state_of(row)
    return copy.deepcopy({name: value for name, value in state.items() if name not in ("id", "version")})


@transaction.atomic
def copy_rows(user: User, site: Site, parts: list[type[Owned]], **changes: Any) -> SiteCopy:
    require_write(user, site)
    site = Site.objects.get(pk=site.pk)
    note = f"копия объекта № {site.pk}"  # its name may be closed to those who read the copy's history
    new_site = Site(**own_values(site))
    for name, value in changes.items():
        if getattr(new_site, name) != value:
            new_site.stamps.pop(name, None)  # the one who copies is the author of this value
        setattr(new_site, name, value)
    twins: dict[Owned, Owned] = {site: writes.save(user, new_site, note=note)}
    # Read from the last model back, so that no row points to one that another user adds meanwhile.
    originals = {model: list(rows_of(site, model)) for model in reversed(parts)}
    for model in parts:
        twins.update({row: _twin(row, twins) for row in originals[model]})
        writes.create_many(user, [twins[row] for row in originals[model]], note=note)
    return SiteCopy(new_site, twins)


def _twin(row: Owned, twins: dict[Owned, Owned]) -> Owned:
    twin = type(row)(**own_values(row))
    for field in row._meta.concrete_fields:
        linked = getattr(row, field.attname)
        if isinstance(field.related_model, type) and linked is not None:
            target: Any = field.related_model(pk=linked)  # rows are equal by their model and id
            setattr(twin, field.name, twins[target])
    return twin
