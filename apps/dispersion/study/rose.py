"""The annual wind rose by eight rhumbs."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from apps.common.numbers import significant
from apps.common.validation import Number, Record

RHUMBS = ("С", "СВ", "В", "ЮВ", "Ю", "ЮЗ", "З", "СЗ")
Percent = Annotated[Number, Field(ge=0, le=100)]


class WindRose(Record):
    """How often the wind blows FROM each rhumb, clockwise from north."""

    percent: list[Percent] = Field(min_length=8, max_length=8)
    calm_percent: Percent = 0

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        # Climate letters give the calm either within the 100 % or on top of it, in whole per cent.
        total = sum(self.percent)
        if total == 0 or min(abs(total - 100), abs(total + self.calm_percent - 100)) > 4:
            raise ValueError(f"повторяемости румбов дают в сумме {significant(total)} %, а нужно 100 %")
        return self

    def elongation(self, wind_from_deg: ArrayLike) -> NDArray[np.float64]:
        """P/P0 for winds from these azimuths: linear between rhumbs, the calm shared among them."""
        ratios = np.array(self.percent) / np.mean(self.percent)
        return np.asarray(
            np.interp(np.asarray(wind_from_deg, float), np.arange(8) * 45.0, ratios, period=360)
        )
