"""The rules of release 1.0.0 that have since been corrected. Each function changes its argument.

They record the past, so their figures are written out here and must not follow today's rules.
"""

from apps.inventory.records import Snapshot
from apps.norming.control_words import frequency_text
from apps.norming.result import Advice, ControlRow, Cut, Kept
from apps.runs.result import RunResult

CHECKS_A_YEAR = {"IА": 12, "IБ": 4, "IIА": 4, "IIБ": 2, "IIIА": 2, "IIIБ": 1, "IV": 0.2, None: 1}
CALCULATED_UP_TO_SHARE = 0.1


def stop_gas_at_zero_flow(snapshot: Snapshot) -> None:
    for source in snapshot.sources:
        if source.flow_m3_s == 0 and source.speed_m_s:
            source.speed_m_s = 0


def join_seasons(snapshot: Snapshot) -> None:
    if snapshot.site.winter_temperature_c is None:
        for source in snapshot.sources:
            source.season = ""


def attain_without_measures(result: RunResult) -> None:
    norms = result.norms
    for row in (*norms.sources, *norms.substances):
        row.attained_year = None
        for year, stage in reversed(list(zip(norms.years, row.years, strict=True))):
            if stage.temporary:
                break
            row.attained_year = year


def sample_every_flow(result: RunResult) -> None:
    for row in result.norms.control:
        if row.ground not in ("flare", "salvo", "fugitive"):
            continue
        is_minor = row.q is not None and row.q * _passing_part(result, row) <= CALCULATED_UP_TO_SHARE
        row.method = "calculation" if row.mg_m3 is None or is_minor else "instrumental"
        row.times_a_year = CHECKS_A_YEAR[row.category]
        row.frequency = frequency_text(row.times_a_year)


def _passing_part(result: RunResult, row: ControlRow) -> float:
    """Q is the source's share divided by the part of the emission that passes its gas cleaning."""
    for total in result.totals.source[row.source].emissions:
        if total.code == row.code and total.masses.caught:
            return 1 - total.masses.caught / total.masses.generated
    return 1


def check_nmu_without_groups(result: RunResult) -> None:
    norms = result.norms
    for check in norms.nmu:
        check.effects = [effect for effect in check.effects if not effect.group]
        check.enough = all(effect.enough for effect in check.effects)
    norms.nmu_codes = sorted({one.code for check in norms.nmu for one in check.effects if one.needed})


def advise_without_practical_cut(result: RunResult) -> None:
    for advice in (result.norms.advice, result.norms.further_advice):
        if advice:
            _drop_practical_rows(result, advice)


def _drop_practical_rows(result: RunResult, advice: Advice) -> None:
    advice.cuts = [cut for cut in advice.cuts if not _only_practical_lowers(cut)]
    codes = {cut.code for cut in advice.cuts}
    if all(kept.code in codes for kept in advice.substances):
        return
    advice.substances = [kept for kept in advice.substances if kept.code in codes]
    advice.optimal_kept = _kept_part(result, advice.substances, "optimal_g_s")
    advice.equal_kept = _kept_part(result, advice.substances, "equal_g_s")


def _only_practical_lowers(cut: Cut) -> bool:
    if cut.practical_g_s is None:
        return False
    return cut.practical_g_s < cut.g_s <= min(cut.optimal_g_s, cut.equal_g_s)


def _kept_part(result: RunResult, substances: list[Kept], rate: str) -> float:
    """The substances are weighed by their limits."""
    before = after = 0.0
    for kept in substances:
        verdict = result.present.verdict(kept.code)
        if verdict and verdict.limit_mg_m3:
            before += kept.g_s / verdict.limit_mg_m3
            after += getattr(kept, rate) / verdict.limit_mg_m3
    return after / before if before else 1.0
