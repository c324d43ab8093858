"""One enterprise with a row of every kind, filled and issued once for all the tests that walk every route."""

from typing import NamedTuple

from apps.accounts.models import Enterprise, Role, User
from apps.inventory.models import Site
from tests.conftest import member
from tests.full_site import fill_site
from tests.sharing import stored_once

SECRET = "Тайна"
# Short enough for most fields to hold it whole; the shortest hold its formula, its secret and its tag.
HOSTILE = "=1+" + SECRET + """"'><q7 q8={{7*7}}>{%x%}&lt;_{a}"""


class IssuedSite(NamedTuple):
    """Every free text of it is HOSTILE, as are the names of its enterprise and of its author."""

    enterprise: Enterprise
    administrator: User
    site: Site


def load_issued_site():
    site, user = stored_once("issued-site", fill)
    site = Site.objects.get(pk=site)
    return IssuedSite(site.enterprise, User.objects.get(pk=user), site)


def fill():
    names = dict.fromkeys(["name", "address", "head_position", "head_name"], HOSTILE)
    enterprise = Enterprise.objects.create(**names)
    author = member("administrator", enterprise, Role.ADMINISTRATOR)
    author.first_name = author.last_name = HOSTILE
    author.save()
    return fill_site(author, enterprise, HOSTILE).pk, author.pk
