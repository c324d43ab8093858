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
    upload = Upload(site=site, name=_name(name), origin=origin, data=data)
    _recall_columns(upload, Choices())
    return writes.save(user, upload)


def replace(user: User, upload: Upload, data: bytes, name: str) -> Upload:
    """Takes a corrected file. Of the choices, it keeps those that cannot come to mean something else."""
    template_method(sheets_of(data))
    old = choices_of(upload)
    new = Choices(
        answers={
            k: v for k, v in old.answers.items() if k.startswith(("code:", "number:", "renumber:", "sheet:"))
        }
    )
    with suppress(InputError):  # the chosen sheet is gone
        if _header(bytes(upload.data), old) == _header(data, old):
            new = old.model_copy(update={"answers": new.answers})
    upload.data, upload.name, upload.choices, upload.outcome = data, _name(name), new.model_dump(), ""
    _recall_columns(upload, new)
    return writes.save(user, upload, note="загружен исправленный файл")


def choose(user: User, upload: Upload, choices: Choices) -> Upload:
    if choices == (old := choices_of(upload)):
        return upload
    upload.choices = choices.model_dump()
    if (choices.sheet, choices.answers.get("sheet:")) != (old.sheet, old.answers.get("sheet:")):
        with suppress(InputError):  # the preview says that there is no such sheet
            _recall_columns(upload, choices)
    return writes.save(user, upload, note="уточнены столбцы и ответы")


def preview(user: User, upload: Upload) -> Plan:
    plan = preview_import(
        user, upload.site, bytes(upload.data), upload.name, choices_of(upload), upload.origin
    )
    if upload.columns_from:
        cause = f"столбцы выбраны так же, как для файла «{upload.columns_from}» с той же шапкой"
        plan.findings.note("", cause)
    return plan


@transaction.atomic
def confirm(user: User, upload: Upload, fingerprint: str) -> Plan:
    data, choices = bytes(upload.data), choices_of(upload)
    plan = import_table(user, upload.site, data, upload.name, choices, upload.origin, fingerprint=fingerprint)
    upload.outcome = plan.outcome
    writes.save(user, upload, note="импорт выполнен")
    return plan


def choices_of(upload: Upload) -> Choices:
    return Choices.model_validate(upload.choices)


def _recall_columns(upload: Upload, choices: Choices) -> None:
    """Starts from the corrections that the enterprise last made to a table with the same header."""
    sheets = sheets_of(bytes(upload.data))
    upload.header = upload.columns_from = ""
    if template_method(sheets):
        return
    upload.header = find_layout(sheets, Choices(sheet=choices.sheet), Findings(choices.answers)).digest
    if not upload.header or choices.columns or _column_answers(choices):
        return
    earlier = Upload.objects.filter(site__enterprise=upload.site.enterprise_id, header=upload.header)
    for other in earlier.exclude(pk=upload.pk).defer("data")[:20]:
        made = choices_of(other)
        if made.columns or _column_answers(made):
            recalled = {"columns": made.columns, "answers": _column_answers(made) | choices.answers}
            upload.choices = choices.model_copy(update=recalled).model_dump()
            upload.columns_from = other.name
            return


def _column_answers(choices: Choices) -> dict[str, str]:
    """Those that tell what a column holds. The others are about one file's values, and are asked anew."""
    kinds = ("column", "unit", "unread")
    return {
        key: answer for key, answer in choices.answers.items() if answer and key.partition(":")[0] in kinds
    }


def _name(name: str) -> str:
    return (tidy(name[-200:]) or "таблица")[-200:]


def _header(data: bytes, choices: Choices) -> object:
    layout = find_layout(sheets_of(data), choices, Findings(choices.answers))
    return layout.first_row, [(column.index, column.parts) for column in layout.columns]
