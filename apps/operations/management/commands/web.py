import logging
import socket
import threading
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.db import connection

from apps.operations import processes, schema, serving, web_processes
from apps.operations.web_processes import WebChild

logger = logging.getLogger(__name__)


class Command(BaseCommand):
    help = "Запускает только веб-сервер."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default=serving.LOOPBACK, help="по умолчанию 127.0.0.1")
        serving.add_port(parser)
        web_processes.add_processes(parser, web_processes.usual_count())
        parser.add_argument("--socket", type=int, help=SUPPRESS)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if options["socket"] is not None:
            self.serve_beside_parent(socket.socket(fileno=options["socket"]))
            return
        web_processes.check_count(options["processes"])
        with serving.listen(host, port) as listener:
            schema.require_current()
            if address := serving.setup_address(listener):
                logger.warning("create the first administrator", extra={"address": address})
            connection.close()
            stop, server = processes.stop_signal(), serving.web_server(listener)

            def open_up() -> None:
                threading.Thread(target=server.run, daemon=True).start()
                logger.info("web server started", extra={"address": serving.address_of(listener)})

            others = [WebChild(listener) for _ in range(options["processes"] - 1)]
            processes.keep_running(others, stop, open_up, lambda: serving.finish_requests(server))

    def serve_beside_parent(self, listener: socket.socket) -> None:
        stop, server = processes.stop_signal(), serving.web_server(listener)
        processes.stop_with_parent(stop, serving.FINISH_SECONDS + 1)
        threading.Thread(target=server.run, daemon=True).start()
        logger.info("web process started")
        stop.wait()
        serving.finish_requests(server)
