"""Creates a site from a checked snapshot."""

from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from apps.accounts import writes
from apps.accounts.gate import branch_for
from apps.accounts.models import Enterprise, User
from apps.inventory import models
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS, row_of
from apps.inventory.records import MaterialRecord, PlannedRateRecord, Snapshot
from apps.methods.core import get_method
from apps.methods.core.paths import typed_fields, with_values
from apps.reference import catalogue
from apps.reference.models import OwnGroup, OwnSubstance
from apps.reference.services import OWN_FIELDS, groups_of, substances_of

NOTE = "загрузка архива объекта"


@dataclass
class Loaded:
    site: models.Site
    renamed: dict[str, str] = field(
        default_factory=dict
    )  # materials whose name was taken by another analysis
    warnings: list[str] = field(default_factory=list)

    def relinked(self, method: str, inputs: dict[str, Any]) -> dict[str, Any]:
        """The inputs, with renamed materials under their new names."""
        fields = typed_fields(get_method(method).inputs_for(inputs), inputs) if self.renamed else ()
        moved = {
            path: self.renamed[v] for path, spec, v in fields if spec.kind == "material" and v in self.renamed
        }
        return with_values(inputs, moved) if moved else inputs


@transaction.atomic
def load_snapshot(user: User, enterprise: Enterprise, snapshot: Snapshot, branch: str = "") -> Loaded:
    """Nothing that the enterprise's other sites use is changed; each difference becomes a warning."""
    writes.take_turn(enterprise)  # of two imports at once, the second finds the first one's materials
    branch = branch_for(user, enterprise, branch)
    site = row_of(models.Site, snapshot.site, enterprise=enterprise, branch=branch)
    writes.save(user, site, note=NOTE)
    loaded = Loaded(site)
    _load_reference(user, loaded, snapshot)
    load_materials(user, loaded, snapshot.materials)

    def create(rows: list[Any]) -> list[Any]:
        return list(writes.create_many(user, rows, note=NOTE))

    for name, (model, _) in SITE_LISTS.items():
        create([row_of(model, record, site=site) for record in getattr(snapshot, name)])
    shops = {
        row.number: row for row in create([row_of(models.Workshop, r, site=site) for r in snapshot.workshops])
    }
    rows = create(
        [row_of(models.Source, r, site=site, workshop=shops.get(r.workshop)) for r in snapshot.sources]
    )
    sources = {row.number: row for row in rows}
    groups = {row.name: row for row in site.equipment_groups.all()}
    units, cleaning = {}, []
    for source in snapshot.sources:
        for unit in source.equipment:
            row = units[source.number, unit.number] = row_of(
                models.Equipment,
                unit,
                source=sources[source.number],
                group=groups[unit.group] if unit.group else None,
                hood_source=sources[unit.hood_source] if unit.hood_source else None,
            )
            row.inputs = loaded.relinked(row.method, row.inputs)
            cleaning += [(record, row) for record in unit.cleaning]
    create(list(units.values()))
    create([row_of(models.Cleaning, record, equipment=row) for record, row in cleaning])
    for name, (model, _) in DECISION_LISTS.items():
        decisions = []
        for record in getattr(snapshot, name):
            links = {"site": site, "source": sources[record.source]}
            if isinstance(record, PlannedRateRecord) and record.equipment is not None:
                links["equipment"] = units[record.source, record.equipment]
            decisions.append(row_of(model, record, **links))
        create(decisions)
    return loaded


def load_materials(user: User, loaded: Loaded, materials: list[MaterialRecord]) -> None:
    enterprise = loaded.site.enterprise
    present = {row.name: (row.kind, row.inputs) for row in enterprise.materials.all()}
    for record in materials:
        name, copy = record.name, 1
        while present.get(name, (record.kind, record.inputs)) != (record.kind, record.inputs):
            copy += 1
            name = f"{record.name[:190]} ({copy})"
        if name not in present:
            row = row_of(models.Material, record.model_copy(update={"name": name}), enterprise=enterprise)
            writes.save(user, row, note=NOTE)
            present[name] = (record.kind, record.inputs)
        if name != record.name:
            loaded.renamed[record.name] = name
            loaded.warnings.append(
                f"На предприятии уже есть другой состав «{record.name}»; этот назван «{name}»."
            )


def _load_reference(user: User, loaded: Loaded, snapshot: Snapshot) -> None:
    enterprise = loaded.site.enterprise
    alone = not enterprise.sites.exclude(pk=loaded.site.pk).exists()
    known, own = substances_of(enterprise), set(enterprise.substances.values_list("code", flat=True))
    for substance in snapshot.substances:
        values = {name: getattr(substance, name) for name in OWN_FIELDS}
        present = known.get(substance.code)
        if present and values == {name: getattr(present, name) for name in OWN_FIELDS}:
            continue
        if present and (substance.code in own or not alone):
            loaded.warnings.append(
                f"Данные вещества {substance.code} в архиве отличаются от справочника предприятия; "
                "в новых расчётах действует справочник."
            )
            continue
        origin = next((o.text for o in substance.origins.values() if o.kind == "enterprise"), NOTE)
        row = OwnSubstance(enterprise=enterprise, code=substance.code, origin=origin[:300], **values)
        row.state = row.state or "gas"
        writes.save(user, row, note=NOTE)
    _load_groups(user, loaded, snapshot, alone)


def _load_groups(user: User, loaded: Loaded, snapshot: Snapshot, alone: bool) -> None:
    enterprise = loaded.site.enterprise
    given = {group.code: group for group in snapshot.groups or []}
    present = {
        c: g
        for c, g in groups_of(enterprise).items()
        if set(g.members) <= set(snapshot.substance) or c in given
    }
    own = set(enterprise.groups.values_list("code", flat=True))
    for code, group in {**present, **given}.items():
        here = present.get(code)
        if (
            code in given
            and here
            and (sorted(here.members), here.factor) == (sorted(group.members), group.factor)
        ):
            continue
        if code in own or (not alone and code in catalogue.groups()):
            loaded.warnings.append(
                f"Группа суммации {code} в архиве задана иначе, чем на предприятии; "
                "в новых расчётах действует справочник."
            )
            continue
        origin = group.origin.text if code in given else NOTE
        values = {
            "members": group.members,
            "factor": group.factor,
            "active": code in given,
            "origin": origin[:300],
        }
        writes.save(user, OwnGroup(enterprise=enterprise, code=code, **values), note=NOTE)
