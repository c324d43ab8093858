from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management import BaseCommand

from apps.accounts.models import Token, User
from apps.common.errors import InputError
from apps.operations import schema


class Command(BaseCommand):
    help = "Печатает новый токен API пользователя. С ключом --demo — пользователя демонстрационной базы."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", help="логин")
        parser.add_argument("--until", type=date.fromisoformat, help="последний день действия, ГГГГ-ММ-ДД")
        parser.add_argument("--read-only", action="store_true", help="токен только для чтения")

    def handle(self, *args: Any, user: str, **options: Any) -> str:
        schema.require_current()
        found = User.objects.filter(username=user).first()
        if found is None or not found.is_active:
            raise InputError("пользователь отключён" if found else "такого пользователя нет", user)
        return Token.issue(found, "выдан командой predel token", options["until"], options["read_only"])
