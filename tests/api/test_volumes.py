import hashlib
import io
import zipfile

import docx
import pytest

from tests.review.helpers import without_printing


@pytest.fixture(autouse=True)
def _quick_issues():
    with without_printing():
        yield


@pytest.mark.slow
def test_a_draft_prints_its_text_and_goes_stale_with_it(api, api_of, regulator, site, plant):
    missing = "Не написан текст «Технология и оборудование»."
    assert missing in str(api.read(f"{plant}readiness/"))
    text = api.add("texts/", site=site.pk, topic="technology", text="Абзац из программы.")
    assert missing not in str(api.read(f"{plant}readiness/"))
    assert "extension" in api.faults("post", f"{plant}print/", {"extension": "exe"})
    volume = "volumes/{volume}/".format(**api.finish(f"{plant}print/", extension="docx"))
    printed = docx.Document(io.BytesIO(api.ask("get", f"{volume}file/").content))
    assert "Абзац из программы." in [paragraph.text for paragraph in printed.paragraphs]
    assert api.read(f"{volume}freshness/")["stale"] is False
    api.ask("patch", f"texts/{text['id']}/", {"text": "Другой."})
    assert api.read(f"{volume}freshness/")["stale"] is True
    api_of(regulator).ask("get", f"{volume}file/", status=404)


def test_a_volume_is_issued_returned_reissued_and_approved(api, api_of, regulator, neighbour, source, plant):
    inspector, decided = api_of(regulator), {"decided_on": "2026-12-01"}
    first = api.finish(f"{plant}issue/", note="Первая")["issue"]
    assert "remarks" in api.faults("post", "outcomes/", {"issue": first, "kind": "returned", **decided})
    returned = {"issue": first, "kind": "returned", "remarks": "Уточните высоту.", **decided}
    assert api_of(neighbour).faults("post", "outcomes/", returned) == {"issue": "такой записи нет"}
    api.add("outcomes/", **returned)
    assert "issue" in api.faults("post", "outcomes/", returned)

    api.ask("patch", f"sources/{source.pk}/", {"height_m": 14})
    second = api.finish(f"{plant}issue/")["issue"]
    term = {"permit_number": "77", "permit_start": "2027-01-01", "permit_end": "2033-12-31"}
    api.add("outcomes/", issue=second, kind="approved", **decided, **term)
    issues = inspector.rows("issues/")
    assert [(row["number"], row["status"]) for row in issues] == [
        (2, "согласован"),
        (1, "возвращён с замечаниями"),
    ]
    assert [(row["number"], row["run"]) for row in api.rows("permits/")] == [("77", issues[0]["run"])]

    pdf = inspector.ask("get", f"issues/{first}/file/").content
    assert pdf.startswith(b"%PDF") and hashlib.sha256(pdf).hexdigest() == issues[1]["files"]["pdf"]
    archive = zipfile.ZipFile(io.BytesIO(inspector.ask("get", f"issues/{first}/archive/").content))
    assert pdf in map(archive.read, archive.namelist())
    tables = inspector.read(f"issues/{second}/comparison/", other=first)["tables"].values()
    assert ["10", "14"] in [row["cells"][-2:] for table in tables for row in table["rows"]]
    api.ask("delete", f"issues/{first}/", status=405)
    assert api.faults("delete", plant)
