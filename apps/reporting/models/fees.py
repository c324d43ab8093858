from django.db import models

from apps.accounts.fields import YEAR, Within, code_field, unique
from apps.accounts.models import Enterprise, Owned, Role
from apps.inventory.models import Site, Source
from apps.reference.services import require_known

BANDS = {
    "permanent": "в пределах ПДВ (НДВ) или без норматива",
    "temporary": "в пределах ВСВ (ВРВ)",
    "above": "сверх норматива",
}


class FeeRate(Owned):
    """Replaces the built-in rate of a substance in a year, or sets one that is not built in."""

    owner_field = "enterprise"
    writers = (Role.ADMINISTRATOR,)

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="fee_rates")
    code = code_field()
    year = models.IntegerField("Год", validators=[YEAR])
    rub_per_tonne = models.DecimalField(
        "Ставка, руб./т", max_digits=15, decimal_places=3, validators=[Within(0, 999_999_999_999)]
    )
    act = models.CharField("Основание", max_length=300, help_text="Акт, которым установлена ставка.")

    class Meta:
        ordering = ["code", "year"]
        verbose_name = "ставка платы"
        verbose_name_plural = "ставки платы"
        constraints = [
            unique("enterprise", "code", "year", name="one_fee_rate", message="ставка на этот год уже задана")
        ]

    def __str__(self) -> str:
        return f"Ставка за вещество {self.code} на {self.year} год"

    def clean_in_database(self) -> None:
        require_known(self.enterprise, [self.code], "code")


class FeeCoefficient(Owned):
    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="fee_coefficients")
    name = models.CharField("Название и основание", max_length=300)
    value = models.DecimalField("Значение", max_digits=10, decimal_places=6, validators=[Within(0, 1000)])
    year = models.IntegerField(
        "Год", validators=[YEAR], null=True, blank=True, help_text="Если пусто — любой."
    )
    source = models.ForeignKey(
        Source,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="fee_coefficients",
        verbose_name="Источник",
        help_text="Если не выбран — все.",
    )
    code = code_field(blank=True, help_text="Если пусто — все вещества.")
    band = models.CharField(
        "Часть выброса", max_length=9, choices=BANDS, blank=True, help_text="Если не выбрана — весь выброс."
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = "коэффициент к плате"
        verbose_name_plural = "дополнительные коэффициенты к плате"

    def __str__(self) -> str:
        return self.name

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")
