"""A seeded fuzz: a damaged archive is read, or refused in words."""

import json
import random

import pytest

from apps.common.errors import InputError
from apps.exchange.archive.packing import pack, unpack
from apps.exchange.archive.reading import checked, parse_archive
from tests.conftest import ROOT

MAIN, FILES = unpack((ROOT / "tests/releases/1.0.0/site.zip").read_bytes())
JUNK = [None, True, -1, 0, 1e308, 10**30, "", "\0", "2026-02-30", "0001", [], [[]], {}, {"a": 1}]


def is_refused(data):
    try:
        checked(parse_archive(data))
    except InputError as error:
        assert all(problem.cause for problem in error.problems)
        return True
    return False


def places_in(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from places_in(item)


@pytest.mark.slow
def test_any_value_in_any_place():
    document = json.loads(MAIN) | {"issues": []}
    files = {name: data for name, data in FILES.items() if not name.startswith("issued/")}
    assert not is_refused(pack(json.dumps(document).encode(), files))
    dice, places, refused = random.Random(21), list(places_in(document)), 0
    for holder, key in dice.sample(places, 150):
        kept, holder[key] = holder[key], dice.choice(JUNK)
        refused += is_refused(pack(json.dumps(document).encode(), files))
        holder[key] = kept
    assert refused > 75


def test_any_bytes_in_the_container():
    dice, whole, refused = random.Random(21), pack(b'{"format": "predel-site"}', {"a/b.png": b"picture"}), 0
    for _ in range(1500):
        data = bytearray(whole)
        for _ in range(2):
            data[dice.randrange(len(data))] = dice.choice([0, 1, 12, 14, 32, 47, 64, 255])
        refused += is_refused(bytes(data))
    assert refused == 1500
