"""An archive's container: its JSON alone, or a ZIP of that and the files."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import PurePosixPath

from apps.common.errors import InputError
from apps.common.files import MAX_FILE_BYTES

MAIN = "site.json"
MAX_UNPACKED_BYTES = 2**30
MAX_MEMBERS = 10_000


def pack(main: bytes, files: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(MAIN, main, zipfile.ZIP_DEFLATED)
        for name, data in sorted(files.items()):
            archive.writestr(name, data)  # scans and printed volumes are compressed already
    return packed.getvalue()


def unpack(data: bytes) -> tuple[bytes, dict[str, bytes]]:
    """The JSON, and the files by their paths from it: a repacked folder reads the same."""
    if not data.startswith(b"PK"):
        return data, {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = _members(archive)
            main = _main(list(members))
            if members[main].file_size > MAX_FILE_BYTES:
                raise InputError(f"в распакованном виде файл больше {MAX_FILE_BYTES // 2**20} МБ", main.name)
            files = {
                path.relative_to(main.parent).as_posix(): _content(archive, member)
                for path, member in members.items()
                if path.is_relative_to(main.parent)
            }
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError):
        raise InputError("ZIP повреждён или скачан не до конца") from None
    return files.pop(main.name), files


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Without a size, zipfile would unpack up to 2 GB before it noticed that the member declares less.
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    listed = archive.infolist()
    if len(listed) > MAX_MEMBERS:
        raise InputError(f"в ZIP больше {MAX_MEMBERS} файлов")
    if sum(member.file_size for member in listed) > MAX_UNPACKED_BYTES:
        raise InputError(f"в распакованном виде архив больше {MAX_UNPACKED_BYTES // 2**20} МБ")
    if any(member.flag_bits & 1 for member in listed):
        raise InputError("ZIP защищён паролем: сохраните его без пароля")
    # Windows tools write backslashes, and macOS adds a shadow of every file.
    paths = {
        PurePosixPath(m.filename.replace("\\", "/")): m
        for m in listed
        if not m.filename.endswith(("/", "\\"))
    }
    return {p: m for p, m in paths.items() if "__MACOSX" not in p.parts and not p.name.startswith("._")}


def _main(paths: list[PurePosixPath]) -> PurePosixPath:
    found = [path for path in paths if path.suffix.lower() == ".json"]
    found = [path for path in found if path.name.lower() == MAIN] or found
    depth = min((len(path.parts) for path in found), default=0)
    found = [path for path in found if len(path.parts) == depth]
    if len(found) != 1:
        cause = "в ZIP несколько файлов JSON" if found else f"в ZIP нет файла {MAIN}"
        raise InputError(f"{cause}: это не архив одного объекта")
    return found[0]
