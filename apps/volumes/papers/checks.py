"""What a reviewer would return the inventory report or the НМУ plan for."""

from collections.abc import Collection, Iterator

from django.urls import reverse

from apps.inventory.models import Equipment, Site
from apps.runs.models import Run
from apps.runs.services import latest_run
from apps.volumes.checks.items import Item, first_few, gravest_first
from apps.volumes.checks.papers import text_urls
from apps.volumes.papers import measurements, mobile
from apps.volumes.readiness import readiness
from apps.volumes.sections.facts import working_hours
from apps.volumes.topics import SUBJECTS, TOPICS

# The kinds of the volume's own items that concern each document too. What blocks a run concerns all.
EVERY_DOCUMENT = {"no_code", "no_details", "no_town", "no_picture", "no_run", "stale_run", "far_source"}
INVENTORY = EVERY_DOCUMENT | {"no_emissions", "flow_mismatch", "no_gas", "no_class"}
NMU = EVERY_DOCUMENT | {
    *("nmu_short", "unjudged", "no_points", "no_limit", "missing_substance"),
    *("no_letter", "expired_letter", "no_background", "cancelled_standard"),
}


def inventory_readiness(site: Site) -> list[Item]:
    run = latest_run(site)
    notices = {notice.kind for notice in run.totals.notices} if run else set()
    items = [*_of_volume(site, INVENTORY | notices), *_unwritten(site, "general", "technology", "data")]
    units = Equipment.objects.filter(source__site=site, source__active=True)
    if (
        units.filter(method=measurements.METHOD).exists()
        and not site.attachments.filter(subject="tests").exists()
    ):
        url = f"{reverse('attachment-add', args=[site.pk])}?subject=tests"
        items.append(Item("defect", "no_attachment", f"Не приложен документ «{SUBJECTS['tests']}».", url))
    if not units.filter(method__in=mobile.METHODS).exists():
        text = (
            "Передвижных источников нет. Если по объекту ездят машины, добавьте стоянку или внутренний "
            "проезд."
        )
        items.append(Item("notice", "no_mobile", text, reverse("source-list", args=[site.pk])))
    if run:
        items += first_few(site, _without_hours(site, run))
    return gravest_first(items)


def nmu_readiness(site: Site) -> list[Item]:
    items = [*_of_volume(site, NMU), *_unwritten(site, "nmu")]
    if run := latest_run(site):
        planned = [check for check in run.norms.nmu if any(row.changes for row in check.rows)]
        add = reverse("nmumeasure-add", args=[site.pk])
        if not planned:
            items.append(Item("notice", "no_nmu_measures", "Не задано ни одного мероприятия при НМУ.", add))
        elif not any(item.kind == "nmu_short" for item in items) and not all(
            check.enough for check in planned
        ):
            text = "Для одного из прогнозов, вошедших в план, мероприятий недостаточно."
            items.append(Item("defect", "nmu_short", text, reverse("site-norms", args=[site.pk])))
    return gravest_first(items)


def _of_volume(site: Site, kinds: Collection[str]) -> list[Item]:
    return [item for item in readiness(site) if item.level == "blocking" or item.kind in kinds]


def _unwritten(site: Site, *topics: str) -> Iterator[Item]:
    for key, (url, text) in text_urls(site).items():
        if key in topics and not text:
            yield Item("defect", "no_text", f"Не написан текст «{TOPICS[key].title}».", url)


def _without_hours(site: Site, run: Run) -> Iterator[Item]:
    """The run tells whether a method gives the hours, and the form whether they were typed since."""
    units = Equipment.objects.filter(source__site=site, source__active=True, hours_year=None)
    untyped = units.exclude(release="accident").exclude(inputs__has_key="hours_year")
    ids = {
        (source, number): pk for pk, source, number in untyped.values_list("pk", "source__number", "number")
    }
    for source, unit in run.sheets_of({source for source, _ in ids}):
        pk = ids.get((source, unit.number))
        if pk and unit.first_year is None and working_hours(unit) is None:
            text = f"Источник выделения {source}/{unit.number}: не указано время работы за год."
            yield Item("defect", "no_hours", text, f"{reverse('equipment-edit', args=[pk])}#id_hours_year")
