"""Reads an archive and holds it to the same rules as typed data. It makes no query."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from apps.agenda.archive import calendar_problems
from apps.common.errors import InputError, Problem, located
from apps.common.files import parse_json, read_bytes
from apps.common.validation import validate
from apps.exchange.archive.format import ATTACHMENTS, FORMAT, VERSION, Archive
from apps.exchange.archive.packing import unpack
from apps.filings.archive import filings_problems
from apps.inventory.checking import check_snapshot, repeats
from apps.reporting.archive import check_reporting

# A real archive has a value in every 20 bytes, so it reaches this limit together with that of its size.
MAX_VALUES = 25_000_000


def read_archive(path: Path) -> Archive:
    with located(path):
        return checked(parse_archive(read_bytes(path)))


def parse_archive(data: bytes) -> Archive:
    """Only its shape is checked; `checked` does the rest."""
    main, files = unpack(data)
    document = parse_json(main, MAX_VALUES)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'это не архив объекта: в нём нет поля "format": "{FORMAT}"')
    version = document.get("version")
    if not isinstance(version, int | float) or version not in range(1, VERSION + 1):
        newer = isinstance(version, int) and version > VERSION
        cause = (
            "архив записан более новой версией программы: обновите её"
            if newer
            else "нужен номер версии формата"
        )
        raise InputError(cause, "version")
    _lend_snapshot(document)
    archive = validate(Archive, document)
    archive.files = files
    archive.volume.files = {
        name.removeprefix(ATTACHMENTS): content
        for name, content in files.items()
        if name.startswith(ATTACHMENTS)
    }
    return archive


def checked(archive: Archive) -> Archive:
    """With its reference values filled in. Raises InputError with every fault by its path."""
    try:
        archive.snapshot = check_snapshot(archive.snapshot)
    except InputError as error:
        raise error.under("snapshot") from None
    if problems := list(_problems(archive)):
        raise InputError(problems)
    return archive


def _lend_snapshot(document: dict[str, Any]) -> None:
    """The archive of one issued volume holds its snapshot once, so that no second copy can differ from it."""
    issues = document.get("issues")
    for issue in issues if isinstance(issues, list) else []:
        if isinstance(issue, dict) and isinstance(issue.get("result"), dict):
            issue["result"].setdefault("snapshot", document.get("snapshot"))


def _problems(archive: Archive) -> Iterator[Problem]:
    try:
        check_reporting(archive.reporting, archive.snapshot)
    except InputError as error:
        yield from error.under("reporting").problems
    yield from filings_problems(archive.filings)
    for index, attachment in enumerate(archive.volume.attachments):
        if attachment.file not in archive.volume.files:
            yield Problem(
                f"volume.attachments.{index}.file", f"в архиве нет файла {ATTACHMENTS}{attachment.file}"
            )
    for index, underlay in enumerate(archive.underlays):
        if underlay.file not in archive.files:
            yield Problem(f"underlays.{index}.file", f"в архиве нет файла {underlay.file}")
    yield from calendar_problems(archive.calendar)
    yield from repeats("issues", archive.issues, "number")
    for index, issue in enumerate(archive.issues):
        if problems := list(issue.problems(archive.by_checksum)):
            yield from InputError(problems).under(f"issues.{index}").problems
