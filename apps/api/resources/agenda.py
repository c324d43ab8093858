"""The calendar and its deadlines."""

import datetime

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Enterprise, Owned
from apps.agenda import models
from apps.agenda.entries import CalendarEntry, EntryState, calendar_entries
from apps.agenda.ical import calendar_file, entry_uid
from apps.agenda.rules import BUILT_IN
from apps.agenda.sites import workplaces
from apps.api.fields import link
from apps.api.rows import Endpoint, answer
from apps.api.serializers import Asked
from apps.common.validation import Record
from apps.inventory.models import Site

PLAIN: dict[str, type[Owned]] = {"deadlines": models.Deadline, "deadline-marks": models.DeadlineMark}


class CalendarItem(Record):
    uid: str  # as in the iCalendar file
    site: int
    title: str
    due: datetime.date
    state: EntryState
    state_text: str
    basis: str
    url: str
    # What to post to deadline-marks. The year and the quarter are null where no mark applies.
    deadline: str
    year: int | None
    quarter: int | None


class CalendarItems(Record):
    entries: list[CalendarItem]


class BuiltInDeadline(Record):
    key: str
    name: str
    repeats: str
    month: int | None
    day: int | None
    notice_days: int
    categories: list[str]
    evidence: str
    basis: str


class BuiltInDeadlines(Record):
    deadlines: list[BuiltInDeadline]


class CalendarSerializer(Asked):
    enterprise = link(Enterprise, required=False)
    site = link(Site, required=False)
    download = serializers.ChoiceField(["ics"], required=False, help_text="Отдать файлом iCalendar.")


class CalendarEndpoint(Endpoint):
    pagination_class = None

    @extend_schema(
        summary="Календарь сроков по объектам",
        parameters=[CalendarSerializer],
        responses={(200, "application/json"): CalendarItems, (200, "text/calendar"): OpenApiTypes.BINARY},
    )
    @action(detail=False)
    def entries(self, request: Request) -> HttpResponseBase:
        asked, sites = self.asked(CalendarSerializer), workplaces(self.user)
        if asked.get("enterprise"):
            sites = sites.filter(enterprise=asked["enterprise"])
        if asked.get("site"):
            sites = sites.filter(pk=asked["site"].pk)
        entries = calendar_entries(sites)
        if asked.get("download"):
            return calendar_file(request, entries, "Календарь")
        return answer(CalendarItems(entries=[_item(entry) for entry in entries]))

    @extend_schema(summary="Встроенные сроки; свои и изменённые — в deadlines", responses=BuiltInDeadlines)
    @action(detail=False)
    def rules(self, request: Request) -> Response:
        rules = [{**vars(rule), "categories": list(rule.categories)} for rule in BUILT_IN.values()]
        return answer(BuiltInDeadlines(deadlines=[BuiltInDeadline(**rule) for rule in rules]))


def _item(entry: CalendarEntry) -> CalendarItem:
    year, quarter = entry.period or (None, None)
    return CalendarItem(
        uid=entry_uid(entry),
        site=entry.dates.site.pk,
        title=entry.title,
        due=entry.due,
        state=entry.state,
        state_text=entry.state_text,
        basis=entry.rule.marked_basis,
        url=entry.url,
        deadline=entry.rule.key,
        year=year,
        quarter=quarter,
    )
