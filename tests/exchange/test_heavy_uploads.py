"""Files that are small on disk and huge in memory, each read under a cap on memory and processor time."""

import json
import os
import resource
import signal
import struct
import subprocess
import sys
import zipfile
import zlib
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.urls import reverse

from apps.api.parsing import JsonParser
from apps.common import worker_process
from apps.common.errors import InputError
from apps.common.files import parse_json
from apps.common.validation import validate
from apps.common.worker_process import in_worker_process, unpacked_size
from apps.exchange.archive import transfers
from apps.exchange.archive.format import Archive
from apps.exchange.archive.services import export_site
from apps.exchange.tables.files import sheets_of
from apps.inventory.models import Site
from tests.conftest import ROOT
from tests.exchange.tables import as_xlsx

pytestmark = pytest.mark.slow
DEMO = (ROOT / "fixtures/demo/gas-distribution.json").read_bytes()
MEMORY_BYTES, CPU_SECONDS = 700 * 2**20, 25
READER = """
import importlib, sys, django
django.setup()
from apps.common.errors import InputError
for function, path in zip(sys.argv[1::2], sys.argv[2::2]):
    module, name = function.split(":")
    try:
        getattr(importlib.import_module(module), name)(open(path, "rb").read())
        print("прочитан")
    except InputError as error:
        print(error)
"""


def repeated(name, start, piece, times, end, others=()):
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for other in others:
            archive.writestr(*other)
        with archive.open(name, "w") as member:
            for part in (start, *[piece] * times, end):
                member.write(part)
    return packed.getvalue()


def declaring(data, size):
    """The ZIP with another unpacked size in the list's entry for its last member."""
    place = data.rindex(b"PK\x01\x02") + 24
    return data[:place] + struct.pack("<I", size) + data[place + 4 :]


def five_million_cells():
    sheet, book = "xl/worksheets/sheet1.xml", zipfile.ZipFile(BytesIO(as_xlsx([["a"]])))
    others = [(name, book.read(name)) for name in book.namelist() if name != sheet]
    rows = (b"<row>" + b"<c><v>1</v></c>" * 100 + b"</row>") * 500
    return repeated(sheet, b"<worksheet><sheetData>", rows, 100, b"</sheetData></worksheet>", others)


def white_png(side):
    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    head = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0))
    pixels = zlib.compress((b"\0" + b"\xff" * -(-side // 8)) * side)
    return b"\x89PNG\r\n\x1a\n" + head + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def test_each_is_read_or_refused_within_the_caps(tmp_path):
    lists = repeated("site.json", DEMO.rstrip()[:-1] + b', "x": [', b"[]," * 2**20, 33, b"[]]}")
    archive = "apps.exchange.archive.reading:parse_archive"
    cases = [
        (archive, lists, "значений в JSON: допустимо не больше 25 000 000"),
        (archive, declaring(lists, 600 * 2**20), "site.json: в распакованном виде файл больше 500 МБ"),
        (archive, declaring(lists, 1000), "ZIP повреждён или скачан не до конца"),
        (
            "apps.documents.reading:_read",
            five_million_cells(),
            "ячеек в книге: допустимо не больше 2 000 000",
        ),
        ("apps.maps.files:read_underlay", white_png(8900), "прочитан"),
    ]
    words = []
    for index, (function, data, _) in enumerate(cases):
        (tmp_path / str(index)).write_bytes(data)
        words += [function, tmp_path / str(index)]

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))

    # The threads' stacks count as memory, so their number must not depend on the machine.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "VIPS_CONCURRENCY": "2"}
    command = [sys.executable, "-c", READER, *words]
    done = subprocess.run(command, cwd=ROOT, env=environment, preexec_fn=cap, capture_output=True, text=True)
    assert done.stdout.splitlines() == [answer for *_, answer in cases], done.stderr


@pytest.mark.parametrize(
    "read",
    [parse_json, sheets_of, lambda data: JsonParser().parse(BytesIO(data))],
    ids=["any", "table", "API"],
)
def test_other_json_is_counted_before_it_is_parsed(read, monkeypatch):
    monkeypatch.setattr(json, "loads", lambda *_, **__: pytest.fail("it was parsed"))
    with pytest.raises(InputError, match="значений в JSON"):
        read(b'{"INTEGRAL": {"IST": [' + b"[]," * 3_000_000 + b"[]]}}")


def test_countless_faults_are_not_listed():
    with pytest.raises(InputError, match=r"^ошибок больше 100000"):
        validate(Archive, {"issues": [0] * 100_001})


def test_a_large_table_reads_the_same_in_a_worker_process():
    line = "Труба;" + "я" * 30_000 + "\n"
    assert sheets_of((line * 100).encode())[0].rows == [["Труба", "я" * 30_000]] * 100


def test_a_worker_process_that_outgrows_its_memory_or_time_is_a_refusal(monkeypatch):
    monkeypatch.setattr(worker_process, "MEMORY_BYTES", 100 * 2**20)
    assert in_worker_process(os.getpid) != os.getpid()
    with pytest.raises(InputError, match="не хватило памяти"):
        in_worker_process(bytearray, 200 * 2**20)
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        in_worker_process(divmod, 1, 0)
    monkeypatch.setattr(worker_process, "SECONDS", 0.2)
    with pytest.raises(InputError, match="или времени"):
        in_worker_process(signal.pause)


def test_a_fourth_heavy_file_is_asked_to_wait():
    with worker_process._places, worker_process._places, worker_process._places:  # noqa: SIM117
        with pytest.raises(InputError, match="сервер занят"):
            in_worker_process(os.getpid)


def test_a_zip_that_cannot_be_held_to_its_declared_size_counts_as_large():
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("site.json", "{}")
    assert unpacked_size(packed.getvalue(), ".json") > transfers.LIGHT_JSON_BYTES


@pytest.fixture
def shared_database(transactional_db, ecologist, tmp_path):
    """The tests' SQLite is in memory, so it is copied to a file that a worker process can open."""
    usual = connections["default"]
    if usual.vendor == "sqlite":
        connections["default"] = type(usual)(usual.settings_dict | {"NAME": str(tmp_path / "shared.sqlite3")})
        connections["default"].ensure_connection()
        usual.connection.backup(connections["default"].connection)
    yield
    connections["default"].close()
    connections["default"] = usual


@pytest.mark.database
@pytest.mark.usefixtures("shared_database")
def test_a_large_archive_comes_and_goes_by_the_same_routes(enterprise, ecologist, client_of, monkeypatch):
    monkeypatch.setattr(transfers, "LIGHT_SHEETS", 0)
    monkeypatch.setattr(transfers, "parse_archive", lambda _: pytest.fail("not in a worker"))
    client, upload = client_of(ecologist), reverse("archive-import", args=[enterprise.pk])
    padding = b" " * transfers.LIGHT_JSON_BYTES

    faulty = DEMO.replace(b'"height_m": ', b'"height_m": -', 1)
    refused = client.post(upload, {"file": SimpleUploadedFile("a.json", faulty + padding)})
    assert "№ 0001, Высота" in refused.text
    assert not Site.objects.exists()

    taken = client.post(upload, {"file": SimpleUploadedFile("a.json", DEMO + padding)})
    site = Site.objects.get()
    assert taken.url == site.get_absolute_url()
    expected = export_site(site).data
    monkeypatch.setattr(
        "apps.exchange.archive.services.take_snapshot", lambda _: pytest.fail("not in a worker")
    )
    assert client.get(reverse("archive-export", args=[site.pk])).content == expected
