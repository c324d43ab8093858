import os
import socket
import sys
import threading
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from apps.common.errors import InputError
from apps.jobs.models import Queue
from apps.operations import processes, schema, serving, web_processes

MOST_WORKERS = 64


class Command(BaseCommand):
    help = "Запускает веб-сервер и обработчики заданий на этом компьютере."

    def add_arguments(self, parser: ArgumentParser) -> None:
        serving.add_port(parser)
        parser.add_argument(
            "--workers",
            type=int,
            default=min(os.cpu_count() or 1, 4),
            help="обработчиков долгих заданий; по умолчанию по числу ядер, но не больше 4",
        )
        # With no public address there is one user, and a second process would only take memory.
        web_processes.add_processes(parser, web_processes.usual_count() if settings.PUBLIC_URL else 1)

    def handle(self, *args: Any, port: int, workers: int, **options: Any) -> None:
        if not 1 <= workers <= MOST_WORKERS:
            raise InputError(f"допустимо от 1 до {MOST_WORKERS}", "--workers")
        web_processes.check_count(options["processes"])
        with serving.listen(serving.LOOPBACK, port) as listener:
            if sys.stderr.isatty():
                print("Предел запускается…", file=sys.stderr)
            schema.migrate()
            lines = self.prepare(listener)
            server = serving.web_server(listener)

            def open_up() -> None:
                ending = [f"Папка данных: {settings.DATA_DIR}", "Чтобы остановить, нажмите Ctrl+C."]
                print(
                    f"Предел работает: {serving.address_of(listener)}/", *lines, *ending, sep="\n", flush=True
                )
                threading.Thread(target=server.run, daemon=True).start()

            stop = processes.stop_signal()
            children = [processes.Child(queue) for queue in (Queue.SHORT, *[Queue.LONG] * workers)]
            children += [web_processes.WebChild(listener) for _ in range(options["processes"] - 1)]
            processes.keep_running(children, stop, open_up, lambda: serving.finish_requests(server))

    def prepare(self, listener: socket.socket) -> list[str]:
        """Returns the lines that say how to come in."""
        address = serving.setup_address(listener)
        return [f"Создайте первого администратора: {address}"] if address else []
