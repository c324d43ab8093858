"""From a volume of released gas to emissions: its substances, and the averaging of a short release."""

from typing import Any, NamedTuple

from apps.methods.core import PI, Inputs, Sheet, Term, largest, material, number
from apps.methods.core.greenhouse import FinishedSheet, GasBasis, VentedGas
from apps.methods.core.inputs import Warn
from apps.methods.gas_distribution import composition
from apps.methods.gas_distribution.composition import ANALYSIS, METHANE, ODORANT, PASSPORT
from apps.methods.shared import gas as analysis
from apps.methods.shared.conditions import AVERAGING_S, rebased, volume_basis
from apps.methods.shared.materials import GasAnalysis, MassShare

SOUND_M_S = 450  # in natural gas


class ReleasedGas(Inputs):
    gas_from: str = composition.gas_from()
    gas: GasAnalysis = material("Состав газа", when=ANALYSIS)
    density_kg_m3: Term = number("Плотность газа", "ρ", "кг/м³", ge=0.5, le=3, when=PASSPORT, quarter="state")
    density_at_c: str = volume_basis("Плотность дана при", when=PASSPORT)
    methane_mass_percent: Term = composition.methane_share()
    others: list[MassShare] = composition.other_shares()
    odorant_g_m3: Term = number(
        "Содержание одоранта (СПМ) в газе при 20 °C",
        "m",
        "г/м³",
        ge=0,
        le=1,
        default=0,
        help="Меркаптаны по паспорту газа или по норме одоризации. Для газа без одоранта оставьте 0.",
    )

    def review(self, warn: Warn) -> None:
        if self.gas_from == "passport":
            composition.check_shares(self.methane_mass_percent, self.others, warn)
        else:
            composition.check_odorant(self.gas, self.odorant_g_m3, "odorant_g_m3")


class SplitGas(NamedTuple):
    density: Term  # kg/m³ at 20 °C
    percents: list[tuple[str, Term]]  # by mass
    odorant_g_m3: Term

    def amounts(self, flow_m3_s: Term, volume_m3: Term) -> dict[str, tuple[Term, Term]]:
        """The g/s and the tonnes of each substance, from a flow and a volume of gas at 20 °C."""
        g_s, tonnes = flow_m3_s * self.density * 1000, volume_m3 * self.density * 1e-3
        found = {code: (g_s * percent / 100, tonnes * percent / 100) for code, percent in self.percents}
        if self.odorant_g_m3 > 0:
            found[ODORANT] = flow_m3_s * self.odorant_g_m3, volume_m3 * self.odorant_g_m3 * 1e-6
        return found


def split_gas(s: Sheet, given: ReleasedGas) -> SplitGas:
    if given.gas_from == "passport":
        density = rebased(s, given.density_kg_m3, "кг/м³", given.density_at_c, "20", per_volume=True)
        percents = [(METHANE, given.methane_mass_percent), *analysis.listed_percents(given.others)]
    else:
        mu = analysis.molar_mass(s, given.gas)
        density = analysis.density(s, given.gas, "20", mu)
        percents = list(analysis.mass_percents(s, given.gas, mu).items())
    return SplitGas(density, percents, given.odorant_g_m3)


def averaging_time(
    s: Sheet, duration_s: Term, clause: str, period_s: int = AVERAGING_S, note: str = ""
) -> Term:
    """A short release is spread over the averaging period, and a longer one over its own duration."""
    title = "Время, к которому отнесён выброс"
    return s.step("τ_{оср}", largest(duration_s, period_s), "с", title, clause, note=note)


def vent_diameter() -> Any:
    return number("Диаметр свечи", "d", "м", ge=0.003, le=2, optional=True, help="Для скорости выхода газа.")


def check_exit_speed(s: Sheet, flow_m3_s: Term, diameter_m: Term, clause: str) -> None:
    area = s.step("f", PI * diameter_m**2 / 4, "м²", "Площадь сечения свечи", clause)
    speed = s.step("w", flow_m3_s / area, "м/с", "Скорость выхода газа", clause)
    if speed > SOUND_M_S:
        s.warn(
            f"Скорость выхода {speed} м/с выше скорости звука в газе: "
            "проверьте продолжительность сброса и диаметр свечи."
        )


def gas_vented(sheet: FinishedSheet) -> list[GasBasis]:
    """The basis of greenhouse gases, for a method whose step V_{год} is the period's m³ at 20 °C."""
    volume = sheet.step("V_{год}") / 1000
    if analysis := sheet.analysis():
        return [VentedGas(volume, "20", analysis)]
    methane = sheet.number("density_kg_m3") * sheet.number("methane_mass_percent") / 100
    return [VentedGas(volume, "20", {}, methane, sheet.choice("density_at_c"))]
