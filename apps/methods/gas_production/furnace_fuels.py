"""What a tube furnace burnt, for its greenhouse gases."""

from apps.methods.core.greenhouse import BurntGas, BurntMass, FinishedSheet, GasBasis, NoGasBasis

ANY_LIQUID = "Вид жидкого топлива печи не задаётся; оно принято за мазут."


def fuels_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    fuel = sheet.choice("fuel")
    fuels: list[GasBasis] = []
    if fuel != "liquid":
        fuels.append(_gas_burnt(sheet))
    if fuel != "gas":
        tonnes, heat = sheet.number("liquid_t_year"), sheet.number("liquid_heat_mj_kg")
        fuels.append(BurntMass(tonnes, "fuel_oil", heat, ANY_LIQUID))
    return fuels


def _gas_burnt(sheet: FinishedSheet) -> GasBasis:
    volume, at_c = sheet.number("gas_thousand_m3_year"), sheet.choice("volume_at_c")
    if analysis := sheet.analysis():
        return BurntGas(volume, at_c, analysis)
    kind = sheet.choice("gas_kind")
    if kind == "natural":
        return BurntGas(volume, at_c, {})
    if kind == "oil_field":
        return BurntGas(volume, at_c, {}, kind="associated_gas")
    raise NoGasBasis("для такого газа в таблице топлив нет коэффициента: задайте его компонентный состав")
