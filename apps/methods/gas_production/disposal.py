"""Where released gas goes: to a flare, formulas 21 and 22, or unburnt through a vent."""

from typing import NamedTuple

from apps.methods.core import PI, Inputs, Sheet, Term, choice, const, flag, material, number
from apps.methods.core.greenhouse import FinishedSheet, FlaredGas, GasBasis, VentedGas
from apps.methods.gas_production.guide import GUIDE, UNITS, emit_gas, formula, hydrogen_sulphide
from apps.methods.shared.conditions import AVERAGING_S, ZERO_C
from apps.methods.shared.gas import density, flue_gas, molar_mass
from apps.methods.shared.materials import GasAnalysis

FLARES = {
    "smokeless_flare": "факел с бессажевым сжиганием",
    "plain_flare": "факел или амбар без устройства бездымного сжигания",
}
# Grams per gram of gas, from 3.4.2.
_FACTORS = {
    "smokeless_flare": {"CO": 0.02, "CH": 0.0005, "NOx": 0.003},
    "plain_flare": {"CO": 0.25, "CH": 0.03, "NOx": 0.002, "C": 0.03},
}
_NAMES = {"CO": "оксид углерода", "CH": "углеводороды", "NOx": "оксиды азота", "C": "сажа"}
_FLAME = {"flame_known": True}


class Disposal(Inputs):
    gas: GasAnalysis = material("Состав газа", group="Газ и способ сброса")
    disposal: str = choice("Куда направляется газ", FLARES | {"vent": "свеча, без сжигания"})
    with_condensate: bool = flag(
        "Газ содержит конденсат", when={"disposal": "plain_flare"}, help="Тогда образуется сажа."
    )
    flame_known: bool = flag(
        "Задать параметры пламени для расчёта рассеивания",
        when={"disposal": tuple(FLARES)},
        help="Пламя заменит трубу факела как источник. Формулы (59)–(64) руководства утрачены: возьмите "
        "значения из проекта. Без них параметры выброса задаются в карточке источника.",
    )
    flame_height_m: Term = number(
        "Высота вершины пламени над землёй", "H_{ф}", "м", gt=0, le=400, when=_FLAME, mark="user"
    )
    flame_diameter_m: Term = number("Диаметр пламени", "D_{ф}", "м", ge=0.01, le=50, when=_FLAME, mark="user")
    flame_temperature_c: Term = number(
        "Температура продуктов сгорания", "t_{ф}", "°C", ge=300, le=2300, when=_FLAME, mark="user"
    )


class Gas(NamedTuple):
    mu: Term
    density: Term
    basis: str  # °C, of the density and of every volume that goes with it


def describe_gas(s: Sheet, gas: GasAnalysis, basis: str) -> Gas:
    s.section("Свойства газа")
    mu = molar_mass(s, gas)
    return Gas(mu, density(s, gas, basis, mu), basis)


def dispose(
    s: Sheet, given: Disposal, gas: Gas, flow_m3_s: Term, volume_m3: Term, burst_s: Term | None = None
) -> None:
    """Emits from the flow during a release and the period's volume.

    A release that lasts `burst_s`, under 20 minutes, has its mass averaged; its flame keeps the real flow.
    """
    averaged = flow_m3_s
    if burst_s is not None and burst_s < AVERAGING_S:
        title, clause = "Расход, осреднённый за 20 минут", f"{GUIDE}, п. 4.1.6"
        averaged = s.step("V_{20}", flow_m3_s * burst_s / AVERAGING_S, "м³/с", title, clause)
    rate = s.step("B", averaged * gas.density * 1000, "г/с", "Массовый расход газа", formula(1))
    mass = s.step("B_{год}", volume_m3 * gas.density * 1e-3, "т", "Масса газа за период", UNITS)
    s.section("Выбросы")
    if given.disposal == "vent":
        emit_gas(s, given.gas, gas.mu, rate, mass)
        return
    if not any(part.h or part.formula == "CO" for part, _ in given.gas.components()):
        s.refuse("газ такого состава не горит: в нём нет горючих компонентов", "gas")
    _burn(s, given, gas, rate, mass)
    if given.flame_known:
        _flame(s, given, gas, flow_m3_s)


def _burn(s: Sheet, given: Disposal, gas: Gas, rate: Term, mass: Term) -> None:
    def factor(key: str) -> Term:
        title, value = f"Удельный выброс: {_NAMES[key]}", _FACTORS[given.disposal][key]
        return s.lookup(f"K_{{{key}}}", value, "г/г", title, f"{GUIDE}, п. 3.4.2", FLARES[given.disposal])

    def emit(key: str, code: str, note: str = "") -> None:
        k = factor(key)
        s.emit(code, k * rate, k * mass, formula(21), note=note)

    emit("CO", "0337")
    emit("CH", "0410", "Руководство даёт сумму углеводородов; она отнесена к метану.")
    if given.with_condensate:
        emit("C", "0328")
    k = factor("NOx")
    s.emit_nox(
        s.step("M_{NOx}", k * rate, "г/с", "Оксиды азота, максимальный выброс", formula(21)),
        s.step("G_{NOx}", k * mass, "т", "Оксиды азота, валовый выброс", formula(21)),
    )
    if (sulphide := hydrogen_sulphide(s, given.gas, gas.mu)) is not None:
        note = "Напечатано 4,88; принято 1,88 = 64/34, как в формулах (23) и (30)."
        g_s, tonnes = (1.88 * sulphide * amount * 0.01 for amount in (rate, mass))
        s.emit("0330", g_s, tonnes, formula(22), note=note, mark="corrected")
        s.warn(f"По {GUIDE}, п. 3.4.2, вся сера сгорает до SO2: несгоревшие сернистые соединения не учтены.")


def _flame(s: Sheet, given: Disposal, gas: Gas, flow_m3_s: Term) -> None:
    s.section("Источник выброса")
    alpha = s.step("α", 1, "", "Коэффициент избытка воздуха", "принят для открытого пламени")
    wet = flue_gas(s, given.gas, alpha).wet
    hot = flow_m3_s * wet * (ZERO_C + given.flame_temperature_c) / const(ZERO_C + int(gas.basis))
    flow = s.step("V_{1}", hot, "м³/с", "Расход продуктов сгорания", formula(18))
    speed = s.step(
        "w_{0}", 4 * flow / (PI * given.flame_diameter_m**2), "м/с", "Скорость", "расход, делённый на площадь"
    )
    s.set_outlet(
        equivalent=True,
        flow_m3_s=flow,
        temperature_c=given.flame_temperature_c,
        height_m=given.flame_height_m,
        diameter_m=given.flame_diameter_m,
        speed_m_s=speed,
    )


def gas_disposed(sheet: FinishedSheet) -> list[GasBasis]:
    """The basis of greenhouse gases. A method that asks for no reference temperature computes at 20 °C."""
    at_c = sheet.choice("volume_at_c") if sheet.has("volume_at_c") else "20"
    volume, disposal = sheet.step("V_{Σ}") / 1000, sheet.choice("disposal")
    if disposal == "vent":
        return [VentedGas(volume, at_c, sheet.analysis())]
    # The guide's factors for a plain flare are those of sooty burning, with condensate or without.
    return [FlaredGas(volume, at_c, sheet.analysis(), sooty=disposal == "plain_flare")]
