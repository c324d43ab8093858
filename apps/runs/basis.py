"""What a run's figures rest on besides the user's data: the program, the methods and the directory."""

from collections.abc import Sequence

from apps.common.validation import Record
from apps.inventory.snapshots import checksum
from apps.reference import catalogue
from apps.runs.result import RunResult


class RunBasis(Record):
    """Kept in the run's row, so that a list of sites need not read any result.

    The defaults describe a run stored by release 1.0.0, which kept none of this.
    """

    calculation: int = 1
    editions: dict[str, str] = {}  # of the methods that were used, by their ids
    codes: list[str] = []  # of the substances that were used
    reference: str = ""  # `reference_checksum` of these codes when the run was made


def basis_of(result: RunResult) -> RunBasis:
    sheets = [unit.sheet for source in result.totals.sources for unit in source.equipment]
    codes = [substance.code for substance in result.snapshot.substances]
    return RunBasis(
        calculation=result.calculation,
        editions={sheet.method: sheet.edition for sheet in sheets},
        codes=codes,
        reference=reference_checksum(codes),
    )


def reference_checksum(codes: Sequence[str]) -> str:
    """Of what the built-in directory says today about these substances and the groups that they enter.

    An enterprise's own values need no checksum, because the change log records their edits.
    """
    known, used = catalogue.substances(), set(codes)
    substances = [known[code] for code in codes if code in known]
    groups = [group for group in catalogue.groups().values() if len(used.intersection(group.members)) > 1]
    return checksum([record.model_dump(mode="json") for record in (*substances, *groups)])
