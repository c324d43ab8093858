"""Reading files however they were saved, and writing them whole or not at all."""

import codecs
import json
import os
import secrets
from pathlib import Path
from typing import Any

from apps.common.errors import InputError

MAX_FILE_BYTES = 500 * 2**20
# A parsed value takes some 70 bytes of memory, however short its text is.
MAX_JSON_VALUES = 5_000_000
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_JSON_CAUSES = {
    "Expecting value": "нужно значение",
    "Expecting property name": "нужно имя поля в двойных кавычках",
    "Expecting ':'": "нужно двоеточие",
    "Expecting ','": "нужна запятая или закрывающая скобка",
    "Unterminated string": "кавычки не закрыты",
    "Illegal trailing comma": "лишняя запятая",
    "Extra data": "лишний текст после конца данных",
}


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1) if not path.is_file() or path.stat().st_size <= limit else None
    except FileNotFoundError:
        raise InputError("файл не найден") from None
    except IsADirectoryError:
        raise InputError("это папка, а нужен файл") from None
    except OSError as error:
        raise InputError(f"файл не читается ({error.strerror})") from None
    if data is None or len(data) > limit:
        raise InputError(f"файл больше {limit // 2**20} МБ")
    return data


def decode_text(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 by their marks and shape; otherwise Windows-1251, as Russian Windows saves."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if encoding is None and b"\0" in head:
        encoding = "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"
    for candidate in [encoding] if encoding else ["utf-8", "cp1251"]:
        try:
            return data.decode(candidate).lstrip("\ufeff")
        except UnicodeDecodeError:
            continue
    raise InputError("кодировка не распознана: сохраните файл в UTF-8")


def parse_json(data: bytes, most_values: int = MAX_JSON_VALUES) -> Any:
    # Every value follows one of these signs. Those inside strings count too, which errs on the safe side.
    if sum(map(data.count, (b",", b"[", b"{"))) > most_values:
        raise InputError(f"значений в JSON: допустимо не больше {most_values:_}".replace("_", " "))
    text = decode_text(data).rstrip("\x1a")
    if not text.strip():
        raise InputError("файл пуст")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = next((text for start, text in _JSON_CAUSES.items() if error.msg.startswith(start)), "")
        place = f"строка {error.lineno}, позиция {error.colno}"
        raise InputError(f"ошибка JSON: {cause or 'недопустимый знак'}", place) from None
    except RecursionError:
        raise InputError("слишком глубокая вложенность JSON") from None
    except ValueError:
        raise InputError("слишком длинное число в JSON") from None


def read_json(path: Path) -> Any:
    """For a command's own file, which only its size limits."""
    return parse_json(read_bytes(path), most_values=MAX_FILE_BYTES)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # json would silently keep the last of two values.
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError("поле задано дважды", key)
        result[key] = value
    return result


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, allow_nan=False))


def write_whole(path: Path, data: bytes) -> None:
    """Readers see the old file or the new one, never a part, even when the disk fills."""
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def check_output(path: Path) -> None:
    """For a command to refuse before its long work, rather than after."""
    if path.is_dir():
        raise InputError("это папка, а нужен файл")
    if not path.parent.is_dir():
        raise InputError("нет папки, в которую нужно записать файл")


def write_output(path: Path, data: bytes) -> None:
    try:
        write_whole(path, data)
    except OSError as error:
        raise InputError(f"файл не записывается ({error.strerror})") from None
