from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.dispatch import receiver
from django.urls import reverse

from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.inventory.models.sources import numbers_in_use


class StartingPoint(Owned):
    """The site as it was when a variant was made of it: what tells the variant's edits from the site's."""

    owner_field = "site"

    site = models.OneToOneField(Site, models.CASCADE, related_name="starting_point")  # the variant
    created_at = models.DateTimeField("Создан", editable=False)
    author = models.CharField("Кто создал", max_length=320, editable=False)
    # By a model's label, a list of [the id on the site, the id of its copy, its values then].
    rows = models.JSONField(editable=False, encoder=DjangoJSONEncoder)

    class Meta:
        verbose_name = "начало варианта"
        verbose_name_plural = "начала вариантов"

    def __str__(self) -> str:
        return "Состояние объекта при создании варианта"

    def get_absolute_url(self) -> str:
        return reverse("variant-comparison", args=[self.site_id])

    def check_unlocked(self, deleting: bool) -> None:
        # Restored without its site, a variant would come back as a real one and enter the sums.
        if not deleting and self.site.variant_of_id is None:
            raise InputError("сначала восстановите объект, от которого создан этот вариант")


@receiver(numbers_in_use)
def numbers_of_the_real_site(site: Site, **_: Any) -> set[str]:
    """A source that is added in a variant will come to the site, so its number must be free there too."""
    if site.variant_of is None:
        return set()
    numbers = set(site.variant_of.sources.values_list("number", flat=True))
    for _receiver, known in numbers_in_use.send(Site, site=site.variant_of):
        numbers.update(known or ())
    return numbers
