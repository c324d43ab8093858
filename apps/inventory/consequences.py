"""Warns before a save or a restoring that would leave a source uncomputable."""

from apps.inventory.broken import EquipmentChecker, broken_sources
from apps.inventory.models import Equipment, Site, Source
from apps.web.consequences import foresees
from apps.web.forms import RowForm


@foresees("saving", Equipment)
def _of_saving_equipment(form: RowForm) -> list[str]:
    unit: Equipment = form.instance
    if not unit.source.active:
        return []
    checker = EquipmentChecker(unit.source.site)
    trial = checker.trial(unit.method, unit.inputs)
    # What the write service refuses is shown beside its field, and cannot be insisted on.
    if trial.refusals or any(code not in checker.known for code, _ in trial.has_mass):
        return []
    return [
        f"После сохранения источник {unit.source.number} не будет считаться, а с ним и весь объект: {fault}."
        for fault in checker.faults(trial, unit.release)
    ]


@foresees("restoring", Site, Source, Equipment)
def _of_restoring(row: Site | Source | Equipment) -> list[str]:
    if isinstance(row, Site):
        return [source.text for source in broken_sources(row)]
    source = row if isinstance(row, Source) else row.source
    units = list(row.equipment.all()) if isinstance(row, Source) else [row]
    checker = EquipmentChecker(source.site)
    return [
        f"Источник {source.number} не будет считаться: «{unit}»: {fault}."
        for unit in units
        for fault in checker.faults(checker.trial(unit.method, unit.inputs), unit.release)
    ]
