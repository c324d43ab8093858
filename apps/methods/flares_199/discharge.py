"""How much gas burns (section 5), and whether it smokes (6.4)."""

from typing import NamedTuple

from apps.methods.core import Sheet, Term
from apps.methods.flares_199.gas import Gas, sound_speed
from apps.methods.flares_199.inputs import Flare
from apps.methods.shared.conditions import rebased

SMOKELESS_SHARE = 0.2
_ASSUMED = {"constant": (0.2, "(5.1.2)"), "periodic": (0.5, "(5.1.3)")}


class Discharge(NamedTuple):
    flow: Term  # m³/s at 0 °C, as the densities of the method are
    kg_h: Term
    tonnes: Term
    smokeless: bool
    # The mean flow, where it smokes although the highest does not.
    sooty_mean_kg_h: Term | None


def discharge(s: Sheet, given: Flare, gas: Gas) -> Discharge:
    s.section("Производительность и режим горения")
    sound = sound_speed(s, gas, given.gas_temperature_c)
    flow, speed = _flow_and_speed(s, given, sound)
    if speed > sound:
        s.warn(f"Скорость истечения {speed} м/с выше скорости звука: проверьте расход и диаметр сопла.")
    least = s.step(
        "U_{бс}", SMOKELESS_SHARE * sound, "м/с", "Наименьшая скорость бессажевого горения", "(6.1)"
    )
    smokeless = _is_smokeless(s, given, speed, least)

    density = _density(s, given, gas)
    kg_h = s.step("W_{g}", 3600 * density * flow, "кг/ч", "Массовый расход газа", "(5.2)")
    title = "Масса сожжённого газа"
    if given.gas_thousand_m3_year is None:
        tonnes = s.step("G_{г}", 0.001 * kg_h * given.hours_year, "т", title, "(7.2)")
        return Discharge(flow, kg_h, tonnes, smokeless, None)

    _check_volume(s, given, given.gas_thousand_m3_year)
    volume = rebased(s, given.gas_thousand_m3_year, "тыс. м³", given.volume_at_c, "0")
    tonnes = s.step("G_{г}", volume * density, "т", title, "(7.2)")
    sooty_mean = None
    if smokeless and given.burning == "test" and tonnes > 0:
        mean = s.step("W_{g.ср}", 1000 * tonnes / given.hours_year, "кг/ч", "Средний расход газа", "(7.2)")
        mean_speed = s.step("U_{ср}", speed * mean / kg_h, "м/с", "Средняя скорость истечения", "(6.1)")
        if mean_speed < least:
            sooty_mean = mean
            s.warn(
                f"При среднем расходе скорость истечения {mean_speed} м/с меньше {least} м/с (6.1): валовый "
                "выброс рассчитан для горения с сажей, максимальный взят по худшему из двух режимов."
            )
    return Discharge(flow, kg_h, tonnes, smokeless, sooty_mean)


def _flow_and_speed(s: Sheet, given: Flare, sound: Term) -> tuple[Term, Term]:
    title, nozzle = "Скорость истечения газа", given.nozzle_diameter_m
    if given.flow_from == "flow":
        flow = rebased(s, given.flow_m3_s, "м³/с", given.volume_at_c, "0")
        return flow, s.step("U", flow / (0.785 * nozzle**2), "м/с", title, "(5.1.1)")
    speed = given.speed_m_s
    if given.flow_from in _ASSUMED:
        share, clause = _ASSUMED[given.flow_from]
        speed = s.step("U", share * sound, "м/с", title, clause)
    return s.step("W_{v}", 0.785 * speed * nozzle**2, "м³/с", "Объёмный расход газа", "(5.1.1)"), speed


def _is_smokeless(s: Sheet, given: Flare, speed: Term, least: Term) -> bool:
    if given.burning == "sooty":
        return False
    if speed >= least:
        if given.flow_from == "constant":
            s.warn(
                "Скорость истечения не измерена и принята по (5.1.2), поэтому условие бессажевого горения "
                "(6.1) выполняется само собой. При меньшем расходе факел коптит."
            )
        return True
    failed = f"Условие (6.1) не выполнено: скорость истечения {speed} м/с меньше {least} м/с."
    if given.burning == "smokeless":
        s.warn(f"{failed} Горение принято бессажевым по указанию пользователя.")
        return True
    s.warn(
        f"{failed} Горение идёт с выделением сажи. Длина факела по прил. Ж не зависит от расхода "
        "и при малой скорости может быть завышена."
    )
    return False


def _density(s: Sheet, given: Flare, gas: Gas) -> Term:
    measured, basis = given.gas.density_kg_m3, given.gas.volume_at_c
    if measured is None or basis is None:
        return gas.density
    density = rebased(s, measured, "кг/м³", basis, "0", per_volume=True)
    if abs(density.value / gas.density.value - 1) > 0.05:
        s.warn(
            f"Плотность по паспорту ({density} кг/м³ при 0 °C) расходится с плотностью по составу "
            f"({gas.density} кг/м³) больше чем на 5 %. Массовый расход рассчитан по паспорту (п. 5.2)."
        )
    return density


def _check_volume(s: Sheet, given: Flare, volume: Term) -> None:
    most = given.flow_m3_s * 3.6 * given.hours_year
    cause = f"сожжено {volume} тыс. м³, а наибольший расход за время горения даёт {most} тыс. м³"
    if volume > 1.5 * most:
        s.refuse(cause, volume)
    if volume > 1.02 * most:
        s.warn(f"Проверьте расход и время горения: {cause}.")
