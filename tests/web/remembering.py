"""Spares the walks the lookups that they would repeat many thousand times.

A walk undoes each request, so the next meets the very same data. Who a session belongs to, and whether they
may see a row, then has one answer whatever the address. The product gives it the first time.
"""

import pickle
from functools import cache

from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.staticfiles.storage import staticfiles_storage
from django.http import Http404

from apps.api.access import RegulatorsOnlyRead, TokenAuthentication
from apps.people import second_factor
from apps.web import gate


def remember_lookups(monkeypatch):
    def remember(holder, name, key_of):
        monkeypatch.setattr(holder, name, _remembering(getattr(holder, name), key_of))

    remember(SessionStore, "load", lambda session: session.session_key)
    remember(auth, "get_user", lambda request: request.session.get(auth.SESSION_KEY))
    remember(second_factor, "is_required", lambda user: user.pk)
    remember(gate, "fetch", lambda user, model, pk: (user.pk, model, pk))
    remember(gate, "role_in", lambda user, row: (user.pk, type(row), row.pk))
    remember(TokenAuthentication, "authenticate", _caller_and_method)
    remember(RegulatorsOnlyRead, "has_permission", _caller_and_method)
    monkeypatch.setattr(staticfiles_storage, "url", cache(staticfiles_storage.url))


def _caller_and_method(checker, request, view=None):
    return request.headers.get("Authorization"), request.method


def _remembering(function, key_of):
    outcomes = {}

    def remembered(*args):
        key = key_of(*args)
        if key not in outcomes:
            try:
                outcomes[key] = pickle.dumps(function(*args))
            except Http404 as refusal:
                outcomes[key] = pickle.dumps(refusal)
        outcome = pickle.loads(outcomes[key])  # a copy, since a view may change the row that it is given
        if isinstance(outcome, Http404):
            raise outcome
        return outcome

    return remembered
