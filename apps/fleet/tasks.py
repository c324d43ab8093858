"""What each job for many sites does to one of them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from apps.accounts.models import Enterprise
from apps.common.errors import InputError, Problem
from apps.common.text import short_list
from apps.filings.files import FILINGS
from apps.fleet import quarters
from apps.fleet.batches import KINDS, SiteOutcome, SiteTurn, TurnContext, finish, take_turns
from apps.fleet.bundle import bundle
from apps.fleet.copies import make_copy
from apps.fleet.states import sites_of
from apps.inventory.models import Site
from apps.jobs.context import Context
from apps.jobs.kinds import Queue, job_kind
from apps.reporting import services
from apps.reporting.entry_table import EntryRow
from apps.reporting.models import Period
from apps.reporting.records import Span
from apps.reporting.stopped import stopped_note
from apps.reporting.stored import ledger_of
from apps.reporting.summaries import summary_of
from apps.runs.labels import VERDICTS
from apps.runs.models import Run
from apps.runs.tasks import run_site
from apps.volumes.models import DOCUMENTS, Volume
from apps.volumes.tasks import print_volume

Work = Callable[[TurnContext, Site, SiteOutcome], None]
GONE = "объект удалён, или у вас больше нет к нему доступа"
# A programme is a plan, and the report on control needs no emissions. The others sum the year's periods.
WITHOUT_PERIODS = ("pek-programme", "pek-report")


def _kind(name: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Each takes `by`, the id of its user, so that two users never share a job that only one may see."""
    return job_kind(name, KINDS[name], Queue.LONG)


def _turns(context: Context, enterprise: Enterprise, sites: list[int], work: Work) -> list[SiteTurn]:
    names = dict(sites_of(context.user, enterprise).values_list("pk", "name"))

    def turn(pk: int, own: TurnContext, outcome: SiteOutcome) -> None:
        work(own, _site(own, enterprise, pk), outcome)

    return [SiteTurn(pk, names.get(pk, f"Объект № {pk}"), partial(turn, pk)) for pk in sites]


def _site(context: Context, enterprise: Enterprise, pk: int) -> Site:
    """As it is at its turn, which may come long after the order."""
    site = sites_of(context.user, enterprise).select_related("enterprise").filter(pk=pk).first()
    if site is None:
        raise InputError(GONE)
    return site


def _verdict_notes(run_id: int) -> list[str]:
    verdict = Run.objects.get(pk=run_id).summary.verdict
    return [] if verdict == "holds" else [f"{VERDICTS[verdict]}."]


@_kind("sites-run")
def run_sites(context: Context, enterprise: Enterprise, by: int, sites: list[int]) -> None:
    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        run_site(own, site)
        outcome.notes = _verdict_notes(own.own_job.result["run"])

    finish(context, take_turns(context, KINDS["sites-run"], _turns(context, enterprise, sites, work)))


@_kind("sites-print")
def print_sites(
    context: Context,
    enterprise: Enterprise,
    by: int,
    sites: list[int],
    document: str,
    extension: str,
    working: bool = False,
) -> None:
    title = DOCUMENTS[document] + ", рабочий экземпляр" * working

    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        print_volume(own, site, extension, document, working)
        with Volume.objects.get(pk=own.own_job.result["volume"]).file.open("rb") as file:
            outcome.files = [files.add(site, f"{title} {site.name}", extension, file.read())]
        outcome.notes = _verdict_notes(own.own_job.result["run"])

    with bundle(context) as files:
        report = take_turns(context, title, _turns(context, enterprise, sites, work), resume=False)
        files.add_list(report)
    finish(context, report, files.name if any(one.files for one in report.sites) else "")


@_kind("sites-filings")
def file_sites(
    context: Context, enterprise: Enterprise, by: int, sites: list[int], year: int, filings: list[str]
) -> None:
    """`filings` are among `filings.files.FILE_NAMES`."""
    chosen = [name.partition(".")[::2] for name in filings]

    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        problems = []
        for index, (key, extension) in enumerate(chosen):
            filing = FILINGS[key]
            own.progress(index / len(chosen), filing.title)
            try:
                data = filing.write(own.user, site, year, extension)
                outcome.files.append(files.add(site, filing.file_title(site, year), extension, data))
            except InputError as error:
                problems += error.within(filing.title).problems
        if problems:
            raise InputError(dict.fromkeys(problems))
        if any(key not in WITHOUT_PERIODS for key, _ in chosen):
            actual = ledger_of(own.user, site).actual(year)
            unclosed = [period.span.name for period in actual.periods if not period.closed]
            notes = [actual.gaps, f"Не закрыто: {', '.join(unclosed)}." if unclosed else ""]
            outcome.notes = list(filter(None, notes))

    about = f"{short_list(FILINGS[key].title for key, _ in chosen)} за {year} год"
    with bundle(context) as files:
        report = take_turns(context, about, _turns(context, enterprise, sites, work), resume=False)
        files.add_list(report)
    finish(context, report, files.name if any(one.files for one in report.sites) else "")


def _exceedance_notes(context: Context, site: Site, year: int) -> list[str]:
    """This also stores the year's sums, which the enterprise's page would otherwise have to compute."""
    codes = [one.code for one in summary_of(context.user, site, year).exceeded]
    return [f"Превышен норматив веществ: {short_list(codes)}."] if codes else []


def _for_period(context: Context, enterprise: Enterprise, sites: list[int], span: Span, work: Work) -> None:
    def turn(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        with own.finishing():
            work(own, site, outcome)
        outcome.notes += _exceedance_notes(own, site, span.year)

    about = f"{context.job.title}: {span.name}"
    finish(context, take_turns(context, about, _turns(context, enterprise, sites, turn)))


def _existing(site: Site, span: Span) -> Period:
    period = quarters.period_of(site, span)
    if period.pk is None:
        raise InputError([Problem(span.name, "у объекта нет такого периода")])
    return period


def _close(context: Context, period: Period, outcome: SiteOutcome) -> None:
    if left_out := stopped_note(period):
        outcome.notes.append(left_out)
    services.close_period(context.user, period)


@_kind("sites-open")
def open_periods(
    context: Context, enterprise: Enterprise, by: int, sites: list[int], year: int, quarter: int
) -> None:
    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        period = quarters.period_of(site, Span(year, quarter))
        period.require_open()
        if period.pk:
            outcome.notes.append("Период уже был открыт.")
        else:
            services.create_period(own.user, site, year, quarter)

    _for_period(context, enterprise, sites, Span(year, quarter), work)


@_kind("sites-close")
def close_periods(
    context: Context, enterprise: Enterprise, by: int, sites: list[int], year: int, quarter: int
) -> None:
    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        period = _existing(site, Span(year, quarter))
        if period.closed:
            outcome.notes.append("Период уже был закрыт.")
        else:
            _close(own, period, outcome)

    _for_period(context, enterprise, sites, Span(year, quarter), work)


@_kind("sites-reopen")
def reopen_periods(
    context: Context, enterprise: Enterprise, by: int, sites: list[int], year: int, quarter: int, reason: str
) -> None:
    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        period = _existing(site, Span(year, quarter))
        if period.closed:
            services.reopen_period(own.user, period, reason)
        else:
            outcome.notes.append("Период и так открыт.")

    _for_period(context, enterprise, sites, Span(year, quarter), work)


@_kind("sites-enter")
def enter_periods(
    context: Context,
    enterprise: Enterprise,
    by: int,
    year: int,
    quarter: int,
    entries: list[dict[str, Any]],
    close: bool,
) -> None:
    """`entries` come from `quarters.QuarterPreview.entries`. Data that cannot be closed yet stays saved."""
    span, by_site = Span(year, quarter), {entry["site"]: entry for entry in entries}

    def work(own: TurnContext, site: Site, outcome: SiteOutcome) -> None:
        entry = by_site[site.pk]
        if entry["problems"]:
            raise InputError(Problem("", cause) for cause in entry["problems"])
        with own.finishing():
            rows = [EntryRow(*row) for row in entry["rows"]]
            period = quarters.enter(own.user, site, span, rows, entry["seen"])
        try:
            if close:
                with own.finishing():
                    _close(own, period, outcome)
        except InputError as error:
            raise InputError(
                [Problem("", "Данные сохранены, но период не закрыт."), *error.problems]
            ) from None
        outcome.notes += _exceedance_notes(own, site, year)

    about = f"Ввод {'и закрытие ' * close}периода: {span.name}"
    turns = _turns(context, enterprise, [pk for pk in by_site if pk], work)
    turns += [_refused(entry) for entry in entries if entry["site"] is None]
    finish(context, take_turns(context, about, turns))


def _refused(entry: dict[str, Any]) -> SiteTurn:
    """Rows that name no site stay on the list of failures."""

    def work(own: TurnContext, outcome: SiteOutcome) -> None:
        raise InputError(Problem("", cause) for cause in entry["problems"])

    return SiteTurn(None, entry["name"], work)


@_kind("sites-copy")
def copy_sites(
    context: Context, enterprise: Enterprise, by: int, model: int, copies: list[dict[str, Any]]
) -> None:
    """Each of `copies` is the `values` of a `copies.PlannedCopy`."""

    def work(values: dict[str, Any], own: TurnContext, outcome: SiteOutcome) -> None:
        with own.finishing():
            outcome.site = make_copy(own.user, _site(own, enterprise, model), values).pk

    turns = [SiteTurn(None, values["name"], partial(work, values)) for values in copies]
    about = f"Создание объектов по образцу «{_site(context, enterprise, model)}»"
    finish(context, take_turns(context, about, turns))
