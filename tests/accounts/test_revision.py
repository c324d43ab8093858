"""A site's revision moves with its own rows and its enterprise's, and with nothing else."""

from django.db.models import Q

from apps.accounts import log, writes
from apps.accounts.models import Change
from apps.inventory.models import Site


def test_a_revision_follows_the_site_and_its_enterprise(site, source, enterprise, administrator, neighbour):
    before = log.revision(site)
    assert before == (2, Change.objects.first().pk)

    # This id starts with the same digits as the site's own.
    other = Site(pk=site.pk * 10, enterprise=enterprise, name="Другая")
    foreign = neighbour.memberships.get().enterprise
    for row in (other, foreign):
        log.entry(administrator, row, Change.Action.CHANGED, None).save()
    assert log.revision(site) == before

    enterprise.address = "Оренбург"
    writes.save(administrator, enterprise)
    assert log.revision(site) == (3, Change.objects.first().pk)

    log.entry(administrator, administrator.memberships.get(), Change.Action.CHANGED, None).save()
    assert log.revision(site).entries == 4
    assert log.revision(site, feeding_runs=True).entries == 3
    assert log.revision(site, ignoring=Q(model="inventory.source")).entries == 3
