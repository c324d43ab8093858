"""Calls the functions of `probes` in a process that shares a real installation's database and broker."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module

import django

from config.cli import collect_garbage_less_often
from tests.forking import CONTEXT, enter


def _enter(environment):
    collect_garbage_less_often()
    enter({**environment, "DJANGO_SETTINGS_MODULE": "config.settings"})
    django.setup()


def _call(name, *args, **options):
    try:
        return getattr(import_module("tests.operations.probes"), name)(*args, **options)
    finally:
        django.db.connection.close()


class Inside(ProcessPoolExecutor):
    def __init__(self, installation):
        super().__init__(1, CONTEXT, _enter, [installation.environment])

    def __getattr__(self, name):
        return lambda *args, **options: self.submit(partial(_call, name, *args, **options)).result()
