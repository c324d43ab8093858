from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from apps.accounts.models import User
from apps.common.errors import InputError
from apps.people import second_factor
from apps.people.resets import reset_path


class Command(BaseCommand):
    help = "Печатает одноразовую ссылку, по которой пользователь задаст новый пароль."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", help="логин")
        parser.add_argument("--port", type=int, default=8000, help="порт сервера, если не задан PREDEL_URL")
        parser.add_argument("--second-factor", action="store_true", help="заодно отключить одноразовые коды")

    def handle(self, *args: Any, user: str, port: int, **options: Any) -> str:
        found = User.objects.filter(username=user, is_active=True).first()
        if found is None:
            raise InputError("такого пользователя нет", user)
        if options["second_factor"]:
            second_factor.remove(found)
        return (settings.PUBLIC_URL or f"http://127.0.0.1:{port}") + reset_path(found)
