"""Records a permit, from the run behind its volume or from the paper itself, and corrects its norms."""

import datetime
from collections.abc import Container, Sequence

from django.utils import timezone

from apps.accounts import writes
from apps.accounts.fields import YEAR
from apps.accounts.models import User
from apps.common.errors import InputError, Problem
from apps.common.text import short_list, years_text
from apps.common.validation import Record
from apps.inventory.models import Site
from apps.reference.services import require_known, substances_of
from apps.reporting.actuals import emitted_pairs
from apps.reporting.derived import SiteStore
from apps.reporting.ledger import would_be_normed
from apps.reporting.limits import Pair, permit_norms
from apps.reporting.models import Permit
from apps.reporting.paper_norms import NormChange, PaperNorm, norm_changes, norms_from
from apps.reporting.period_data import inventory_of
from apps.reporting.records import PermitNorms
from apps.runs.models import Run


def record_permit(
    user: User,
    run: Run,
    number: str,
    start: datetime.date,
    end: datetime.date,
    *,
    authority: str = "",
    volume: str = "",
) -> Permit:
    """Copies the run's norms, control schedule and plan. From its start it replaces any earlier permit."""
    permit = Permit(
        site=run.site,
        number=number,
        start=start,
        end=end,
        authority=authority,
        volume=volume or f"Том по расчёту от {timezone.localtime(run.created_at):%d.%m.%Y}",
        run=run,
        run_checksum=run.checksum,
        norms=permit_norms(run.norms, run.totals).model_dump(mode="json"),
    )
    return writes.save(user, permit)


def check_details(permit: Permit) -> None:
    """Raises InputError for a bad number or dates, before any norms are laid over the permit's years."""
    no_norms = {"first_year": int(YEAR.least), "lines": []}
    bare = Permit(number=permit.number, start=permit.start, end=permit.end, norms=no_norms)
    writes.validate(bare, in_database=False)


def corrected_norms(
    permit: Permit, rows: Sequence[PaperNorm], replacing: Container[Pair] | None = None
) -> PermitNorms:
    """The norms that the permit would have with these rows; nothing is saved. See `norms_from`."""
    _require_known_codes(permit.site, rows)
    earlier = permit.parsed_norms() if permit.norms else None
    years = earlier.years if earlier and earlier.lines and replacing is not None else permit.years
    return norms_from(rows, years, earlier, replacing)


def _require_known_codes(site: Site, rows: Sequence[PaperNorm]) -> None:
    known, problems = substances_of(site.enterprise), list[Problem]()
    for code, place in {row.code: row.place for row in reversed(rows) if row.code not in known}.items():
        try:
            require_known(site.enterprise, [code], place)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems[::-1])


def save_norms(user: User, permit: Permit, norms: PermitNorms) -> list[NormChange]:
    """The log does not hold the norms themselves, so its note says what changed."""
    changes = norm_changes(permit.parsed_norms(), norms)
    if changes:
        permit.norms = norms.model_dump(mode="json")
        told = (f"{one.source}, {one.code}: было {one.before}, стало {one.after}" for one in changes[:10])
        writes.save(user, permit, note=f"изменены нормативы ({len(changes)}). {'. '.join(told)}")
    return changes


class InventoryPairs(Record):
    pairs: list[Pair]


def inventory_pairs(site: Site) -> set[Pair]:
    """The sources and substances of the inventory that need a norm. They are found with no run."""

    def compute(_: InventoryPairs | None) -> InventoryPairs:
        inventory, substances = inventory_of(site), substances_of(site.enterprise)
        choices = {choice.code: choice.normed for choice in inventory.normed_choices}
        pairs = [
            (source, code)
            for source, code in sorted(emitted_pairs(inventory))
            if code in substances and would_be_normed(inventory.site, substances[code], choices)
        ]
        return InventoryPairs(pairs=pairs)

    return set(SiteStore(site).get("pairs that need a norm", InventoryPairs, compute).pairs)


def unknown_sources(site: Site, norms: PermitNorms) -> list[str]:
    return sorted({line.source for line in norms.lines} - set(site.sources.values_list("number", flat=True)))


def permit_doubts(permit: Permit, norms: PermitNorms) -> list[str]:
    """What in these norms may be a slip of entry, since each would cost money."""
    doubts = []
    if strange := unknown_sources(permit.site, norms):
        doubts.append(
            f"Этих источников нет в инвентаризации: {short_list(strange)}. Проверьте номера: норматив "
            "действует только для источника с тем же номером."
        )
    if lacking := sorted(inventory_pairs(permit.site) - norms.line.keys()):
        named = short_list((f"{code} у источника {source}" for source, code in lacking), 8)
        doubts.append(
            f"Нет норматива для веществ из инвентаризации: {named}. Их выброс идёт сверх норматива."
        )
    if norms.lines and (bare := set(permit.years) - set(norms.years)):
        doubts.append(
            f"Нормативы заданы на годы {years_text(norms.years)}, а разрешение действует и в другие: "
            f"{years_text(bare)}. Для них берутся ближайшие значения."
        )
    if open_ended := [
        line for line in norms.lines if any(line.temporary) and line.permissible_t_year is None
    ]:
        named = short_list((f"{line.code} у источника {line.source}" for line in open_ended), 8)
        doubts.append(
            f"Задан ВРВ, но не задан ПДВ: {named}. Весь выброс в пределах ВРВ оплачивается как ВРВ."
        )
    return doubts
