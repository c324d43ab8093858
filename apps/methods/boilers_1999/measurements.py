"""A concentration measured in the flue gas replaces the calculation for its substance."""

from apps.common.errors import InputError
from apps.methods.boilers_1999.coefficients import MEASURED, look_up
from apps.methods.boilers_1999.fuel import STANDARD_ALPHA, Fuel, by_concentration
from apps.methods.core import Inputs, Sheet, Term, choice, number
from apps.methods.core.inputs import Warn

SUBSTANCES = {"nox": "оксиды азота в пересчёте на NO2", "co": "оксид углерода", "so2": "диоксид серы"}
_INDEX = {"nox": "NOx", "co": "CO", "so2": "SO2"}


class Measurement(Inputs):
    substance: str = choice("Вещество", SUBSTANCES)
    unit: str = choice("Единица", {"mg_m3": "мг/нм³ сухого газа", "ppm": "ppm"})
    highest: Term = number("При наибольшей нагрузке", "c_{изм}", ge=0, le=50_000, quarter="state")
    mean: Term | None = number(
        "При средней нагрузке",
        "c_{изм.ср}",
        ge=0,
        le=50_000,
        optional=True,
        quarter="state",
        help="Для валового выброса. Если не задана, берётся концентрация при наибольшей нагрузке.",
    )
    oxygen_percent: Term = number(
        "Кислород в месте отбора пробы",
        "O_{2}",
        "% об.",
        ge=0,
        le=18,
        quarter="state",
        help="Если в протоколе концентрация уже приведена к α = 1,4, введите 6.",
    )
    mean_oxygen_percent: Term | None = number(
        "Кислород при средней нагрузке", "O_{2.ср}", "% об.", ge=0, le=18, optional=True, quarter="state"
    )

    def review(self, warn: Warn) -> None:
        if self.mean is None and self.mean_oxygen_percent is not None:
            raise InputError("задан кислород при средней нагрузке, но нет концентрации", "mean")


def measured_amounts(given: Measurement, s: Sheet, fuel: Fuel, dry: Term) -> tuple[Term, Term]:
    """g/s and tonnes."""
    index = _INDEX[given.substance]
    per_ppm = None
    if given.unit == "ppm":
        per_ppm = look_up(s, "ppm", given.substance, f"ρ_{{{index}}}", "Масса 1 ppm", MEASURED, "мг/нм³")

    def reduced(found: Term, oxygen: Term, suffix: str, load: str) -> Term:
        title = f"Избыток воздуха в пробе при {load} нагрузке"
        alpha = s.step(f"α_{{{index}{suffix}}}", 21 / (21 - oxygen), "", title, MEASURED)
        expression = (found if per_ppm is None else found * per_ppm) * alpha / STANDARD_ALPHA
        title = f"Концентрация при α = 1,4 и {load} нагрузке"
        return s.step(f"c_{{{index}{suffix}}}", expression, "мг/нм³", title, MEASURED)

    highest = mean = reduced(given.highest, given.oxygen_percent, "", "наибольшей")
    if given.mean is not None:
        oxygen = given.oxygen_percent if given.mean_oxygen_percent is None else given.mean_oxygen_percent
        mean = reduced(given.mean, oxygen, ".ср", "средней")
    return by_concentration(fuel, dry, highest, mean)
