"""The filings' part of a site archive."""

from collections.abc import Iterator

from apps.accounts import writes
from apps.accounts.models import Owned, User
from apps.common.errors import Problem
from apps.common.validation import Record
from apps.filings import models, records
from apps.filings.records import FilingsArchive
from apps.inventory.checking import problems_of, repeats
from apps.inventory.loading import NOTE
from apps.inventory.mirror import record_of, row_of
from apps.inventory.models import Site

LISTS: dict[str, tuple[type[Owned], type[Record]]] = {
    "fee_payments": (models.FeePayment, records.PaymentRecord),
    "fee_deductions": (models.FeeDeduction, records.DeductionRecord),
    "ambient_checks": (models.AmbientCheck, records.AmbientCheckRecord),
    "ambient_samples": (models.AmbientSample, records.AmbientSampleRecord),
    "warming_potentials": (models.WarmingPotential, records.PotentialRecord),
}


def export_filings(site: Site) -> FilingsArchive:
    return FilingsArchive.model_validate(
        {
            name: [record_of(record, row) for row in getattr(site, name).order_by("pk")]
            for name, (_, record) in LISTS.items()
        }
    )


def filings_problems(archive: FilingsArchive, path: str = "filings") -> Iterator[Problem]:
    """Every fault by its path. It makes no query."""
    for name, (model, _) in LISTS.items():
        for index, record in enumerate(getattr(archive, name)):
            yield from problems_of(model, record, f"{path}.{name}.{index}")
    yield from repeats(f"{path}.ambient_checks", archive.ambient_checks, "place", "code")
    yield from repeats(f"{path}.warming_potentials", archive.warming_potentials, "first_year")


def import_filings(user: User, site: Site, archive: FilingsArchive) -> None:
    for name, (model, _) in LISTS.items():
        writes.create_many(user, [row_of(model, one, site=site) for one in getattr(archive, name)], note=NOTE)
