from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from apps.common.machine import give_way
from apps.jobs.models import Queue
from apps.jobs.worker import work
from apps.operations import processes, schema


class Command(BaseCommand):
    help = "Запускает один обработчик заданий."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--queue", choices=Queue.values, help="по умолчанию обе очереди")
        parser.add_argument("--with-parent", action="store_true", help=SUPPRESS)
        parser.add_argument("--mark", default="", help=SUPPRESS)

    def handle(self, *args: Any, queue: str | None, with_parent: bool, **options: Any) -> None:
        stop = processes.stop_signal()
        if with_parent:
            processes.stop_with_parent(stop)
        else:
            schema.require_current()
        if queue == Queue.LONG:
            give_way()  # a volume takes minutes anyway, and must not hold up the pages
        work([queue] if queue else Queue.values, stop, options["mark"])
