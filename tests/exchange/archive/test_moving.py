"""A site leaves in an archive and arrives whole; an issued volume is checked from its archive."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.accounts import writes
from apps.accounts.models import Role
from apps.exchange.archive import read_archive
from apps.exchange.archive.packing import pack, unpack
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_issued, export_site, import_site
from apps.inventory.models import Site
from apps.inventory.snapshots import checksum, take_snapshot
from tests.conftest import ROOT
from tests.installation import Installation
from tests.review.helpers import issue_unprinted
from tests.runs.helpers import run_site

pytestmark = pytest.mark.slow


def content_of(exported):
    main, files = unpack(exported.data)
    document = json.loads(main)
    del document["snapshot"]["enterprise"]  # the receiving one keeps its own details
    for underlay in document["underlays"]:  # each installation names its own files
        underlay["file"] = files.pop(underlay["file"])
    return document, files


def upload(client, enterprise, data):
    url = reverse("archive-import", args=[enterprise.pk])
    return client.post(url, {"file": SimpleUploadedFile("архив.zip", data)})


def enterprise_of(user):
    return user.memberships.get().enterprise


@pytest.mark.parametrize("name", ["gas-distribution", "gas-field", "compressor-station"])
def test_a_demo_site_comes_back_equal(name, enterprise, ecologist, neighbour):
    archive = read_archive(ROOT / "fixtures/demo" / f"{name}.json")
    first = export_site(import_site(ecologist, enterprise, archive).site)
    second = export_site(
        import_site(neighbour, enterprise_of(neighbour), checked(parse_archive(first.data))).site
    )
    assert first.extension == "json"
    assert content_of(first) == content_of(second)
    assert len(content_of(second)[0]["snapshot"]["sources"]) == len(archive.snapshot.sources)


def test_a_site_with_a_row_of_every_kind_comes_back_equal(issued_site, neighbour, client_of):
    site = issued_site.site
    neighbour.memberships.update(role=Role.ADMINISTRATOR)  # or the fee rates would not come along
    data = client_of(issued_site.administrator).get(reverse("archive-export", args=[site.pk])).content
    assert upload(client_of(neighbour), enterprise_of(neighbour), data).status_code == 302
    copy = Site.objects.get(enterprise=enterprise_of(neighbour))
    assert content_of(export_site(copy)) == content_of(export_site(site))

    def kinds(one):
        return sorted(row._meta.label for row in writes.dependants_of(one) if not row.disposable)

    site.variants.all().delete()  # working copies do not travel with their site
    assert kinds(copy) == kinds(site)
    assert "загружена из архива" in client_of(neighbour).get(copy.issues.first().get_absolute_url()).text


@pytest.mark.process
def test_an_issued_volume_is_verified_and_any_alteration_is_found(
    site, boiler, source, ecologist, regulator, neighbour, client_of, tmp_path
):
    issue = issue_unprinted(ecologist, site)
    source.name = "Черновое название"
    writes.save(ecologist, source)
    data = client_of(regulator).get(reverse("issue-archive", args=[issue.pk])).content
    main, files = unpack(data)
    assert main == unpack(export_issued(issue).data)[0]
    assert "Черновое" not in main.decode()

    def verify(data, expect):
        (tmp_path / "том.zip").write_bytes(data)
        return Installation(tmp_path).run("verify", "том.zip", expect=expect).stdout

    def altered(factor):
        document = json.loads(main)
        record = document["issues"][0]
        record["result"]["norms"]["sources"][0]["years"][2]["g_s"] *= factor
        record["checksum"] = checksum({**record["result"], "snapshot": document["snapshot"]})
        return json.dumps(document).encode()

    assert issue.run.checksum in verify(data, 0)
    verify(altered(1.0009), 0)
    assert "Норматив источника 0001, 0301, 2029, г/с: в томе" in verify(altered(1.0011), 1)
    lower = pack(
        main.replace(b'"height_m": 10.0', b'"height_m": 9', 1), {**files, "issued/volume-1.pdf": b"%PDF-"}
    )
    report = verify(lower, 1)
    assert all(words in report for words in ("контрольная сумма не совпадает", "files.pdf", "доля ПДК"))
    assert "изменены после выпуска" in upload(client_of(neighbour), enterprise_of(neighbour), lower).text
    assert not enterprise_of(neighbour).sites.exists()


@pytest.mark.process
def test_the_commands_name_what_is_wrong(tmp_path):
    demo, run = ROOT / "fixtures/demo/gas-distribution.json", Installation(tmp_path).run
    assert "нет выпущенных томов" in run("verify", demo, expect=2).stderr
    assert "том.txt: том записывается только" in run("volume", demo, "-o", "том.txt", expect=2).stderr
    assert "нет папки" in run("volume", demo, "-o", "нет/том.pdf", expect=2).stderr
    assert "нет.json: файл не найден" in run("volume", "нет.json", "-o", "том.pdf", expect=2).stderr
    assert not (tmp_path / "data").exists()


def test_an_archives_figures_never_pass_as_computed_here(site, boiler, ecologist, enterprise):
    issue_unprinted(ecologist, site)
    copy = import_site(ecologist, enterprise, checked(parse_archive(export_site(site).data))).site
    imported = copy.runs.get()
    assert imported.snapshot_checksum == checksum(take_snapshot(copy).model_dump(mode="json"))
    assert run_site(ecologist, copy) != imported
