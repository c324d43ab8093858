"""The one rule that leaves variants out of lists, sums, reporting and the calendar."""

from django.db.models import QuerySet

from apps.accounts.gate import Visitor, visible
from apps.inventory.models import Site


def real_sites(user: Visitor) -> QuerySet[Site]:
    """The sites that the user may see, without their variants. Start from it wherever sites are counted."""
    return visible(user, Site).filter(variant_of=None)
