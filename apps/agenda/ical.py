"""The calendar as an iCalendar file."""

import datetime
import uuid
from collections.abc import Callable, Iterable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from icalendar import Alarm, Calendar, Event

from apps.agenda.entries import CalendarEntry
from apps.documents.grid import clean
from apps.web.pages import download


def calendar_file(request: HttpRequest, entries: Iterable[CalendarEntry], title: str) -> HttpResponse:
    response = download(icalendar_of(entries, title, request.build_absolute_uri), title, "ics")
    response["Content-Type"] = "text/calendar; charset=utf-8"
    return response


def icalendar_of(entries: Iterable[CalendarEntry], title: str, absolute: Callable[[str], str]) -> bytes:
    """Settled entries stay in the file, so that importing it again takes their reminders away."""
    calendar = Calendar()
    calendar.add("prodid", "-//Predel//Calendar//RU")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", " ".join(clean(title).split()))
    for entry in entries:
        calendar.add_component(_event(entry, absolute))
    return bytes(calendar.to_ical())


def entry_uid(entry: CalendarEntry) -> str:
    """It survives a new name and a new date. The site's time of creation tells installations apart."""
    added = entry.dates.added_at.timestamp() if entry.dates.added_at else ""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, f"predel:{entry.dates.site.pk}/{added}/{entry.key}"))


def _event(entry: CalendarEntry, absolute: Callable[[str], str]) -> Event:
    summary = clean(f"{entry.title} — {entry.dates.site.name}")
    event = Event()
    event.add("uid", entry_uid(entry))
    event.add("dtstamp", timezone.now())
    event.add("dtstart", entry.due)
    event.add("dtend", entry.due + datetime.timedelta(days=1))
    event.add("summary", f"{summary} ({entry.done})" if entry.done else summary)
    event.add("description", clean(f"Основание: {entry.rule.marked_basis}."))
    event.add("transp", "TRANSPARENT")
    if entry.url:
        event.add("url", absolute(entry.url))
    if not entry.done:
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", summary)
        alarm.add("trigger", -datetime.timedelta(days=entry.rule.notice_days))
        event.add_component(alarm)
    return event
