"""Streams XML, alone or from a ZIP package, within the limits and with no entities."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO
from xml.parsers import expat

from apps.common.errors import InputError
from apps.documents.reading import limits

Attributes = dict[str, str]
Start = Callable[[str, Attributes], None]
End = Callable[[str, str], None]
Text = Callable[[str], None]
DAMAGED = "файл повреждён или записан не полностью: откройте его в своей программе и сохраните заново"


def walk(source: str | IO[bytes], start: Start, end: End, text: Text | None = None, spent: int = 0) -> int:
    """Calls start(tag, attributes) and end(tag, its own text), with names free of prefixes.

    For mixed content, `text` takes each piece in order instead. Returns `spent` plus its elements.
    """
    texts: list[list[str]] = [[]]

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal spent
        spent += 1
        if len(texts) > limits.NESTING:
            raise limits.beyond("уровней вложенности XML", limits.NESTING)
        if spent > limits.ELEMENTS:
            raise limits.beyond("элементов XML", limits.ELEMENTS)
        texts.append([])
        start(tag.rpartition(":")[2], attributes)

    def declared(*_: object) -> None:
        raise InputError("XML с объявлением DOCTYPE не принимается")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = declared
    parser.StartElementHandler = opened
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2], "".join(texts.pop()))
    parser.CharacterDataHandler = text or (lambda piece: texts[-1].append(piece))
    try:
        if isinstance(source, str):
            parser.Parse(source.strip().rstrip("\x1a"), True)
        else:
            while chunk := source.read(2**20):
                parser.Parse(chunk, False)
            parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(DAMAGED, f"строка {error.lineno}" if isinstance(source, str) else "") from None
    except (ValueError, LookupError, OverflowError):  # an attribute or a value that no program writes
        raise InputError(DAMAGED) from None
    return spent


def unprefixed(attributes: Attributes) -> Attributes:
    """Of two attributes with one local name, the first counts."""
    return {name.rpartition(":")[2]: value for name, value in reversed(attributes.items())}


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        # 1С writes "SharedStrings.xml", and some writers use backslashes.
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}
        self._elements = self._bytes = 0
        self._check(sum(part.file_size for part in archive.infolist()))

    def has(self, name: str) -> bool:
        return name.lower() in self._parts

    def walk(self, name: str, start: Start, end: End = lambda *_: None, text: Text | None = None) -> None:
        part = self._part(name)
        self._bytes += part.file_size  # zipfile yields no more than a part declares
        self._check(self._bytes)
        with self._archive.open(part) as stream:
            self._elements = walk(stream, start, end, text, self._elements)

    def check_cells(self, names: Iterable[str], tag: str) -> None:
        """Refuses too many cells by counting their closing tags, a hundred times faster than parsing."""
        cells = tags = 0
        for name in set(names):
            with self._archive.open(self._part(name)) as stream:
                closing = b""
                while chunk := stream.read(2**20):
                    if not closing and (found := re.search(rf"</(?:\w{{1,20}}:)?{tag}>".encode(), chunk)):
                        closing = found[0]
                    cells += chunk.count(closing) if closing else 0
                    tags += chunk.count(b"<")
                    limits.check_cells(cells)
                    if tags > 2 * limits.ELEMENTS:
                        raise limits.beyond("элементов XML", limits.ELEMENTS)

    def _part(self, name: str) -> zipfile.ZipInfo:
        part = self._parts[name.lower()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(DAMAGED)
        return part

    @staticmethod
    def _check(size: int) -> None:
        if size > limits.UNPACKED_BYTES:
            raise InputError(f"в распакованном виде файл больше {limits.UNPACKED_BYTES // 2**20} МБ")


@contextmanager
def read_zipped(data: bytes) -> Iterator[Package]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield Package(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError, OverflowError):
        raise InputError(DAMAGED) from None
