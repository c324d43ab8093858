"""How much a file may hold. A site of 5,000 sources fills some 500,000 cells."""

from apps.common.errors import InputError

FILE_BYTES = 30 * 2**20
UNPACKED_BYTES = 300 * 2**20
SHEETS = 1000
ROWS = 200_000
COLUMNS = 1000
CELLS = 2_000_000  # in all sheets, with the blank ones between filled cells
CELL_CHARACTERS = 32_767  # as in Excel
NESTING = 64
ELEMENTS = 8_000_000  # of XML, in all parts


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        raise InputError(f"файл больше {FILE_BYTES // 2**20} МБ")


def check_cells(count: int) -> None:
    if count > CELLS:
        raise beyond("ячеек в книге", CELLS)


def beyond(what: str, limit: int, place: str = "") -> InputError:
    return InputError(f"{what}: допустимо не больше {limit:_}".replace("_", " "), place)
