import io
import json
import zipfile

import pytest

from apps.common.errors import InputError
from apps.exchange.archive import packing, read_archive
from apps.exchange.archive.reading import checked, parse_archive
from tests.conftest import ROOT

DEMO = ROOT / "fixtures/demo/gas-distribution.json"
TEXT = DEMO.read_text(encoding="utf-8")


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def changed(**parts):
    return json.dumps({**json.loads(TEXT), **parts}).encode()


SAVINGS = {
    "Notepad": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": TEXT.encode("utf-16"),
    "any name": zipped({"объект.json": TEXT}),
    "a folder": zipped({"Архив/": "", "Архив/site.json": TEXT, "__MACOSX/Архив/._site.json": "\0"}),
    "backslashes": zipped({"a\\site.json": TEXT, "a\\notes\\other.json": "{}"}),
}
FAULTS = {
    "файл пуст": b"",
    "это не архив объекта": b"[]",
    "более новой версией": changed(version=2),
    "нужен номер версии": changed(version="один"),
    "snapshot.site: обязательное": changed(snapshot={"enterprise": {"name": "А"}}),
    "snapshot.sources.0.height_m: допустимо": TEXT.replace('"height_m": ', '"height_m": -', 1).encode(),
    "volume.attachments.0.file: в архиве нет": changed(
        volume={"attachments": [{"title": "А", "file": "a.pdf"}]}
    ),
    "issues.0: нужен объект": changed(issues=[5]),
    "ZIP повреждён": zipped({"site.json": TEXT})[:-30],
    "нет файла site.json": zipped({"a.txt": ""}),
    "несколько файлов JSON": zipped({"a.json": TEXT, "b.json": TEXT}),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_it_reads_the_same_however_it_was_saved(saving):
    assert checked(parse_archive(SAVINGS[saving])).snapshot == read_archive(DEMO).snapshot


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_with_its_file(cause, tmp_path):
    (tmp_path / "плохой.json").write_bytes(FAULTS[cause])
    with pytest.raises(InputError, match=f"плохой.json: .*{cause}"):
        read_archive(tmp_path / "плохой.json")


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(packing, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="больше 1 МБ"):
        parse_archive(zipped({"site.json": TEXT, "zeros": bytes(2**20)}))
