"""One action, one result: a request with a one-time key is carried out once, however often it comes.

The key's receipt is inserted and committed before the view runs. Its primary key lets only one of two
simultaneous requests through, on any database, and the view's own transactions stay as short as they were.
"""

import datetime
import hashlib
import json
import re
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from django.apps import apps
from django.db import IntegrityError, OperationalError, connection, transaction
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.crypto import salted_hmac

from apps.web.busy import is_busy
from apps.web.models import Receipt

KEPT_FOR = datetime.timedelta(days=7)  # as long as a draft in the browser, which remembers its key
WAIT_SECONDS = 10
MOST_KEPT_BYTES = 2**20
KEPT_HEADERS = ("Content-Type", "Location", "ETag", "HX-Retarget")
KEY_FIELD, STRICT_FIELD = "once_key", "once_strict"
_NOT_CONTENT = ("csrfmiddlewaretoken", KEY_FIELD, STRICT_FIELD)
_WRITE = re.compile(r'\s*(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
# A refused request writes these too: they count wrong passwords and codes.
_COUNTERS = re.compile(r"axes_|otp_\w+device|django_session")


class KeyReused(Exception):
    """The key has already served a request with other content."""

    def __init__(self, receipt: Receipt) -> None:
        super().__init__(receipt)
        self.receipt = receipt


class OutcomeUnknown(Exception):
    """The first request with this key is still running, or was cut short."""


class KeyedRequest:
    """Call `begin`. Unless it returns an earlier receipt, run the view and always call `finish`."""

    def __init__(self, user_id: int, key: str, fingerprint: str) -> None:
        self.digest, self.fingerprint = _digest([user_id, key]), fingerprint
        self._has_committed = False

    def begin(self) -> Receipt | None:
        deadline = time.monotonic() + WAIT_SECONDS
        while True:
            earlier = Receipt.objects.filter(pk=self.digest).first()
            if earlier is None:
                if self._claim():
                    connection.execute_wrappers.append(self._watch)
                    return None
            elif earlier.status is not None and earlier.created_at < timezone.now() - KEPT_FOR:
                _forget_old()
            elif earlier.status is None:
                if time.monotonic() > deadline:
                    raise OutcomeUnknown
                time.sleep(0.1)
            elif earlier.status >= 500:
                raise OutcomeUnknown
            elif earlier.fingerprint != self.fingerprint:
                raise KeyReused(earlier)
            else:
                return earlier

    def _claim(self) -> bool:
        try:
            with transaction.atomic():
                Receipt.objects.create(digest=self.digest, fingerprint=self.fingerprint)
        except IntegrityError:
            return False
        return True

    def _watch(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        result = execute(sql, *rest)
        if not self.has_stored:
            found = _WRITE.match(sql)
            if found and not _COUNTERS.match(found[1]) and found[1] not in _transient_tables():
                transaction.on_commit(self._note_commit)
        return result

    def _note_commit(self) -> None:
        self._has_committed = True

    @property
    def has_stored(self) -> bool:
        """Whether the view wrote something and did not roll it back, as a preview or a refusal does."""
        waiting = (hook for _, hook, _ in connection.run_on_commit)  # in a transaction that is still open
        return self._has_committed or self._note_commit in waiting

    def finish(self, response: HttpResponseBase, *, keep_body: bool) -> None:
        """A request that stored nothing gives its key back, so that it can be corrected and sent again."""
        connection.execute_wrappers.remove(self._watch)
        receipt = Receipt.objects.filter(pk=self.digest)
        body = response.content if keep_body and isinstance(response, HttpResponse) else None
        try:
            if self.has_stored:
                receipt.update(
                    status=response.status_code,
                    headers={name: response[name] for name in KEPT_HEADERS if name in response},
                    body=body if body is not None and len(body) <= MOST_KEPT_BYTES else None,
                )
                _forget_old()
            else:
                receipt.delete()
        except OperationalError as error:
            # The user must still get the answer. A repeat will be told that the outcome is unknown.
            if not is_busy(error):
                raise


def replay(receipt: Receipt) -> HttpResponse:
    headers = {**receipt.headers, "Idempotent-Replayed": "true"}
    return HttpResponse(bytes(receipt.body or b""), status=receipt.status, headers=headers)


def fingerprint_of(request: HttpRequest) -> str:
    """A form counts by its fields and files, since the boundary between its parts differs each time."""
    parts: list[Any] = [request.method, request.get_full_path()]
    if request.content_type in ("multipart/form-data", "application/x-www-form-urlencoded"):
        parts += sorted(pair for pair in request.POST.lists() if pair[0] not in _NOT_CONTENT)
        for name in sorted(request.FILES):
            for file in request.FILES.getlist(name):
                content = hashlib.sha256()
                for chunk in file.chunks():
                    content.update(chunk)
                file.seek(0)
                parts.append([name, file.name, content.hexdigest()])
    else:
        parts.append(hashlib.sha256(request.body).hexdigest())
    return _digest(parts)


def _digest(parts: list[Any]) -> str:
    """Keyed by the server's secret, because a form may hold a password."""
    return salted_hmac(__name__, json.dumps(parts), algorithm="sha256").hexdigest()


def _forget_old() -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()


@cache
def _transient_tables() -> set[str]:
    return {model._meta.db_table for model in apps.get_models() if hasattr(model, "transient")}
