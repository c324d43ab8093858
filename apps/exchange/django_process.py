"""The entrance of a new process that needs the database. It must import no model."""

import pickle
from typing import Any

import django
from django.conf import settings


def call_with_django(storage: dict[str, Any], call: bytes) -> Any:
    """`storage` holds the caller's settings. The call stays pickled until the models are loaded."""
    for name, value in storage.items():
        setattr(settings, name, value)
    django.setup()
    function, arguments = pickle.loads(call)
    return function(*arguments)
