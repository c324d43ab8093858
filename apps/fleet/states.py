"""Where each site of an enterprise stands. It takes the same queries for one site as for hundreds."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, User
from apps.agenda.models import rules_with
from apps.agenda.rules import DeadlineRule
from apps.common.naming import natural_key
from apps.common.text import plural, short_list
from apps.inventory.models import Site
from apps.inventory.real_sites import real_sites
from apps.reporting.comparison import VERDICTS as STANDINGS
from apps.reporting.limits import PermitTerm, permit_on
from apps.reporting.models import Period, Permit
from apps.reporting.records import Span
from apps.reporting.summaries import YearSummary, summaries_of
from apps.review.models import Issue, Outcome
from apps.runs.freshness import stale_runs
from apps.runs.models import Run
from apps.runs.templatetags.runs import VERDICTS
from apps.volumes.models import Volume

Tone = Literal["danger", "warning", "secondary", "success"]
DAY = datetime.timedelta(days=1)
LISTED_FIELDS = ("enterprise", "variant_of", "name", "code", "branch", "address", "category")
# The full verdicts would not fit in one line of the table.
SHORT_VERDICTS = {
    "holds": "без превышений",
    "plan_holds": "превышения, есть план",
    "plan_short": "превышения, плана мало",
    "no_plan": "превышения, плана нет",
    "year_exceeds": "превышения по годам",
    "unjudged": "воздух не оценён",
}


class StateBadge(NamedTuple):
    """One cell of the table."""

    state: str  # stable, for programs and filters
    text: str
    tone: Tone = "secondary"
    until: datetime.date | None = None  # the last day of a permit


NOTHING = StateBadge("none", "—")
PENDING = StateBadge("pending", "считается…")


@dataclass(frozen=True)
class SiteState:
    site: Site
    run: StateBadge
    verdict: StateBadge
    volume: StateBadge
    permit: StateBadge
    quarter: StateBadge
    norm: StateBadge
    emitted: Decimal | None  # tonnes since the start of the year

    @property
    def is_pending(self) -> bool:
        return self.norm is PENDING


def sites_of(user: User, enterprise: Enterprise) -> QuerySet[Site]:
    return real_sites(user).filter(enterprise=enterprise)


def site_order(site: Site) -> tuple[object, ...]:
    """By branch, with the sites of none last, and then by name."""
    return not site.branch, natural_key(site.branch), site.branch, natural_key(site.name), site.pk


def usual_quarter(years: list[int]) -> Span:
    """The last one that has ended, unless the year after it is already among those reported."""
    today = timezone.localdate()
    if ended := (today.month - 1) // 3:
        return Span(today.year, ended)
    return Span(today.year, 1) if today.year in years else Span(today.year - 1, 4)


def site_states(
    user: User, enterprise: Enterprise, span: Span, most_computed: int | None = None
) -> list[SiteState]:
    """For the enterprise's staff. The quarter and the norm are pending where `summaries_of` gives nothing."""
    sites = sorted(sites_of(user, enterprise).only(*LISTED_FIELDS), key=site_order)
    for site in sites:
        site.enterprise = enterprise
    ids, today = [site.pk for site in sites], timezone.localdate()
    runs = _latest_runs(sites)
    stale = stale_runs(list(runs.values()))
    volumes = _volumes(ids, {run.pk for run in runs.values()} - stale)
    permits = defaultdict(list)
    for pk, *term in Permit.objects.filter(site__in=ids).values_list("site", "number", "start", "end"):
        permits[pk].append(PermitTerm(*term))  # type: ignore[arg-type]
    expiry = rules_with(enterprise.deadlines.all())["permit"]
    closed: dict[int, dict[int, bool]] = defaultdict(dict)
    periods = visible(user, Period).filter(site__in=ids, year=span.year, kind="actual")
    for pk, quarter, is_closed in periods.values_list("site", "quarter", "closed"):
        closed[pk][quarter] = is_closed
    summaries = summaries_of(user, [site for site in sites if site.pk in closed], span.year, most_computed)
    states = []
    for site in sites:
        run, summary = runs.get(site.pk), summaries.get(site.pk)
        states.append(
            SiteState(
                site,
                run=_run_badge(run, stale),
                verdict=_verdict_badge(run),
                volume=volumes.get(site.pk, StateBadge("none", "нет")),
                permit=_permit_badge(permits[site.pk], expiry, site.category, today),
                quarter=_quarter_badge(closed.get(site.pk, {}), summary, span, today),
                norm=_norm_badge(summary) if site.pk in closed else NOTHING,
                emitted=summary.emitted if summary else None,
            )
        )
    return states


def _latest_runs(sites: list[Site]) -> dict[int, Run]:
    by_id = {site.pk: site for site in sites}
    latest = Subquery(Run.objects.filter(site=OuterRef("pk")).values("pk")[:1])
    runs = list(Run.objects.filter(pk__in=Site.objects.filter(pk__in=by_id).values(run=latest)))
    for run in runs:
        run.site = by_id[run.site_id]
    return {run.site_id: run for run in runs}


def _run_badge(run: Run | None, stale: set[int]) -> StateBadge:
    if run is None:
        return StateBadge("none", "не рассчитан")
    if run.pk in stale:
        return StateBadge("stale", "устарел", "warning")
    return StateBadge("current", "актуален", "success")


def _verdict_badge(run: Run | None) -> StateBadge:
    if run is None:
        return NOTHING
    verdict = run.brief["verdict"]
    tone, text = VERDICTS[verdict]
    return StateBadge(verdict, SHORT_VERDICTS.get(verdict, text), tone)  # type: ignore[arg-type]


def _volumes(site_ids: list[int], current_runs: set[int]) -> dict[int, StateBadge]:
    """The last issued version of each site, or else its last draft."""
    found = {}
    drafts = Volume.objects.filter(site__in=site_ids, document="volume").reverse()
    for pk, run in drafts.values_list("site", "run"):
        if run in current_runs:
            found[pk] = StateBadge("draft", "черновик")
        else:
            found[pk] = StateBadge("stale_draft", "черновик устарел", "warning")
    tones: dict[str, Tone] = {Outcome.Kind.APPROVED: "success", Outcome.Kind.RETURNED: "danger"}
    issues = Issue.objects.filter(site__in=site_ids).select_related("outcome").reverse()
    for issue in issues.only("site", "number", "outcome__kind"):
        kind = issue.outcome.kind if hasattr(issue, "outcome") else "issued"
        text = f"версия {issue.number}: {issue.status}"
        found[issue.site_id] = StateBadge(kind, text, tones.get(kind, "secondary"))
    return found


def _permit_badge(
    permits: list[PermitTerm], expiry: DeadlineRule, category: str, today: datetime.date
) -> StateBadge:
    """It warns when the calendar does: of the day after which the site has no permit."""
    if held := permit_on(permits, today):
        last = held
        while following := permit_on(permits, last.end + DAY):
            last = following
        numbers = held.number if last is held else f"{held.number}, затем № {last.number}"
        text = f"№ {numbers} по {last.end:%d.%m.%Y}"
        if (last.end - today).days <= expiry.notice_days and category in expiry.categories:
            return StateBadge("expiring", f"{text}, кончается", "warning", last.end)
        return StateBadge("valid", text, "success", last.end)
    if ended := [permit.end for permit in permits if permit.end < today]:
        return StateBadge("expired", f"истекло {max(ended):%d.%m.%Y}", "danger", max(ended))
    if permits:
        return StateBadge("future", f"начнётся {permits[0].start:%d.%m.%Y}", "warning")
    return StateBadge("none", "нет")


def _quarter_badge(
    closed: dict[int, bool], summary: YearSummary | None, span: Span, today: datetime.date
) -> StateBadge:
    """`closed` has the year's periods by their quarters. A year that is kept whole stands for all four."""
    quarter = 0 if 0 in closed else span.quarter
    prefix = "год " if quarter != span.quarter else ""
    if quarter not in closed:
        if closed and not span.quarter:
            return StateBadge("by_quarters", "ведётся по кварталам")
        has_ended = span.first_day + span.days * DAY <= today
        return StateBadge("none", "не внесён", "warning" if has_ended else "secondary")
    if closed[quarter]:
        return StateBadge("closed", f"{prefix}закрыт", "success")
    if summary is None:
        return PENDING
    if lacking := summary.lacking.get(quarter):
        units = plural(lacking, "единице", "единицам", "единицам")
        return StateBadge("partial", f"нет данных по {units}", "warning")
    return StateBadge("entered", f"{prefix}внесён, не закрыт")


def _norm_badge(summary: YearSummary | None) -> StateBadge:
    if summary is None:
        return PENDING
    if summary.exceeded:
        codes = short_list((one.code for one in summary.exceeded), 4)
        return StateBadge("over", f"превышен: {codes}", "danger")
    if summary.emitted is None:
        return NOTHING
    gravest = summary.standings[0].verdict
    tones: dict[str, Tone] = {"heading": "warning", "no_permit": "warning", "within": "success"}
    return StateBadge(gravest, STANDINGS[gravest], tones.get(gravest, "secondary"))
