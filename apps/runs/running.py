"""Names the grouped equipment that runs in the worst case at a point."""

from apps.dispersion.study.result import Reading
from apps.runs.air import source_number
from apps.runs.result import Readable


def running_numbers(reading: Reading) -> str:
    """For a narrow column: «0001/1, 0005/2», each a source and its equipment."""
    numbers = []
    for label in reading.running:
        units = reading.running_equipment.get(label)
        numbers += [f"{label}/{unit}" for unit in units] if units else [label]
    return ", ".join(numbers)


def running_by_group(run: Readable, reading: Reading) -> list[str]:
    """A sentence for each group of equipment. What runs but does not reach the point is left out."""
    members: dict[str, list[str]] = {}
    for label in reading.running:
        source = run.source(source_number(label))
        for unit in source[0].equipment if source else []:
            if unit.group and unit.number in reading.running_equipment.get(label, []):
                members.setdefault(unit.group, []).append(f"{unit.name} ({label})")
    return [
        f"Из группы «{group.name}» (не более {group.at_most} одновременно) в худшем случае работают: "
        f"{', '.join(members[group.name])}."
        for group in run.snapshot.equipment_groups
        if group.name in members
    ]
