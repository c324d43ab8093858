"""Two enterprises, each with a row of every kind, for the tests that walk every route."""

from typing import NamedTuple

from apps.accounts.models import Enterprise, Role, User
from apps.inventory.models import Site
from tests.conftest import member
from tests.full_site import fill_site
from tests.sharing import stored_once

SECRET = "Тайна"
# Short enough for most fields to hold it whole; the shortest hold its formula and its tag.
HOSTILE = """=1+"'><q7 q8={{7*7}}>{%x%}&lt;_{a}"""


class FullSite(NamedTuple):
    enterprise: Enterprise
    administrator: User
    site: Site


class FullSites(NamedTuple):
    secret: FullSite  # every free text of it is SECRET
    hostile: FullSite  # every free text of it is HOSTILE, as are the names of its enterprise and its author


def load_full_sites():
    ids = stored_once("full-sites", fill_both)
    sites = [(Site.objects.get(pk=site), User.objects.get(pk=user)) for site, user in ids]
    return FullSites(*(FullSite(site.enterprise, user, site) for site, user in sites))


def fill_both():
    plain = Enterprise.objects.create(name="ООО «Проба»")
    administrator = member("administrator", plain, Role.ADMINISTRATOR)
    names = dict.fromkeys(["name", "address", "head_position", "head_name"], HOSTILE)
    hostile = Enterprise.objects.create(**names)
    author = member("author", hostile, Role.ADMINISTRATOR)
    author.first_name = author.last_name = HOSTILE
    author.save()
    return [
        (fill_site(administrator, plain, SECRET).pk, administrator.pk),
        (fill_site(author, hostile, HOSTILE).pk, author.pk),
    ]
