import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from apps.common.files import print_json
from apps.jobs.models import Worker, presumed_dead
from apps.jobs.worker import host_prefix
from apps.operations.health import state


class Command(BaseCommand):
    help = "Печатает то же, что /healthz, и завершается с кодом 1, если что-то не работает."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--worker", action="store_true", help="проверить обработчик на этом компьютере")

    def handle(self, *args: Any, worker: bool, **options: Any) -> None:
        found = state()
        if worker:
            here = Worker.objects.filter(name__startswith=host_prefix(), heartbeat_at__gte=presumed_dead())
            found["ok"] = found["database"] and found["broker"] and here.exists()
        print_json(found)
        if not found["ok"]:
            sys.exit(1)
