"""What is entered once for the enterprise and picked by name: a gas, a liquid, and the other kinds."""

from typing import Any, NamedTuple

from apps.common.errors import InputError
from apps.methods.core import Inputs, Term, check_total, code, number, rows
from apps.methods.core.inputs import Warn
from apps.methods.own.definition import OwnMethod
from apps.methods.shared.conditions import volume_basis
from apps.methods.turbines.own_type import TurbineType
from apps.methods.vehicles.classes import VehicleClass

_ATOMIC_MASS = {"c": 12.011, "h": 1.008, "s": 32.06, "o": 15.999, "n": 14.007}


class Component(NamedTuple):
    formula: str
    code: str = ""  # the substance it is reported as when it escapes unburnt
    c: int = 0
    h: int = 0
    s: int = 0
    o: int = 0
    n: int = 0
    inert_mass: float = 0

    @property
    def molar_mass(self) -> float:
        return round(self.inert_mass + sum(getattr(self, atom) * m for atom, m in _ATOMIC_MASS.items()), 3)


COMPONENTS = {
    "methane": Component("CH4", "0410", c=1, h=4),
    "ethane": Component("C2H6", "0415", c=2, h=6),
    "propane": Component("C3H8", "0415", c=3, h=8),
    "butanes": Component("C4H10", "0415", c=4, h=10),
    "pentanes": Component("C5H12", "0415", c=5, h=12),
    "hexanes": Component("C6H14", "0416", c=6, h=14),
    "heptanes": Component("C7H16", "0416", c=7, h=16),
    "hydrogen_sulphide": Component("H2S", "0333", h=2, s=1),
    "mercaptans": Component("RSH", "1716", c=2, h=6, s=1),  # counted as ethanethiol
    "carbon_dioxide": Component("CO2", c=1, o=2),
    "nitrogen": Component("N2", n=2),
    "oxygen": Component("O2", o=2),
    "hydrogen": Component("H2", h=2),
    "carbon_monoxide": Component("CO", "0337", c=1, o=1),
    "helium": Component("He", inert_mass=4.003),
}


def _percent(label: str, key: str) -> Any:
    return number(label, f"x_{{{COMPONENTS[key].formula}}}", "% об.", ge=0, le=100, default=0)


class GasAnalysis(Inputs):
    material_kind = "gas"

    methane_percent: Term = _percent("Метан", "methane")
    ethane_percent: Term = _percent("Этан", "ethane")
    propane_percent: Term = _percent("Пропан", "propane")
    butanes_percent: Term = _percent("Бутаны", "butanes")
    pentanes_percent: Term = _percent("Пентаны", "pentanes")
    hexanes_percent: Term = _percent("Гексаны", "hexanes")
    heptanes_percent: Term = _percent("Гептаны и выше", "heptanes")
    hydrogen_sulphide_percent: Term = _percent("Сероводород", "hydrogen_sulphide")
    mercaptans_percent: Term = _percent("Меркаптаны (по этантиолу)", "mercaptans")
    carbon_dioxide_percent: Term = _percent("Диоксид углерода", "carbon_dioxide")
    nitrogen_percent: Term = _percent("Азот", "nitrogen")
    oxygen_percent: Term = _percent("Кислород", "oxygen")
    hydrogen_percent: Term = _percent("Водород", "hydrogen")
    carbon_monoxide_percent: Term = _percent("Оксид углерода", "carbon_monoxide")
    helium_percent: Term = _percent("Гелий", "helium")
    density_kg_m3: Term | None = number(
        "Плотность по паспорту газа",
        "ρ",
        "кг/м³",
        ge=0.08,
        le=5,
        optional=True,
        help="Если не задана, считается по составу.",
    )
    heat_mj_m3: Term | None = number(
        "Низшая теплота сгорания по паспорту газа", "Q_{н}", "МДж/м³", ge=1, le=200, optional=True
    )
    volume_at_c: str | None = volume_basis("Плотность и теплота даны при", optional=True)

    def components(self) -> list[tuple[Component, Term]]:
        """Those present, with their per cent by volume."""
        shares = ((part, getattr(self, f"{key}_percent")) for key, part in COMPONENTS.items())
        return [(part, share) for part, share in shares if share.value > 0]

    def review(self, warn: Warn) -> None:
        check_total((share for _, share in self.components()), warn)
        if self.volume_at_c is None and (self.density_kg_m3 is not None or self.heat_mj_m3 is not None):
            raise InputError("укажите, при какой температуре даны плотность и теплота", "volume_at_c")


class MassShare(Inputs):
    code: str = code()
    mass_percent: Term = number("Массовая доля", "c", "%", gt=0, le=100)


class Liquid(Inputs):
    """Every property is optional here; a method that needs an absent one refuses and names it."""

    material_kind = "liquid"

    density_t_m3: Term | None = number("Плотность жидкости", "ρ_{ж}", "т/м³", ge=0.4, le=2, optional=True)
    vapour_pressure_38_mm_hg: Term | None = number(
        "Давление насыщенных паров при 38 °C (абсолютное)",
        "P_{38}",
        "мм рт. ст.",
        gt=0,
        le=2000,
        optional=True,
    )
    boiling_start_c: Term | None = number(
        "Температура начала кипения", "t_{нк}", "°C", ge=0, le=500, optional=True
    )
    vapour_molar_mass: Term | None = number(
        "Молярная масса паров", "m", "г/моль", ge=16, le=500, optional=True
    )
    vapour: list[MassShare] = rows("Состав паров", optional=True, help="Массовые доли, в сумме 100 %.")

    def review(self, warn: Warn) -> None:
        if self.vapour:
            check_total((row.mass_percent for row in self.vapour), warn, "vapour")


MATERIALS: dict[str, type[Inputs]] = {
    model.material_kind: model for model in (GasAnalysis, Liquid, VehicleClass, TurbineType, OwnMethod)
}
COMPOSITIONS = ("gas", "liquid")
MATERIAL_KINDS = {
    "gas": "газ",
    "liquid": "жидкость",
    "vehicle": "класс машин",
    "turbine": "тип газотурбинного агрегата",
    "method": "своя методика",
}
