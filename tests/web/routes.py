"""Every route of the product with real rows in it, found from the URL configuration alone."""

import re
from contextlib import contextmanager
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from django.db import connection, transaction
from django.test import Client
from django.urls import ResolverMatch, URLResolver, get_resolver
from django.utils import timezone

from apps.accounts.models import Owned, Token
from apps.web.gate import owned_models
from tests.web.forms import fields_of

METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE")
# For arguments that are not ids of owned rows. A route with any other fails the test until it is named here.
WORDS = {"secret": "unknown", "method": "boiler", "kind": "gas", "extension": "xlsx", "topic": "fee"}
ARGUMENT = re.compile(r"<(?:\w+:)?(\w+)>")
WRITE = re.compile(r'\s*(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
# Any reader may write these: they hold one's own sign-in, or figures that can be computed again.
NOBODYS_DATA = re.compile(
    "django_session|django_cache|axes_|accounts_token|reporting_derivedfigures|web_receipt"
)


FIGURES = "reporting_derivedfigures"


class Address(NamedTuple):
    url: str
    rows: tuple[Owned, ...]  # those that it names
    model: type[Owned] | None  # of an API route

    @property
    def is_api(self):
        return self.url.startswith("/api/")


def patterns(resolver=None, prefix="/"):
    for entry in (resolver or get_resolver()).url_patterns:
        route = prefix + str(entry.pattern)
        yield from patterns(entry, route) if isinstance(entry, URLResolver) else [(route, entry.callback)]


def rows_of(enterprise):
    """The first and the last row of each model: with periods and runs, one is a draft and one is not."""
    found = {}
    for name, model in owned_models().items():
        rows = list(model.objects.filter(**{model.enterprise_path(): enterprise.pk}).order_by("pk"))
        assert rows, f"`fill_site` makes no {name}"
        rows.sort(key=lambda row: not getattr(row, "variant_of_id", None))  # the real site stays the last
        found[name] = list(dict.fromkeys([rows[0], rows[-1]]))
    return found


def addresses(enterprise):
    rows = rows_of(enterprise)
    for route, view in patterns():
        model = getattr(getattr(view, "cls", None), "model", None)
        models = {name: name for name in rows} | ({"pk": model._meta.model_name} if model else {})
        for end in (0, -1):
            named = {name: rows[models[name]][end] for name in ARGUMENT.findall(route) if name in models}
            values = {**WORDS, "pk": 0, **{name: row.pk for name, row in named.items()}}
            url = ARGUMENT.sub(lambda match, values=values: str(values[match[1]]), route)
            if end == 0 or any(len(rows[row._meta.model_name]) > 1 for row in named.values()):
                yield Address(url, tuple(named.values()), model)


@lru_cache(maxsize=64)
def _match(path):
    return URLResolver.resolve(get_resolver(), path)


def _remembered_match(path):
    """A walk asks for each address 36 times, and trying every pattern is a quarter of a refused request."""
    match = object.__new__(ResolverMatch)  # it refuses to be copied in the usual way
    vars(match).update(vars(_match(path)), kwargs=dict(_match(path).kwargs))  # the gate changes `kwargs`
    return match


@contextmanager
def _remembering_routes():
    get_resolver().resolve = _remembered_match
    try:
        yield
    finally:
        del get_resolver().resolve


class Visitor:
    """Signed in to the pages and holding an API token, unless `user` is None.

    Figures that a page has stored stay for the next request, unless `keeps_figures` is false.
    """

    def __init__(self, user, keeps_figures=True):
        self.keeps_figures = keeps_figures
        self.user, self.client, self.headers = user, Client(raise_request_exception=False), {}
        if user:
            self.client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
            # Its use is noted already, or each request would note it anew and have that undone.
            used_at = timezone.now() + timedelta(days=1)
            Token.objects.create(user=user, digest=Token.digest_of(f"token-{user.pk}"), used_at=used_at)
            self.headers = {"Authorization": f"Token token-{user.pk}"}
        self.cookies = self.client.cookies.output(header="", attrs=[], sep=";")

    @contextmanager
    def asking(self, method, url, body=None):
        """Gives the answer, with `.data` and the `.written` tables, and then undoes whatever it did."""
        touched = set()

        def note(execute, sql, *rest):
            if found := WRITE.match(sql):
                touched.add(found[1])
            return execute(sql, *rest)

        self.client.cookies.clear()
        self.client.cookies.load(self.cookies)
        send, options = getattr(self.client, method.lower()), {"headers": self.headers}
        if url.startswith("/api/") and method not in ("GET", "HEAD"):
            options["content_type"] = "application/json"
        with transaction.atomic():
            with connection.execute_wrapper(note), _remembering_routes():
                answer = send(url, body or None, **options)
            answer.body = answer.getvalue()
            answer.written = {table for table in touched if not NOBODYS_DATA.match(table)}
            yield answer
            transaction.set_rollback(not (self.keeps_figures and method == "GET" and touched == {FIGURES}))

    def get(self, url, query=None):
        with self.asking("GET", url, query) as answer:
            return answer

    def body_for(self, address):
        return body_from(self.get(address.url), address)


def body_from(shown, address):
    """What a form or an API client would send back to the address, after this answer to a GET."""
    if not address.is_api:
        return fields_of(shown) if "text/html" in shown.get("Content-Type", "") else {}
    if shown.status_code != 200 or shown["Content-Type"] != "application/json":
        return {}
    data = shown.json()
    if isinstance(data, dict) and not address.rows:
        data = next(iter(data.get("results", [])), {})
    return data if isinstance(data, dict) and "id" in data else {}


def crashed(answer, address):
    return answer.status_code >= 500 and address.url != "/healthz"  # which is 503, since no worker runs
