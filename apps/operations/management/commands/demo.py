import socket

from apps.operations.demo import LOGINS, ensure_demo
from apps.operations.management.commands import serve


class Command(serve.Command):
    help = "Запускает программу с демонстрационными данными."

    def prepare(self, listener: socket.socket) -> list[str]:
        rows = [(name, password or "(изменён)", LOGINS[name]) for name, password in ensure_demo().items()]
        table = [("Логин", "Пароль", "Роль"), *rows]
        return ["", *(f"  {name:<11}{password:<18}{role}" for name, password, role in table), ""]
