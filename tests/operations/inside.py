"""Calls the functions of `probes` in a process that shares a real installation's database and broker."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing import get_context

import django


def _enter(environment):
    os.environ.clear()
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="config.settings")
    django.setup()


def _call(name, *args, **options):
    try:
        return getattr(import_module("tests.operations.probes"), name)(*args, **options)
    finally:
        django.db.connection.close()


class Inside(ProcessPoolExecutor):
    def __init__(self, installation):
        super().__init__(1, get_context("spawn"), _enter, [installation.environment])

    def __getattr__(self, name):
        return lambda *args, **options: self.submit(partial(_call, name, *args, **options)).result()
