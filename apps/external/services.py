"""Exporting a task, and taking its results back."""

from typing import Any

from django.utils import timezone

from apps.accounts import log, writes
from apps.accounts.gate import require_write
from apps.accounts.models import User
from apps.common.errors import InputError
from apps.dispersion.study import Study
from apps.dispersion.study.request import Averaging
from apps.documents.reading import Sheet
from apps.external.archive import task_record
from apps.external.assignment import assignment_of
from apps.external.comparing import ExternalCheck, check_task
from apps.external.integral import assignment_xml
from apps.external.matching import match_rows
from apps.external.models import ExternalResult, ExternalTask
from apps.external.parameters import changed_parts, code_of, digests
from apps.external.records import TITLE_LENGTH
from apps.external.report import read_report
from apps.external.workbook import assignment_workbook
from apps.inventory.models import Site
from apps.runs.models import Run
from apps.runs.result import STATES, State, study_in
from apps.runs.services import is_stale, latest_run

PASTED = "вставка"
WRITERS = {"xml": assignment_xml, "xlsx": assignment_workbook}


def state_named(name: str) -> State:
    for state in STATES:
        if state == name:
            return state
    raise InputError(f"допустимые значения: {', '.join(STATES)}", "state")


def export_task(user: User, site: Site, state: State) -> ExternalTask:
    """The task for the site's current run. The same parameters give the same task again."""
    require_write(user, site)
    run = latest_run(site)
    if run is None or is_stale(run):
        raise InputError("сначала рассчитайте объект: задание составляется по действующему расчёту")
    study = study_in(run, state)
    if study is None or not study.verdicts:
        raise InputError("в этом состоянии нет выбросов веществ с ПДК или ОБУВ: рассчитывать нечего", "state")
    parameters = digests(run, state)
    key = {"site": site, "state": state, "code": code_of(parameters)}
    if known := ExternalTask.objects.filter(**key).first():
        return known
    task = ExternalTask(**key, parameters=parameters, exported_at=timezone.now(), author=log.author_of(user))
    return writes.save(user, task)


def changes_since(task: ExternalTask, run: Run | None) -> list[str]:
    """How the run's parameters differ from the exported ones."""
    return (
        changed_parts(task.parameters, digests(run, state_named(task.state)))
        if run
        else ["объект не рассчитан"]
    )


def run_of(task: ExternalTask) -> Run:
    """The site's last run. Raises InputError unless it has the task's parameters."""
    run = latest_run(task.site)
    if run is None:
        raise InputError("сначала рассчитайте объект")
    if changes := changes_since(task, run):
        raise InputError(f"задание устарело (изменения: {', '.join(changes)}); выгрузите новое")
    return run


def check_of(task: ExternalTask, run: Run) -> ExternalCheck:
    """The run must have the task's parameters."""
    return check_task(task_record(task), _study(task, run))


def _study(task: ExternalTask, run: Run) -> Study:
    study = study_in(run, state_named(task.state))
    assert study  # a run without the state has other parameters
    return study


def task_file(task: ExternalTask, extension: str) -> bytes:
    if extension not in WRITERS:
        raise InputError(f"допустимые значения: {', '.join(WRITERS)}", "format")
    return WRITERS[extension](assignment_of(run_of(task), state_named(task.state)))


def file_title(task: ExternalTask) -> str:
    return f"{task} - {task.site.name}"


def load_results(
    user: User,
    task: ExternalTask,
    sheets: list[Sheet],
    origin: str,
    *,
    code: str = "",
    averaging: Averaging | None = None,
    **fields: Any,
) -> tuple[ExternalResult, list[str]]:
    """The saved row, and what the user should know of it. `fields` name the program."""
    require_write(user, task)
    run = run_of(task)
    rows = read_report(sheets, code)
    readings, notes = match_rows(rows, _study(task, run), run.snapshot.site.axes, averaging)
    row = ExternalResult(
        externaltask=task,
        origin=origin[:TITLE_LENGTH],
        loaded_at=timezone.now(),
        author=log.author_of(user),
        readings=[reading.model_dump(mode="json", exclude_defaults=True) for reading in readings],
        **fields,
    )
    return writes.save(user, row), notes
