"""A year's greenhouse gases with all that their tables need, from the database or from an archive."""

from collections.abc import Iterable
from dataclasses import dataclass

from apps.accounts.moment import read_only_moment
from apps.common.text import plural
from apps.filings.greenhouse.models import WarmingPotential
from apps.filings.greenhouse.potentials import MethanePotential, potential_in
from apps.filings.greenhouse.records import PotentialRecord, YearGases
from apps.filings.greenhouse.year import year_gases
from apps.inventory.mirror import record_of
from apps.inventory.models import Site
from apps.inventory.records import EnterpriseRecord, SiteRecord, Snapshot
from apps.reporting.archive import ReportingArchive
from apps.reporting.derived import SiteStore
from apps.reporting.period_data import inventory_of, period_records
from apps.reporting.records import QUARTERS


@dataclass(frozen=True)
class GasReport:
    enterprise: EnterpriseRecord
    site: SiteRecord
    gases: YearGases
    potential: MethanePotential

    @property
    def title(self) -> str:
        return f"Выбросы парниковых газов за {self.gases.year} год"

    @property
    def gaps(self) -> str:
        """Why the total is not that of the whole site and year, in a sentence; "" if it is."""
        present, parts = set(self.gases.quarters), []
        if absent := [quarter for quarter in (1, 2, 3, 4) if not present & {0, quarter}]:
            parts.append(f"нет данных за {quarters_text(absent)}")
        if left_out := {unit.key for unit in self.gases.equipment if unit.gap == "left_out"}:
            count = plural(len(left_out), "единицы", "единиц", "единиц")
            parts.append(f"в него не вошли выбросы {count} оборудования")
        return f"Итог неполный: {'; '.join(parts)}." if parts else ""


def quarters_text(quarters: Iterable[int]) -> str:
    """«весь год», «II квартал» or «I, III кварталы»."""
    distinct = sorted(set(quarters))
    if len(distinct) == 1:
        return QUARTERS[distinct[0]]
    return f"{', '.join(QUARTERS[quarter].split()[0] for quarter in distinct)} кварталы"


def archive_report(
    snapshot: Snapshot, reporting: ReportingArchive, year: int, potentials: Iterable[PotentialRecord] = ()
) -> GasReport:
    gases = year_gases(snapshot, reporting.periods, year)
    return GasReport(snapshot.enterprise, snapshot.site, gases, potential_in(year, potentials))


def site_report(site: Site, year: int) -> GasReport:
    """For the enterprise's staff, since it reads open periods too."""
    gases = SiteStore(site).get(f"greenhouse gases of {year}", YearGases, lambda _: _computed(site, year))
    enterprise = record_of(EnterpriseRecord, site.enterprise)
    return GasReport(enterprise, record_of(SiteRecord, site), gases, site_potential(site, year))


def site_potential(site: Site, year: int) -> MethanePotential:
    rows = WarmingPotential.objects.filter(site=site)
    return potential_in(year, [record_of(PotentialRecord, row) for row in rows])


def actual_years(site: Site) -> list[int]:
    return sorted(set(site.periods.filter(kind="actual").values_list("year", flat=True)))


def _computed(site: Site, year: int) -> YearGases:
    with read_only_moment():  # a period must not be reopened between its row and its sheets
        rows = list(site.periods.filter(year=year, kind="actual"))
        periods = period_records(rows)
        for row, period in zip(rows, periods, strict=True):
            period.kept = row.kept_whole() if row.closed else None
        inventory = inventory_of(site, [] if all(row.closed for row in rows) else None)
    return year_gases(inventory, periods, year)
