from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from apps.operations.backup.restoring import restore_backup


class Command(BaseCommand):
    help = "Восстанавливает базу данных и файлы из резервной копии. Программа должна быть остановлена."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="стереть нынешние данные")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> str:
        return f"Восстановлено из {file}: {restore_backup(file, overwrite)}"
