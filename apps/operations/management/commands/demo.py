import socket
from argparse import ArgumentParser
from typing import Any

from apps.operations.demo import LOGINS, ensure_demo, is_issuing
from apps.operations.management.commands import serve

ISSUING = "Тома демонстрационных объектов выпускаются: инспектор увидит их через несколько минут."


class Command(serve.Command):
    help = "Запускает программу с демонстрационными данными."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--no-volumes", action="store_true", help="не выпускать тома при первом запуске")

    def handle(self, *args: Any, **options: Any) -> None:
        self.volumes = not options["no_volumes"]
        super().handle(*args, **options)

    def prepare(self, listener: socket.socket) -> list[str]:
        passwords = ensure_demo(self.volumes)
        rows = [(name, password or "(изменён)", LOGINS[name]) for name, password in passwords.items()]
        table = [("Логин", "Пароль", "Роль"), *rows]
        lines = ["", *(f"  {name:<11}{password:<18}{role}" for name, password, role in table), ""]
        return [*lines, ISSUING] if is_issuing() else lines
