"""The documents beside the volume on their page, in the API and by the command."""

import argparse
import json

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.common.errors import InputError
from apps.exchange.commands import volume as command
from apps.volumes.papers.checks import inventory_readiness, nmu_readiness
from tests.jobs.helpers import run_jobs
from tests.runs.sites import boiler_house, entered, stack, stored_run
from tests.volumes.helpers import docx_text

pytestmark = pytest.mark.slow

PLAN = "Контроль выполнения мероприятий"


@pytest.fixture
def site(enterprise, ecologist):
    snapshot = boiler_house(sources=[stack("0001", entered(1, "Котёл", 12, 4))])
    return stored_run(ecologist, enterprise, snapshot).site


def test_a_print_replaces_only_the_same_copy_of_the_same_document(site, client_of, ecologist):
    client, page = client_of(ecologist), reverse("site-papers", args=[site.pk])
    for fields in ({}, {"working": "on"}, {"document": "inventory"}, {}):
        client.post(
            reverse("paper-print", args=[site.pk]), {"document": "nmu", "extension": "docx", **fields}
        )
        (job,) = run_jobs()
        assert (job.status, job.result_url) == ("done", page), job.error
    assert sorted(site.volumes.values_list("document", "working")) == [
        ("inventory", False),
        ("nmu", False),
        ("nmu", True),
    ]
    link = reverse("volume", args=[job.result["volume"]])
    assert link in client.get(page).text
    assert link not in client.get(reverse("site-volume", args=[site.pk])).text
    assert PLAN in docx_text(client.get(link).content)
    refused = client.post(
        reverse("paper-print", args=[site.pk]), {"document": "nmu", "extension": "xlsx"}, follow=True
    )
    assert "только в форматах pdf, docx" in refused.text
    assert run_jobs() == []


def test_each_document_has_its_own_readiness(site, ecologist):
    def kinds(readiness):
        return {item.kind for item in readiness(site)}

    assert {"no_hours", "no_mobile", "no_text"} <= kinds(inventory_readiness)
    assert not kinds(inventory_readiness) & {"no_letter", "no_wind_rose", "no_attachment", "no_nmu_measures"}
    assert {"no_nmu_measures", "no_text"} <= kinds(nmu_readiness)
    assert "no_hours" not in kinds(nmu_readiness)
    unit = site.sources.get().equipment.get()
    unit.hours_year = 4000
    writes.save(ecologist, unit)
    assert "no_hours" not in kinds(inventory_readiness)


def test_the_command_prints_the_document_and_the_copy_that_it_is_asked_for(tmp_path):
    snapshot = boiler_house(sources=[stack("0001", entered(1, "Котёл", 12, 4))])
    archive, output = tmp_path / "site.json", tmp_path / "plan.docx"
    archive.write_text(json.dumps({"format": "predel-site", "version": 1, "snapshot": snapshot}))
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    command.run(parser.parse_args([str(archive), "--document", "nmu", "--working", "-o", str(output)]))
    assert all(words in docx_text(output.read_bytes()) for words in (PLAN, "Рабочий экземпляр"))
    with pytest.raises(InputError, match="нет документа «nmy»"):
        command.run(parser.parse_args([str(archive), "--document", "nmy", "-o", str(output)]))
