"""The page's forms and the print job, down to the downloaded file."""

import io
from pathlib import Path

import docx
import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from apps.accounts import writes
from apps.documents.pdf import render_in_process
from apps.volumes.extras import VolumeExtras
from apps.volumes.writing import write_volume
from tests.jobs.helpers import run_jobs
from tests.review.helpers import issue_site
from tests.runs.sites import boiler_house, entered, stack, stored_run
from tests.volumes.helpers import computed, docx_text, pdf_pages, pdf_text

pytestmark = pytest.mark.slow

STALE = "данные изменились</span>"


@pytest.fixture
def site(enterprise, ecologist):
    snapshot = boiler_house(sources=[stack("0001", entered(1, "Котёл", 12, 4))])
    return stored_run(ecologist, enterprise, snapshot).site


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


def shown(client, site):
    return client.get(reverse("site-volume", args=[site.pk])).text


def order(client, site, extension):
    client.post(reverse("volume-print", args=[site.pk]), {"extension": extension})
    return run_jobs()


def printed(client, site, extension):
    (job,) = order(client, site, extension)
    assert job.status == "done", job.error
    return client.get(reverse("volume", args=[job.result["volume"]])).content


def scan(kind, colour, pages=1):
    file, image = io.BytesIO(), Image.new("RGB", (210, 297), colour)
    image.save(file, kind, **({"save_all": True, "append_images": [image]} if pages == 2 else {}))
    return file.getvalue()


def upload(client, site, data, **fields):
    fields = {"subject": "other", "file": SimpleUploadedFile("скан.pdf", data), **fields}
    return client.post(reverse("attachment-add", args=[site.pk]), fields)


def test_a_text_survives_new_data_and_a_new_print(
    site, client, ecologist, django_capture_on_commit_callbacks
):
    text = "Ближайшее здание ниже трубы втрое."
    client.post(reverse("volumetext-add", args=[site.pk]), {"topic": "buildings", "text": text})
    first = pdf_text(printed(client, site, "pdf"))
    assert text in first
    assert "12,0000000 4,000000 ПДВ" in first
    assert site.runs.count() == 1  # a text is no reason to compute again
    assert STALE not in shown(client, site)
    old_file = Path(site.volumes.get().file.path)

    unit = site.sources.get().equipment.get()
    unit.inputs = entered(1, "", 11, 3)["inputs"]
    writes.save(ecologist, unit)
    assert STALE in shown(client, site)
    with django_capture_on_commit_callbacks(execute=True):
        second = pdf_text(printed(client, site, "pdf"))
    assert text in second
    assert "11,0000000 3,000000 ПДВ" in second
    assert "12,0000000" not in second
    assert site.volumes.get().run.checksum in second
    assert not old_file.exists()
    assert STALE not in shown(client, site)


def test_scans_follow_the_maps_in_the_order_of_their_kinds(site, client):
    upload(client, site, scan("PNG", "blue"), title="Протокол № 7")
    upload(client, site, scan("PDF", "red", pages=2), subject="background")
    upload(client, site, scan("JPEG", "lime"), subject="growth")
    data = printed(client, site, "pdf")
    pages = pdf_pages(data)
    end = max(index for index, page in enumerate(pages) if "Приложение Ж. Происхождение" in page)
    pictures = [page.render(0.2).to_pil() for page in list(pypdfium2.PdfDocument(data))[end - 4 : end]]
    brightest = ["RGB"[max(range(3), key=one.getpixel((60, 80)).__getitem__)] for one in pictures]
    assert brightest == list("RRGB")
    assert "Е.1 Справка о климате и фоне" in pages[end - 4]
    assert "Е.3 Протокол № 7" in pages[end - 1]
    word = docx.Document(io.BytesIO(printed(client, site, "docx")))
    assert sum(len(one._p.xpath(".//pic:pic")) for one in word.paragraphs[-11:]) == 4
    upload(client, site, scan("PNG", "grey"))
    assert shown(client, site).count(STALE) == 2


@pytest.mark.parametrize(
    "data", [b"<html></html>", scan("PNG", "red")[:-60]], ids=["not a scan", "cut short"]
)
def test_a_bad_scan_is_refused_and_the_title_kept(site, client, data):
    response = upload(client, site, data, title="Письмо № 5")
    assert list(response.context["form"].errors) == ["file"]
    assert "Письмо № 5" in response.text
    assert not site.attachments.exists()


def test_a_lost_scan_fails_the_print_by_name(site, client):
    upload(client, site, data := scan("PNG", "olive"), title="Письмо № 5")
    row = site.attachments.get()
    assert client.get(reverse("attachment-file", args=[row.pk])).content == data
    Path(row.file.path).unlink()
    order(client, site, "pdf")
    assert "Документ «Письмо № 5»: файл пропал с сервера" in shown(client, site)


def test_a_failed_print_shows_its_cause_and_leaves_no_draft(site, client, ecologist):
    assert order(client, site, "odt") == []
    assert "только в форматах pdf, docx, xlsx" in shown(client, site)
    source = site.sources.get()
    source.height_m = None
    writes.save(ecologist, source)
    (job,) = order(client, site, "pdf")
    assert "0001" in job.error
    assert "высот" in job.error.lower()
    assert job.error in shown(client, site)
    assert not site.volumes.exists()


def test_only_an_issued_volume_is_numbered_and_seen_by_the_regulator(
    site, client, ecologist, regulator, client_of
):
    assert "Версия" not in docx_text(printed(client, site, "docx"))
    inspector = client_of(regulator)
    assert inspector.get(site.volumes.get().get_absolute_url()).status_code in (403, 404)
    issue = issue_site(ecologist, site)
    title = pdf_pages(inspector.get(reverse("issue-file", args=[issue.pk]), {"format": "pdf"}).content)[0]
    assert "Версия 1" in title
    assert f"Контрольная сумма расчёта: {issue.run.checksum}" in title


def test_progress_grows_and_a_reprint_renders_only_what_changed(tmp_path):
    result, steps, counts = computed(boiler_house()), [], []

    def render(chunks):
        counts.append(len(chunks))
        return render_in_process(chunks)

    for texts in ({}, {"buildings": "Зданий нет."}):
        steps.clear()
        extras = VolumeExtras(texts=texts)
        write_volume(result, extras, "pdf", lambda done, _: steps.append(done), cache=tmp_path, render=render)
        assert steps == sorted(steps)
        assert (steps[0], steps[-1]) == (0, 1)
    assert counts[0] > 10
    assert counts[1:] == [1]
