"""Starts `predel` in a real process of its own, forked from one that has already loaded the libraries.

Loading them is most of what a short command costs. Nothing that reads the settings or the environment is
loaded beforehand, so the command meets both as it would from a shell.
"""

import multiprocessing
import os
import resource
import signal
import subprocess
import sys

LOADED_BEFOREHAND = [
    *("apps.documents.docx", "apps.documents.pdf", "apps.documents.reading", "apps.documents.xlsx"),
    *("apps.dispersion.plan", "apps.methods.core", "apps.norming", "config.cli"),
    *("celery.app", "kombu.transport.filesystem", "psycopg", "pytest", "yaml"),
    *("django.core.management", "django.db.migrations", "django.db.models", "django.forms", "django.test"),
]
CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(LOADED_BEFOREHAND)


def enter(environment):
    os.environ.clear()
    os.environ.update(environment)


class Forked:
    """As much of `subprocess.Popen` as the tests use. The output is appended to two files."""

    def __init__(self, words, environment, folder, stdout, stderr, largest_file=None):
        self.words = words
        arguments = (words, environment, folder, stdout, stderr, largest_file)
        self.process = CONTEXT.Process(target=_run, args=arguments)
        self.process.start()
        self.pid = self.process.pid

    def poll(self):
        return self.process.exitcode

    def wait(self, timeout=None):
        self.process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self.words, timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _run(words, environment, folder, stdout, stderr, largest_file):
    from predel.__main__ import main

    enter(environment)
    os.chdir(folder)
    for descriptor, path in ((1, stdout), (2, stderr)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), descriptor)
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    sys.argv = ["predel", *words]
    main()
