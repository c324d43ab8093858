from django.db import models

from apps.accounts.models import Owned
from apps.inventory.models import Site


class Upload(Owned):
    """A table, kept while its user corrects the reading, and afterwards as the source of the values."""

    owner_field = "site"
    disposable = True
    unlogged_fields = ("data", "choices", "header")

    site = models.ForeignKey(Site, models.CASCADE, related_name="uploads")
    name = models.CharField("Файл", max_length=200)
    origin = models.CharField("Откуда взяты значения", max_length=300, blank=True)
    data = models.BinaryField()
    choices = models.JSONField(default=dict, blank=True, editable=False)
    # The digest of the table's header, by which the next such file finds these choices.
    header = models.CharField(max_length=64, blank=True, editable=False, db_index=True)
    columns_from = models.CharField("Столбцы как в файле", max_length=200, blank=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    outcome = models.CharField("Итог", max_length=300, blank=True)  # empty until it is imported

    class Meta:
        ordering = ["-pk"]
        verbose_name = "загруженная таблица"
        verbose_name_plural = "загруженные таблицы"

    def __str__(self) -> str:
        return self.name
