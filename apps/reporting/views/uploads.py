"""A table that is uploaded or pasted, shown for checking, and only then saved."""

from django.core import signing
from django.utils.safestring import mark_safe
from pydantic import TypeAdapter

from apps.common.errors import InputError
from apps.documents.html import table_html
from apps.documents.model import Table
from apps.documents.reading import Sheet

_SHEETS = TypeAdapter(list[Sheet])
_SALT = "reporting.previewed-table"


def packed(sheets: list[Sheet]) -> str:
    """For a hidden field of the preview, so that the file need not be chosen again or kept on the server."""
    return signing.dumps(_SHEETS.dump_python(sheets, mode="json"), salt=_SALT, compress=True)


def unpacked(text: str) -> list[Sheet]:
    try:
        return _SHEETS.validate_python(signing.loads(text, salt=_SALT))
    except signing.BadSignature:
        raise InputError("просмотр устарел: загрузите таблицу ещё раз") from None


def whole_html(table: Table) -> str:
    """A preview answers a POST, so its table can be neither paged nor downloaded. It is "" with no rows."""
    return mark_safe(table_html(table, caption=False)) if table.rows else ""
