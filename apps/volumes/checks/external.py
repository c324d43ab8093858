"""Whether the dispersion has been confirmed in a reviewed program."""

from collections.abc import Iterator

from django.urls import reverse

from apps.common.text import capital
from apps.external import wording
from apps.external.comparing import ExternalCheck, current_checks
from apps.external.records import ExternalRecord
from apps.inventory.models import Site
from apps.runs.labels import state_label
from apps.runs.models import Run
from apps.volumes.checks.items import Item, Level


def external_items(site: Site, run: Run, record: ExternalRecord | None) -> Iterator[Item]:
    if not run.present.verdicts:
        return
    page = reverse("site-external", args=[site.pk])
    checks = current_checks(run, record)
    for state in run.summary.states:
        label = capital(state_label(run, state))
        # An accident is not normed, so a volume is not returned for the lack of its run.
        level: Level = "notice" if state == "accident" else "defect"
        if state in checks:
            task = site.external_tasks.get(state=state, code=checks[state].code)
            yield from _about_check(checks[state], level, label, task.get_absolute_url())
        elif record and any(task.state == state for task in record.answered):
            text = f"{label}: результаты УПРЗА устарели и в том не войдут. Выгрузите новое задание."
            yield Item(level, "external_stale", text, page)
        else:
            text = f"{label}: рассеивание не подтверждено в программе, прошедшей экспертизу (приказ № 779)."
            yield Item(level, "no_external", text, page)
    for text in wording.unforeseen(run, checks):
        yield Item("defect", "external_exceeds", text, page)


def _about_check(check: ExternalCheck, level: Level, label: str, page: str) -> Iterator[Item]:
    if check.unconfirmed:
        text = f"{label}: результаты УПРЗА с фоном есть не во всех нормируемых точках для"
        yield Item(level, "external_partial", f"{text} {wording.limits_text(check.unconfirmed)}.", page)
    if check.differences:
        text = f"{label}: результаты УПРЗА расходятся с нашими. {wording.differences(check)}"
        yield Item("notice", "external_differs", text, f"{page}?rows=flagged#pairs")
    if not check.task.annexes:
        yield Item(level, "external_annexes", f"{label}: не приложены распечатки и карты УПРЗА.", page)
    if not all(results.approval for results in check.task.results):
        text = f"{label}: не указано заключение экспертизы программы {check.programs}."
        yield Item("notice", "external_approval", text, page)
