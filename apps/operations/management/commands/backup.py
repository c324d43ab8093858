from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from apps.operations.backup.saving import save_backup


class Command(BaseCommand):
    help = "Сохраняет базу данных и файлы в один ZIP. Останавливать программу не нужно."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="заменить файл, если он уже есть")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> str:
        return f"Сохранено в {file}: {save_backup(file, overwrite)}"
