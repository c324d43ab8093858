import datetime
import hashlib
import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from apps.accounts import writes
from apps.accounts.models import Enterprise
from apps.common.errors import InputError
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.inventory.models import Equipment, EquipmentGroup, Source
from apps.jobs.models import Job
from apps.reference.models import OwnSubstance
from apps.review.comparing import compare
from apps.review.models import Outcome
from apps.review.services import issued_file
from apps.volumes.attaching import attach
from apps.volumes.models import Attachment, VolumeText
from tests.full_site import picture
from tests.jobs.helpers import run_jobs
from tests.review.helpers import issue_unprinted
from tests.runs.helpers import run_site
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow
APPROVAL = {
    "kind": "approved",
    "permit_number": "17-В",
    "permit_start": "2027-01-01",
    "permit_end": "2033-12-31",
}


@pytest.fixture
def issue(site, boiler, ecologist):
    return issue_unprinted(ecologist, site, "Первая подача")


def add_generator(user, site, g_s):
    row = Source(site=site, number="0002", name="Генератор", x_m=10, y_m=0, height_m=5)
    inputs = {"origin": "Паспорт", "emissions": [{"code": "0301", "g_s": g_s, "t_year": 2}]}
    return writes.save(
        user, Equipment(source=writes.save(user, row), name="ДЭС", method="entered", inputs=inputs)
    )


def test_the_button_issues_one_version_whose_pdf_prints_its_checksum(
    site, boiler, ecologist, regulator, client_of
):
    for _ in range(2):
        client_of(ecologist).post(reverse("site-issues", args=[site.pk]), {"note": ""})
    run_jobs()
    issue = site.issues.get()
    client = client_of(regulator)
    shown = client.get(issue.get_absolute_url()).text
    for extension in ("docx", "xlsx", "pdf"):
        data = client.get(reverse("issue-file", args=[issue.pk]), {"format": extension}).content
        assert hashlib.sha256(data).hexdigest() in shown
    printed = "".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)
    assert issue.number == 1
    assert issue.run.checksum in "".join(printed.split())


def test_later_edits_leave_it_alone_and_nothing_under_it_can_be_deleted(issue, site, source, ecologist):
    stored, pdf = issue.run.stored(), issued_file(issue, "pdf")
    own = OwnSubstance(enterprise=site.enterprise, code="0301", name="Азота диоксид", one_time_mg_m3=0.01)
    own.origin, own.state = "Проба", "gas"
    writes.save(ecologist, own)
    writes.delete(ecologist, source)
    add_generator(ecologist, site, 0.001)
    run_site(ecologist, site)
    for row in (issue, issue.run, site):
        with pytest.raises(InputError):
            writes.delete(ecologist, row)
    issue.note = "Другое"
    with pytest.raises(InputError, match="нельзя изменить"):
        writes.save(ecologist, issue)
    issue.refresh_from_db()
    assert (issue.run.stored(), issued_file(issue, "pdf"), issue.note) == (stored, pdf, "Первая подача")


def test_a_damaged_file_is_never_served(issue, regulator, client_of, settings):
    (settings.MEDIA_ROOT / "issued" / issue.files["pdf"]).write_bytes(b"%PDF-1.7")
    answer = client_of(regulator).get(reverse("issue-file", args=[issue.pk]), follow=True)
    assert "утрачен или повреждён" in answer.text


def test_a_site_that_cannot_be_computed_is_not_issued(site, source, ecologist, client_of):
    client, url = client_of(ecologist), reverse("site-issues", args=[site.pk])
    client.post(url)
    run_jobs()
    assert (site.issues.count(), Job.objects.get().status) == (0, "failed")
    assert "читать нечего" in client.get(url).text


def test_a_return_needs_remarks_and_an_approval_records_the_permit_once(
    issue, site, ecologist, regulator, client_of
):
    client, url = client_of(ecologist), reverse("issue-outcome", args=[issue.pk])
    assert "Запишите замечания" in submit(client, url, {"kind": "returned"}).text
    submit(client, url, {"kind": "returned", "remarks": "Нет справки о фоне"})
    assert "Нет справки о фоне" in client_of(regulator).get(issue.get_absolute_url()).text
    assert "Нужно для согласованного" in submit(client, url, {"kind": "approved"}).text
    submit(client, url, APPROVAL)
    submit(client, url, {"remarks": "Справка представлена"})
    assert list(site.permits.values_list("number", "start")) == [("17-В", datetime.date(2027, 1, 1))]
    assert "уже учтено в отчётности" in submit(client, url, {"permit_number": "18-В"}).text


def test_two_versions_are_compared_and_exceedances_lead_the_front_page(
    issue, site, source, ecologist, regulator, client_of
):
    client = client_of(regulator)
    assert "превышений нет" in client.get("/").text
    source.height_m = 12.5
    writes.save(ecologist, source)
    add_generator(ecologist, site, 1.25)
    assert "Генератор" not in client.get(reverse("run-results-sources", args=[issue.run_id])).text
    second = issue_unprinted(ecologist, site)
    tables = client.get(reverse("issue-comparison", args=[second.pk])).context["tables"]
    inputs, emissions, norms = (list(tables[name].table.rows) for name in ("inputs", "emissions", "norms"))
    assert [row[2:] for row in inputs if row[0] == "Источник 0001"] == [["10", "12,5"]]
    assert ["Источник 0002", "запись целиком", "нет", "есть"] in inputs
    assert [row[0] for row in emissions] == ["Объект в целом", "0002"]
    assert emissions[1][2:] == ["—", 1.25, "—", 2]
    assert next(row for row in norms if row[0] == "0002")[2:] == ["2027", "—", 1.25, "—", 2, "—", "ВСВ"]
    home = client.get("/").text
    assert "Версия 2" in home and "ПДК</span> 0301" in home and "Версия 1" not in home


def test_the_second_of_two_first_outcomes_is_shown_the_first(issue, ecologist, administrator, client_of):
    url, second = reverse("issue-outcome", args=[issue.pk]), client_of(administrator)
    empty = fields_of(second.get(url))
    submit(client_of(ecologist), url, {"kind": "returned", "remarks": "Нет справки о фоне"})
    answer = second.post(url, {**empty, "kind": "returned", "remarks": "Неверная высота"})
    assert answer.status_code == 409
    assert all(words in answer.text for words in ("ecologist", "Нет справки о фоне", "Неверная высота"))
    assert Outcome.objects.get().remarks == "Нет справки о фоне"


def test_the_page_says_what_changed_after_the_issue_and_nothing_after_an_import(
    issue, site, source, ecologist, neighbour, client_of
):
    def warning(user, one):
        text = client_of(user).get(reverse("site-issues", args=[one.pk])).text
        return text.partition("данные объекта менялись: ")[2].partition(".")[0]

    archive = checked(parse_archive(export_site(site).data))
    copy = import_site(neighbour, Enterprise.objects.exclude(pk=site.enterprise_id).get(), archive).site
    assert (warning(ecologist, site), warning(neighbour, copy)) == ("", "")
    writes.save(neighbour, VolumeText(site=copy, topic="growth", text="Изменений не будет."))
    assert warning(neighbour, copy) == "тексты разделов"
    attach(ecologist, Attachment(site=site, title="Письмо"), picture())
    assert warning(ecologist, site) == "приложенные документы"
    source.height_m = 12
    writes.save(ecologist, source)
    assert warning(ecologist, site) == "исходные данные, приложенные документы"


def test_a_comparison_sees_a_new_group_and_no_change_in_other_terms(site, boiler, ecologist):
    first = run_site(ecologist, site)
    site.terms = "ndv"
    writes.save(ecologist, site)
    boiler.group = writes.save(ecologist, EquipmentGroup(site=site, name="Котлы", at_most=1))
    writes.save(ecologist, boiler)
    tables = compare(first, run_site(ecologist, site), ("Было", "Стало"))
    assert (tables["emissions"].rows, tables["norms"].rows) == ([], [])
    unit = [row[2:] for row in tables["inputs"].rows if row[0] == "Источник 0001, оборудование 1"]
    assert unit == [["—", "Котлы"]]
