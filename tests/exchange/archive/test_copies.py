"""An archive with an issued version, uploaded by mistake."""

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.accounts.models import Change
from apps.common.errors import InputError
from apps.exchange.archive.reading import checked, parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.inventory.models import Site
from apps.review.changes import changed_since
from apps.review.models import Outcome
from apps.review.services import issued_file, record_outcome
from tests.review.helpers import issue_unprinted
from tests.runs.helpers import run_site

RETURNED = {"kind": "returned", "decided_on": "2026-05-05", "remarks": "Нет справки"}


def archive_of(site):
    return checked(parse_archive(export_site(site).data))


@pytest.mark.slow
def test_a_twin_of_a_whole_site_is_announced_unchanged_and_removable(issued_site, client_of):
    enterprise, administrator, site = issued_site
    archive = archive_of(site)
    loaded = import_site(administrator, enterprise, archive)
    assert any("такой объект уже есть" in warning for warning in loaded.warnings)
    assert changed_since(loaded.site.issues.first()) == changed_since(site.issues.first())
    assert archive_of(loaded.site).calendar == archive.calendar and archive.calendar.marks
    client, url = client_of(administrator), reverse("site-delete", args=[loaded.site.pk])
    assert "Восстановить удалённое будет нельзя" in client.get(url).text
    client.post(url)
    assert list(enterprise.sites.filter(variant_of=None)) == [site]
    assert Change.objects.first().action == "deleted"
    assert issued_file(site.issues.first(), "pdf").startswith(b"%PDF")
    with pytest.raises(InputError):
        writes.delete(administrator, site)


def test_only_an_administrator_removes_a_copy_and_only_before_any_work(
    site, boiler, ecologist, administrator, neighbour
):
    record_outcome(ecologist, Outcome(issue=issue_unprinted(ecologist, site), **RETURNED))
    archive = archive_of(site)
    looked_at, edited = (import_site(ecologist, site.enterprise, archive).site for _ in range(2))
    assert changed_since(edited.issues.get()) == []
    run_site(ecologist, looked_at)
    with pytest.raises(InputError, match="только администратор"):
        writes.delete(ecologist, looked_at)
    with pytest.raises(InputError, match="нельзя изменить или удалить"):
        writes.delete(administrator, looked_at.issues.get())
    writes.delete(administrator, looked_at)
    source = edited.sources.get()
    source.height_m = 11
    writes.save(ecologist, source)
    with pytest.raises(InputError, match="уже работали"):
        writes.delete(administrator, edited)
    assert set(Site.objects.all()) == {site, edited}

    (warning,) = import_site(neighbour, neighbour.memberships.get().enterprise, archive).warnings
    assert "другим предприятием: ООО «Проба»" in warning
    assert "уже есть" not in warning  # the neighbour may not know of our sites
