from typing import Literal

from apps.common.text import plural
from apps.common.validation import Record

MANIFEST, FILES = "manifest.json", "files/"


class Table(Record):
    rows: int
    last_id: int | None  # the highest ever given: the log restores deleted rows under their own ids


class Manifest(Record):
    format: Literal["predel-backup-1"]
    release: str
    created_at: str
    migrations: dict[str, list[str]]  # by app
    tables: dict[str, Table]  # by model, as "inventory.site"
    files: list[str]

    def __str__(self) -> str:
        rows = plural(sum(table.rows for table in self.tables.values()), "запись", "записи", "записей")
        return f"{rows}, {plural(len(self.files), 'файл', 'файла', 'файлов')}"


def entry_of(label: str) -> str:
    return f"tables/{label}.jsonl"
