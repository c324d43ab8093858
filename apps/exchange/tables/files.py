"""The one entrance for an imported file."""

from apps.documents.reading import Sheet, read_sheets
from apps.exchange.tables.integral import is_integral, read_integral


def sheets_of(data: bytes) -> list[Sheet]:
    return [read_integral(data)] if is_integral(data) else read_sheets(data, "")
