"""Job kinds of the tests' own. They signal through files, so that they work across processes."""

import os
import resource
import secrets
import time
from functools import partial
from pathlib import Path

from apps.common.errors import InputError
from apps.inventory.models import Site, Workshop
from apps.jobs.kinds import job_kind


def store_result(context, site, **result):
    """Leaves a row and a file each time it gets through, so a second storing would show."""
    name = context.store_file(b"whole", "pdf")
    with context.finishing() as job:
        Workshop.objects.create(site=site, number=secrets.token_hex(4), name=f"job {job.pk}")
        job.result, job.file, job.file_title = result, name, "Итог"


def await_gate(folder, each_turn=lambda: None):
    """Signs in with its process id, then waits for the file `open`."""
    Path(folder, f"entered-{os.getpid()}").touch()
    while not Path(folder, "open").exists():
        each_turn()
        time.sleep(0.05)


@job_kind("test-quick", "Быстрая проверка")
def quick(context, site, **params):
    context.progress(0.5, "Середина")
    store_result(context, site, **params)


@job_kind("test-linked", "Проверка со ссылкой")
def linked(context, site, url):
    with context.finishing() as job:
        job.result_url = url


@job_kind("test-gated", "Долгая проверка", "long")
def gated(context, site, folder, reports=True):
    try:
        await_gate(folder, lambda: reports and context.progress(0.4, "Ожидание"))
        Path(folder, f"passed-{os.getpid()}").touch()
        store_result(context, site, pid=os.getpid())
    finally:
        Path(folder, f"left-{os.getpid()}").touch()


def gated_square(folder, number):
    await_gate(folder)
    return number * number, os.getpid()


@job_kind("test-parts", "Проверка по частям", "long")
def parts(context, site, folder, count):
    Path(folder, f"coordinator-{os.getpid()}").touch()
    squares, pids = zip(*context.fan_out(partial(gated_square, folder), range(count)), strict=True)
    store_result(context, site, squares=squares, pids=sorted(set(pids)))


@job_kind("test-refusing", "Проверка с отказом")
def refusing(context, site, cause):
    raise InputError(cause, "источник 0001")


@job_kind("test-crashing", "Проверка со сбоем")
def crashing(context, site, times=99):
    if context.job.attempts <= times:
        context.store_file(b"of a failed attempt", "pdf")
        raise ZeroDivisionError("division by zero")
    store_result(context, site)


@job_kind("test-dying", "Проверка, убивающая процесс", "long")
def dying(context, site):
    os._exit(9)


@job_kind("test-overflowing", "Проверка с большим файлом")
def overflowing(context, site):
    """The kernel takes the first half of the file and refuses the rest, as it does on a full disk."""
    room, before = 32 * 2**20, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        name = context.store_file(bytes(2 * room), "pdf")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    with context.finishing() as job:
        job.file = name


@job_kind("test-deleting", "Проверка удаления")
def deleting(context, site):
    """As if a colleague had deleted the site while this job was computing."""
    Site.objects.filter(pk=site.pk).delete()
    site.refresh_from_db()


@job_kind("test-gated-short", "Затянувшаяся проверка")
def gated_short(context, site, folder, number=0):
    gated(context, site, folder)
