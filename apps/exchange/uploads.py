"""Keeps a table between the steps of an import in the browser."""

from contextlib import suppress

from django.db import transaction

from apps.accounts import writes
from apps.accounts.models import User
from apps.common.errors import InputError
from apps.documents.reading.sheet import tidy
from apps.exchange.importing import Choices, Plan, import_table, preview_import
from apps.exchange.models import Upload
from apps.exchange.tables.files import sheets_of
from apps.exchange.tables.findings import Findings
from apps.exchange.tables.layout import find_layout
from apps.exchange.tables.template_reading import template_method
from apps.inventory.models import Site


def keep(user: User, site: Site, data: bytes, name: str, origin: str = "") -> Upload:
    """Raises InputError if the file cannot be opened."""
    template_method(sheets_of(data))
    return writes.save(user, Upload(site=site, name=_name(name), origin=origin, data=data))


def replace(user: User, upload: Upload, data: bytes, name: str) -> Upload:
    """Takes a corrected file. Of the choices, it keeps those that cannot come to mean something else."""
    template_method(sheets_of(data))
    old = choices_of(upload)
    new = Choices(answers={k: v for k, v in old.answers.items() if k.startswith(("code:", "number:"))})
    with suppress(InputError):  # the chosen sheet is gone
        if _header(bytes(upload.data), old) == _header(data, old):
            new = old.model_copy(update={"answers": new.answers})
    upload.data, upload.name, upload.choices, upload.outcome = data, _name(name), new.model_dump(), ""
    return writes.save(user, upload, note="загружен исправленный файл")


def choose(user: User, upload: Upload, choices: Choices) -> Upload:
    if choices == choices_of(upload):
        return upload
    upload.choices = choices.model_dump()
    return writes.save(user, upload, note="уточнены столбцы и ответы")


def preview(user: User, upload: Upload) -> Plan:
    return preview_import(
        user, upload.site, bytes(upload.data), upload.name, choices_of(upload), upload.origin
    )


@transaction.atomic
def confirm(user: User, upload: Upload, fingerprint: str) -> Plan:
    data, choices = bytes(upload.data), choices_of(upload)
    plan = import_table(user, upload.site, data, upload.name, choices, upload.origin, fingerprint=fingerprint)
    upload.outcome = plan.outcome
    writes.save(user, upload, note="импорт выполнен")
    return plan


def choices_of(upload: Upload) -> Choices:
    return Choices.model_validate(upload.choices)


def _name(name: str) -> str:
    return (tidy(name[-200:]) or "таблица")[-200:]


def _header(data: bytes, choices: Choices) -> object:
    layout = find_layout(sheets_of(data), choices, Findings())
    return layout.first_row, [(column.index, column.parts) for column in layout.columns]
