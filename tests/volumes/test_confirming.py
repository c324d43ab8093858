"""Confirming marked values: from the readiness list to the issued version and the archive."""

import re

import pytest
from django.urls import reverse

from apps.accounts import log, writes
from apps.accounts.gate import memberships
from apps.common.errors import InputError
from apps.exchange.archive.reading import read_archive
from apps.exchange.archive.services import export_site, import_site
from apps.reference import catalogue
from apps.reference.confirmations import confirm
from apps.reference.models import Confirmation
from apps.reference.records import ValueClaim
from apps.reference.services import OWN_FIELDS
from apps.review.changes import changed_since
from apps.runs.services import latest_run
from apps.volumes.building import build_volume
from apps.volumes.extras import extras_of
from apps.volumes.readiness import readiness
from tests.review.helpers import issue_site, without_printing
from tests.runs.sites import boiler_house, entered, stack, stored_run

DOCUMENT = "СанПиН 1.2.3685-21, таблица 1.1"
DAILY = ValueClaim(subject="Вещество 0301: ПДК с.с.", value="0,1 мг/м³")


@pytest.fixture
def site(enterprise, ecologist):
    snapshot = boiler_house(sources=[stack("0001", entered(1, "Котёл", 1, 4, "0301"))])
    return stored_run(ecologist, enterprise, snapshot).site


def asks_to_check(site):
    return [item for item in readiness(site) if item.kind == "unchecked_limits"]


def annex_rows(site):
    volume = build_volume(latest_run(site).result(), extras_of(site), drawings=False)
    (table,) = (table for table in volume.tables if table.key == "marks")
    return {row[0]: f"{row[1].value} {row[2].value}" for row in table.rows if isinstance(row, list)}


def test_confirming_a_correct_limit_clears_its_remark_and_is_logged(site, ecologist, client_of):
    (item,) = asks_to_check(site)
    client = client_of(ecologist)
    assert "0301" in item.text and DAILY.key in client.get(item.url).text
    assert client.post(item.url, {"claim": DAILY.key, "document": DOCUMENT}).status_code == 302
    assert asks_to_check(site) == []
    (row,) = Confirmation.objects.all()
    assert (row.author, row.document) == (log.author_of(ecologist), DOCUMENT)
    assert log.history_of(row).get().after["document"] == DOCUMENT
    (sign,) = (sign for sign, text in annex_rows(site).items() if "0301" in text)
    assert sign == "С1" and DOCUMENT in annex_rows(site)[sign]


def test_every_doubt_of_the_annex_can_be_confirmed(site, ecologist, client_of):
    client, url = client_of(ecologist), reverse("site-marks", args=[site.pk])
    keys = re.findall(r'name="claim" value="(\w+)"', client.get(url).text)
    assert any(sign[0] == "Н" for sign in annex_rows(site))
    client.post(url, {"claim": keys, "document": DOCUMENT})
    assert {sign[0] for sign in annex_rows(site)} <= {"Д", "С"}
    assert "Всё сверено" in client.get(url).text


@pytest.mark.parametrize(
    ("posted", "cause"),
    [
        ({"claim": DAILY.key, "document": " "}, "бязательное поле"),
        ({"document": DOCUMENT}, "тметьте, что вы сверили"),
        ({"claim": [DAILY.key, "0" * 64], "document": DOCUMENT}, "значение изменилось"),
    ],
)
def test_a_confirmation_needs_a_document_and_a_present_value(site, ecologist, client_of, posted, cause):
    assert cause in client_of(ecologist).post(reverse("site-marks", args=[site.pk]), posted).text
    assert not Confirmation.objects.exists()


def test_a_confirmation_of_another_value_has_lapsed(site, ecologist, client_of):
    (row,) = confirm(ecologist, site.enterprise, [DAILY.model_copy(update={"value": "0,04 мг/м³"})], DOCUMENT)
    assert asks_to_check(site)
    assert "сверено другое значение" in client_of(ecologist).get(reverse("site-marks", args=[site.pk])).text
    row.value = DAILY.value
    with pytest.raises(InputError, match="нельзя перенести"):
        writes.save(ecologist, row)


def test_saving_a_substance_unchanged_confirms_it(site, ecologist, client_of):
    known = catalogue.substances()["0301"]
    values = {name: value for name in OWN_FIELDS if (value := getattr(known, name)) is not None}
    url = reverse("ownsubstance-add", args=[site.enterprise_id])
    assert client_of(ecologist).post(url, {**values, "code": "0301", "origin": DOCUMENT}).status_code == 302
    assert asks_to_check(site) == []
    directory = client_of(ecologist).get(reverse("substances", args=[site.enterprise_id])).text
    assert f"сверено: {DOCUMENT}" in directory


def test_an_issued_version_keeps_its_confirmations_for_the_regulator(site, ecologist, regulator, client_of):
    (row,) = confirm(ecologist, site.enterprise, [DAILY], DOCUMENT)
    with without_printing():
        issue = issue_site(ecologist, site)
    writes.delete(ecologist, row)
    (later,) = confirm(ecologist, site.enterprise, [DAILY], "Позднейший документ")
    client = client_of(regulator)
    for url in (issue.get_absolute_url(), reverse("run-results-marks", args=[issue.run_id])):
        page = client.get(url).text
        assert DOCUMENT in page and "Позднейший" not in page
    assert client.get(later.get_absolute_url()).status_code in (403, 404)
    assert changed_since(issue) == ["сверка с официальным текстом"]


def test_an_archive_carries_confirmations_under_their_authors(site, ecologist, neighbour, tmp_path):
    (row,) = confirm(ecologist, site.enterprise, [DAILY], DOCUMENT)
    (path := tmp_path / "site.json").write_bytes(export_site(site).data)
    other = memberships(neighbour).get().enterprise
    for _ in range(2):
        import_site(neighbour, other, read_archive(path))
    (copy,) = other.confirmations.all()
    assert (copy.record(), copy.imported) == (row.record(), True)
