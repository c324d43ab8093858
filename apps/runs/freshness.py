"""The one answer to "is this run current?", for the pages, the map, the volume and the API."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from apps.accounts import log
from apps.common.errors import InputError
from apps.common.notices import Notice
from apps.common.text import capital, short_list
from apps.inventory.records import Snapshot
from apps.inventory.snapshots import checksum, take_snapshot
from apps.methods.core import get_method
from apps.runs.basis import RunBasis, reference_checksum
from apps.runs.models import Run
from apps.runs.result import CALCULATION, PROGRAM


def stale_reasons(run: Run) -> list[Notice]:
    """Why a new run could give other figures. The list is empty for a current run."""
    reasons = outdated_reasons(run)
    if data_changed(run):
        reasons.insert(0, Notice(kind="data", text="Данные изменились после расчёта."))
    return reasons


def stale_runs(runs: Sequence[Run]) -> set[int]:
    """The ids of those that have `stale_reasons`, in two queries. Their sites are of one enterprise."""
    revisions = log.revisions([run.site for run in runs], feeding_runs=True)
    outdated: dict[str, bool] = {}  # sites of one design share the answer, which is slow to find
    stale = set()
    for run in runs:
        key = repr((run.program, run.imported, run.basis))
        if key not in outdated:
            outdated[key] = bool(outdated_reasons(run))
        # The runs whose data would have to be read are all outdated, so that is never done here.
        if outdated[key] or _changed_since(run, revisions[run.site_id]):
            stale.add(run.pk)
    return stale


def is_superseded(run: Run, issued_only: bool = False) -> bool:
    """Whether its site has a later run. A regulator may know only of those in issued volumes."""
    runs = Run.objects.filter(site=run.site_id)
    latest = (runs.filter(issued=True) if issued_only else runs).values_list("pk", flat=True).first()
    return latest is not None and latest != run.pk


def stale_sentence(reasons: Sequence[Notice]) -> str:
    """All the reasons as one sentence for a page, or nothing if there are none."""
    if not reasons:
        return ""
    clauses = [reason.text[0].lower() + reason.text[1:].removesuffix(".") for reason in reasons]
    return f"{capital('; '.join(clauses))}: результаты устарели."


def warning_of(run: Run, for_staff: bool) -> str:
    """What every page and table of a stored run must say if the run is not the site's current one."""
    if not for_staff:
        return "Позже выпущен том по другому расчёту." if is_superseded(run, issued_only=True) else ""
    superseded = "Это не последний расчёт объекта." if is_superseded(run) else ""
    return f"{superseded} {stale_sentence(stale_reasons(run))}".strip()


def outdated_reasons(run: Run) -> list[Notice]:
    """Why the run cannot stand in for a new one even of the very same data."""
    basis = RunBasis.model_validate(run.basis)
    if run.program != PROGRAM:
        text = f"Расчёт выполнен версией программы {run.program}, а сейчас установлена {PROGRAM}."
        return [Notice(kind="program", text=text)]
    if basis.calculation != CALCULATION:
        text = "Правила расчёта изменились с обновлением программы."
        return [Notice(kind="program", text=text)]
    if run.imported:
        return [Notice(kind="imported", text="Расчёт загружен из архива и здесь не выполнялся.")]
    reasons = []
    if revised := _revised_methods(basis):
        text = f"Изменилась редакция методики: {short_list(revised)}."
        reasons.append(Notice(kind="edition", text=text))
    if basis.reference != reference_checksum(basis.codes):
        text = "Изменились данные встроенного справочника веществ и групп суммации."
        reasons.append(Notice(kind="reference", text=text))
    return reasons


def data_changed(run: Run) -> bool:
    """Whether a user has changed anything that feeds a run, on the site or for the whole enterprise."""
    return _changed_since(run, log.revision(run.site, feeding_runs=True))


def _changed_since(run: Run, revision: log.Revision) -> bool:
    if run.changes_seen is not None:
        return revision.entries != run.changes_seen
    if not run.imported and revision.last_id > run.last_change:
        return True
    # An imported run never saw this log, and release 1.0.0 kept only the last id, which misses an entry
    # that was committed late. For these two only the data itself can tell.
    return _differs_from_site(run, run.checksum, revision)


def same_typed_data(first: Snapshot, second: Snapshot) -> bool:
    return checksum(_typed_data(first)) == checksum(_typed_data(second))


def _revised_methods(basis: RunBasis) -> list[str]:
    titles = []
    for method_id, edition in basis.editions.items():
        try:
            method = get_method(method_id)
        except InputError:  # the method was a plug-in that has been removed
            titles.append(f"«{method_id}»")
            continue
        if method.edition != edition:
            titles.append(f"«{method.title}»")
    return titles


@lru_cache(maxsize=1024)
def _differs_from_site(run: Run, run_checksum: str, revision: log.Revision) -> bool:
    """Reading a whole site is slow, so the answer is kept until the last two arguments change."""
    stored, today = run.whole_snapshot(), take_snapshot(run.site)
    if run.imported:  # an archive may be loaded into any enterprise, and that is nobody's edit
        stored.enterprise = today.enterprise
    return not same_typed_data(stored, today)


def _typed_data(snapshot: Snapshot) -> Any:
    """What users typed, without who typed it and without the built-in reference values."""
    data = snapshot.model_dump(mode="json", exclude={"substances", "groups"})
    data["own_reference"] = [
        [substance.code, name, getattr(substance, name)]
        for substance in snapshot.substances
        for name, origin in sorted(substance.origins.items())
        if origin.kind == "enterprise"
    ]
    for source in data["sources"]:
        for unit in source["equipment"]:
            del unit["imported"]  # the program's own note, which a migration filled in
    return _without_stamps(data)


def _without_stamps(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_stamps(item) for key, item in value.items() if key != "stamps"}
    if isinstance(value, list):
        return [_without_stamps(item) for item in value]
    return value
