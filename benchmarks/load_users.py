"""Ecologists at work on one site, each in a session of their own, over real HTTP."""

import http.client
import math
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client
from django.utils.crypto import get_random_string

from apps.accounts.models import Membership, Role, Token, User
from apps.inventory.forms import LINE_FIELDS
from apps.inventory.models import Equipment, Site, Source
from apps.jobs.models import Job
from tests.installation import Installation

GOAL_MS = 300
SAVING = "/sources/{own}/line/"
# Each page: its share of the clicks in per cent, and its address.
PAGES = {
    "home": (4, "/"),
    "site": (8, "/sites/{site}/"),
    "sources": (14, "/sites/{site}/sources/?page={page}"),
    "source search": (4, "/sites/{site}/sources/?q=%D0%BA%D0%BE%D1%82"),
    "source": (14, "/sources/{source}/"),
    "saving a source": (6, SAVING),
    "calculation sheet": (10, "/equipment/{unit}/"),
    "equipment form": (6, "/equipment/{unit}/edit/"),
    "results": (4, "/sites/{site}/results/"),
    "control points": (3, "/sites/{site}/results/points/"),
    "norms": (3, "/sites/{site}/norms/"),
    "norms by source": (3, "/sites/{site}/norms/sources/"),
    "map": (2, "/sites/{site}/map/"),
    "map drawing": (2, "/runs/{run}/map/live/?x={x}&y={y}&scale=0.5&width=1000&height=600"),
    "volume": (2, "/sites/{site}/volume/"),
    "job progress": (5, "/jobs/{job}/progress/"),
    "reporting": (2, "/sites/{site}/reporting/"),
    "quarter's entry": (3, "/periods/{period}/entry/"),
    "history": (2, "/history/site/{site}/"),
    "API sources": (3, "/api/v1/sources/?site={site}"),
}


class Click(NamedTuple):
    page: str
    ms: float
    error: str


class Places:
    """The site's rows, read once, so that the users ask nothing of the database themselves."""

    def __init__(self, site: Site, job: Job) -> None:
        self.sources = list(site.sources.all())
        self.units = list(Equipment.objects.filter(source__site=site).values_list("pk", flat=True))
        period = site.periods.filter(closed=False, kind="actual").latest("year", "quarter")
        self.fixed = {"site": site.pk, "run": site.runs.latest("pk").pk, "job": job.pk, "period": period.pk}

    def any(self, chance: random.Random) -> dict[str, float]:
        source = chance.choice(self.sources)
        page = chance.randint(1, math.ceil(len(self.sources) / 50))
        near = {"source": source.pk, "x": source.x_m or 0, "y": source.y_m or 0}
        return {**self.fixed, **near, "unit": chance.choice(self.units), "page": page}


class Ecologist:
    def __init__(self, server: Installation, site: Site, places: Places, index: int) -> None:
        self.server, self.places, self.chance = server, places, random.Random(index)
        self.own: Source = places.sources[index]  # so that no two edits clash
        user, client, csrf = User.objects.create_user(f"user{index}"), Client(), get_random_string(32)
        Membership.objects.create(enterprise=site.enterprise, user=user, role=Role.ECOLOGIST)
        client.force_login(user, backend=settings.AUTHENTICATION_BACKENDS[-1])
        self.token = Token.issue(user, "нагрузка")
        self.headers = {
            "Cookie": f"sessionid={client.cookies['sessionid'].value}; csrftoken={csrf}",
            "X-CSRFToken": csrf,
            "Content-Type": "application/x-www-form-urlencoded",
        }

    def work(self, pause: float, stop: threading.Event) -> list[Click]:
        clicks, shares = [], [share for share, _ in PAGES.values()]
        while not stop.wait(self.chance.expovariate(1 / pause)):
            clicks.append(self.click(*self.chance.choices(list(PAGES), shares)))
        return clicks

    def click(self, page: str) -> Click:
        address = PAGES[page][1]
        path = address.format(**self.places.any(self.chance), own=self.own.pk)
        method, body = ("POST", self._edited()) if address == SAVING else ("GET", None)
        began = time.perf_counter()
        try:
            answer = self.server.request(method, path, body, self.token, self.headers)
        except (OSError, http.client.HTTPException) as failure:
            error = repr(failure)
        else:
            error = "" if answer.status == 200 else f"status {answer.status}"
            if body and not error and b"status saved" not in answer.body:
                error = "not saved"
        return Click(page, 1000 * (time.perf_counter() - began), error and f"{path}: {error}")

    def _edited(self) -> bytes:
        typed = {name: value for name in LINE_FIELDS if (value := getattr(self.own, name)) is not None}
        return urlencode({**typed, "name": f"{self.own.name} {self.chance.random():.6f}"}).encode()


def work_together(users: list[Ecologist], pause: float, stop: threading.Event) -> list[Click]:
    with ThreadPoolExecutor(len(users)) as pool:
        return [click for clicks in pool.map(lambda user: user.work(pause, stop), users) for click in clicks]


def percentile(clicks: list[Click], share: float) -> float:
    return sorted(click.ms for click in clicks)[math.ceil(share * len(clicks)) - 1] if clicks else math.nan


def print_table(first: list[Click], alone: list[Click], together: list[Click]) -> None:
    print(f"{'page, ms':20}{'first':>7}{'alone':>7}{'clicks':>8}{'median':>8}{'p95':>7}{'errors':>8}")
    for page in [*PAGES, "all"]:
        cold, calm, busy = ([c for c in some if page in (c.page, "all")] for some in (first, alone, together))
        errors, p95 = sum(bool(click.error) for click in (*cold, *calm, *busy)), percentile(busy, 0.95)
        print(
            f"{page:20}{percentile(cold, 0.5):7.0f}{percentile(calm, 0.5):7.0f}{len(busy):8}"
            f"{percentile(busy, 0.5):8.0f}{p95:7.0f}{errors:8}{f'  over {GOAL_MS}' if p95 > GOAL_MS else ''}"
        )
