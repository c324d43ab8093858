from django.db import models

from apps.accounts.fields import YEAR, Within, number, unique
from apps.accounts.models import Owned
from apps.inventory.models import Site


class WarmingPotential(Owned):
    """Replaces the built-in potential of methane from a year on, so that earlier reports stay as filed."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="warming_potentials")
    first_year = models.IntegerField("С отчётного года", validators=[YEAR])
    methane = number("Потенциал метана, т CO₂-экв. на 1 т", Within(1, 200))
    basis = models.CharField("Основание", max_length=300, help_text="Документ, из которого взято значение.")

    class Meta:
        ordering = ["first_year"]
        verbose_name = "потенциал глобального потепления"
        verbose_name_plural = "потенциалы глобального потепления"
        constraints = [
            unique("site", "first_year", name="one_potential", message="значение с этого года уже задано")
        ]

    def __str__(self) -> str:
        return f"Потенциал метана с {self.first_year} года"
