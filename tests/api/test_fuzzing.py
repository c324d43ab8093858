"""Schemathesis against every operation, in this process. PREDEL_FUZZ_EXAMPLES makes it longer."""

import json
import math
import os
import random
from collections import Counter
from copy import deepcopy

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.db import connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from apps.api.urls import VIEWSETS

EXAMPLES = int(os.environ.get("PREDEL_FUZZ_EXAMPLES", 3))
KNOWN = {"code": "0301", "source": "0001", "number": "1", "year": 2026}
CHECKS = [not_a_server_error, status_code_conformance, response_schema_conformance]


@pytest.fixture
def schema(db, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 10**6
    # The handler would close the connection after each request, and the test's transaction with it.
    monkeypatch.setattr(connections["default"], "close_if_unusable_or_obsolete", lambda: None)
    loaded = schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    loaded.config.generation.update(with_security_parameters=False)  # a wrong token would stop at 401
    return loaded


def generated(operation, mode, count):
    cases = []

    @seed(operation.label)
    @settings(
        max_examples=count,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(mode))
    def collect(case):
        cases.append(case)

    collect()
    return cases


class Requests:
    """Generating costs more than answering, so operations that take the very same input share a pool."""

    def __init__(self, operations, chance):
        self.chance, self.pools = chance, {}
        self.sharers = Counter(map(input_of, operations))

    def of(self, operation, mode):
        taken = input_of(operation)
        if (taken, mode) not in self.pools:
            count = EXAMPLES * math.isqrt(self.sharers[taken])
            self.pools[taken, mode] = generated(operation, mode, count)
        pool = self.pools[taken, mode]
        for case in self.chance.sample(pool, min(EXAMPLES, len(pool))):
            parts = {name: getattr(case, name) for name in ("path_parameters", "query", "headers")}
            if case.media_type:
                parts["body"] = case.body
            yield operation.Case(**deepcopy(parts), media_type=case.media_type)


def input_of(operation):
    definition = operation.definition.raw
    parameters = [{**one, "description": ""} for one in definition.get("parameters", [])]
    return json.dumps([parameters, definition.get("requestBody")], sort_keys=True)


def aim(case, rows, chance):
    """Random ids and bodies stop at the first check, so most requests become a real one with a change."""
    stored = chance.choice(rows) if rows else {}
    if "id" in case.path_parameters:
        case.path_parameters["id"] = stored["id"]
    if "If-Match" in case.headers:
        del case.headers["If-Match"]
    if not case.path.endswith(f"v1/{case.path.split('/')[3]}/") and isinstance(case.query, dict):
        case.query.update({name: KNOWN[name] for name in KNOWN if name in case.query})
    is_row = isinstance(case.body, dict) and case.media_type == "application/json"
    if is_row and (shared := sorted(case.body.keys() & stored.keys() - {"version"})):
        name = chance.choice(shared)
        case.body = {**stored, name: case.body[name]}


def test_no_generated_request_crashes_the_api_or_leaves_its_schema(issued_site, schema, api_of):
    api, chance, faults, succeeded = api_of(issued_site.administrator), random.Random(1), [], set()
    rows = {slug: api.rows(f"{slug}/") for slug in VIEWSETS}
    headers = {"Authorization": api.defaults["HTTP_AUTHORIZATION"]}
    operations = [found.ok() for found in schema.get_all_operations()]
    requests = Requests(operations, chance)
    for operation in operations:
        takes_input = {"parameters", "requestBody"} & operation.definition.raw.keys()
        modes = GenerationMode if takes_input else [GenerationMode.POSITIVE]
        for case in (case for mode in modes for case in requests.of(operation, mode)):
            if chance.random() < 0.8:
                aim(case, rows.get(case.path.split("/")[3]), chance)
            with transaction.atomic():  # every request meets the same data
                response = case.call(headers=headers)
                transaction.set_rollback(True)
            try:
                case.validate_response(response, checks=CHECKS)
            except BaseExceptionGroup as failures:
                faults.append(f"{operation.label} {case.query} {case.body!r:.300}: {failures.exceptions[0]}")
            if response.status_code < 300:
                succeeded.add(operation.label)
    assert not faults, "\n".join(faults)
    assert len(succeeded) > 0.8 * len(operations)  # or the requests never got past the gate
