"""What the air part of the ПЭК programme is made from: a run, or a permit where there is no run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from apps.common.errors import InputError
from apps.filings.books import SiteBooks, SourceLabel, source_labels
from apps.filings.records import AmbientCheckRecord
from apps.filings.tables.parts import permits_text
from apps.inventory.records import EnterpriseRecord, SiteRecord
from apps.inventory.snapshots import checksum
from apps.reference import catalogue
from apps.reference.records import Substance
from apps.reporting.limits import permit_norms
from apps.reporting.records import PermitNorms
from apps.runs.result import RunResult
from apps.volumes.extras import VolumeExtras


class ProgrammeExtras(VolumeExtras):
    """A run knows nothing of the observations in ambient air, so they travel beside it."""

    ambient_checks: list[AmbientCheckRecord] = []

    def digest(self) -> str:
        return checksum(super().digest(), self.model_dump(include={"ambient_checks"}))


def programme_extras(extras: VolumeExtras, checks: Sequence[AmbientCheckRecord]) -> ProgrammeExtras:
    return ProgrammeExtras.model_construct(**dict(extras), ambient_checks=list(checks))


@dataclass(frozen=True)
class ControlProgramme:
    enterprise: EnterpriseRecord
    site: SiteRecord
    substances: Mapping[str, Substance]
    sources: Mapping[str, SourceLabel]
    norms: PermitNorms
    year: int  # whose norms are printed
    permit: str  # its number and term; "" if the norms are those of a run
    ambient_checks: Sequence[AmbientCheckRecord]

    def name(self, code: str) -> str:
        return self.substances[code].name if code in self.substances else f"Вещество {code}"

    def source(self, number: str) -> SourceLabel:
        return self.sources.get(number, SourceLabel())


def programme_of_run(result: RunResult, extras: VolumeExtras) -> ControlProgramme:
    snapshot, norms = result.snapshot, permit_norms(result.norms)
    return ControlProgramme(
        enterprise=snapshot.enterprise,
        site=snapshot.site,
        substances={**catalogue.substances(), **snapshot.substance},
        sources=source_labels(snapshot),
        norms=norms,
        year=norms.first_year,
        permit="",
        ambient_checks=extras.ambient_checks if isinstance(extras, ProgrammeExtras) else [],
    )


def programme_of_permit(books: SiteBooks, year: int) -> ControlProgramme:
    """By the latest permit in force in that year. Raises InputError if there is none."""
    ledger = books.ledger
    permit = max(reversed(ledger.limits(year).permits), key=lambda one: one.start, default=None)
    if permit is None:
        raise InputError(f"на {year} год не записано разрешение, из которого берутся нормативы и график")
    return ControlProgramme(
        enterprise=ledger.enterprise,
        site=ledger.site,
        substances=ledger.substances,
        sources=books.sources,
        norms=permit.norms,
        year=year,
        permit=permits_text([permit]),
        ambient_checks=books.typed.ambient_checks,
    )
