import logging
import threading
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand
from django.db import connection

from apps.operations import processes, schema, serving

logger = logging.getLogger(__name__)


class Command(BaseCommand):
    help = "Запускает только веб-сервер."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default=serving.LOOPBACK, help="по умолчанию 127.0.0.1")
        serving.add_port(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with serving.listen(host, port) as listener:
            schema.require_current()
            if address := serving.setup_address(listener):
                logger.warning("create the first administrator", extra={"address": address})
            connection.close()
            stop, server = processes.stop_signal(), serving.web_server(listener)
            threading.Thread(target=server.run, daemon=True).start()
            logger.info("web server started", extra={"address": serving.address_of(listener)})
            stop.wait()
            serving.finish_requests(server)
