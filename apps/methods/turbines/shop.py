"""Section 3: the emissions of a reported period, a planned period and the current mode."""

from apps.common.numbers import significant
from apps.methods.core import Sheet, Term, const, largest, method
from apps.methods.core.greenhouse import BurntGas, FinishedSheet, GasBasis
from apps.methods.core.units import KCAL_MJ
from apps.methods.shared.conditions import rebased
from apps.methods.shared.gas import heating_value
from apps.methods.turbines.factors import from_table, nominal_factor
from apps.methods.turbines.inputs import Turbines
from apps.methods.turbines.k_nox import k_nox
from apps.methods.turbines.stack import describe_stack

LONGEST_YEAR_H = 8784
# The document states no range of loads. These catch fuel or hours typed for the wrong number of units.
USUAL_LOAD, POSSIBLE_LOAD = (0.4, 1.2), (0.1, 2)
PER_UNIT = (
    "В тексте — «измеренный часовой расход»; по примеру 4.3 это расход одного агрегата при 8000 ккал/м³."
)
NOT_RELATIVE = "В формуле напечатано φ, как у относительного расхода; по примерам 4.1 и 4.2 это расход (4)."


def _fuel_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    volume, at_c = sheet.number("fuel_million_m3") * 1000, sheet.choice("fuel_at_c")
    if analysis := sheet.analysis():
        return [BurntGas(volume, at_c, analysis)]
    heat_at_c = sheet.choice("heat_at_c") if sheet.has("heat_at_c") else None
    return [BurntGas(volume, at_c, {}, sheet.number("heat_kcal_m3") * KCAL_MJ, heat_at_c)]


@method(
    "turbine",
    title="Газотурбинные газоперекачивающие агрегаты",
    document="РД 51-166-92",
    summary="Оксиды азота и углерода по расходу топливного газа: за отчётный период, по плану или на режиме.",
    keywords="ГПА ГТУ ГТК ГТН ГПУ турбина газотурбинный компрессорная станция цех "
    "КС ДКС выхлоп Центавр Коберра",
    burns_fuel=True,
    greenhouse=_fuel_burnt,
    example={
        "unit_type": "gpa-c-16",
        "calculation": "reported",
        "units_running": 4,
        "unit_hours": 6989,
        "fuel_million_m3": 41.5,
        "fuel_at_c": "20",
        "heat_kcal_m3": 8150,
        "temperature_c": 0,
        "temperature_at": "inlet",
        "k_nox": 0.83,
    },
)
def turbine(given: Turbines, s: Sheet) -> None:
    if _stood_idle(s, given):
        return
    s.section("Режим работы")
    heat = _heat(s, given)
    flow, typed_fuel = _unit_flow(s, given, heat)
    nominal_flow = given.nominal_fuel_m3_h
    if nominal_flow is None:
        nominal_flow = from_table(s, given, "fuel_m3_h", "q^{0}", "м³/ч", "Номинальный расход топлива")
    load = _load(s, flow / nominal_flow, typed_fuel)
    inlet = _inlet_temperature(s, given)

    s.section("Удельные выбросы")
    nominal_nox = nominal_factor(s, given, "nox")
    nox = _actual_factor(s, k_nox(s, given, "k_nox", inlet, load), nominal_nox)
    co = nominal_factor(s, given, "co")

    rate_flow, rate_nox = flow, nox
    if given.peak_fuel_m3_h is not None and given.peak_temperature_c is not None:
        s.section("Наиболее нагруженный режим")
        fuel = rebased(s, given.peak_fuel_m3_h, "м³/ч", given.fuel_at_c, "20")
        rate_flow = s.step("q_{макс}", fuel * heat / 8000, "м³/ч", "Расход топлива одним агрегатом", "(4)")
        peak_load = _load(s, rate_flow / nominal_flow, given.peak_fuel_m3_h, " макс")
        peak_k = k_nox(s, given, "peak_k_nox", given.peak_temperature_c, peak_load, " макс")
        rate_nox = _actual_factor(s, peak_k, nominal_nox, " макс")
        # Not a refusal: a quarter takes its peak from the inventory and may well be busier.
        if rate_flow < flow.value * (1 - 1e-9):
            s.warn(
                "Заданный наибольший расход топлива меньше среднего за период (4), поэтому выброс в г/с "
                "принят не ниже, чем на среднем режиме. Проверьте наибольший расход."
            )
    elif given.unit_hours is not None and s.context.year_share == 1:
        s.warn(
            "Выброс в г/с рассчитан по среднему режиму периода. "
            "Для расчёта рассеивания задайте наиболее нагруженный режим."
        )

    s.section("Выбросы")
    nox_rate = nox_mass = None
    if nox is not None and rate_nox is not None:
        nox_per_hour = _not_below(rate_flow * rate_nox, flow * nox)  # a peak in the cold can give less NOx
        nox_rate = _rate(s, given, "NOx", nox_per_hour, "(12)")
    rate_flow = _not_below(rate_flow, flow)
    co_rate = _rate(s, given, "CO", rate_flow * co, "(13)")
    if nox is not None and nox_rate is not None:
        nox_mass = _mass(s, given, "NOx", flow * nox, nox_rate, "(8)")
    co_mass = _mass(s, given, "CO", flow * co, co_rate, "(11)")
    if nox_rate is not None:
        _split_in_stack(
            s, given, nox_rate if nox_mass is None else nox_mass, "кг/ч" if nox_mass is None else "т"
        )
    s.section("Выбросы в атмосферу")
    if nox_rate is not None:
        s.emit_nox(nox_rate / 3.6, nox_mass)
    s.emit("0337", co_rate / 3.6, co_mass, "(11), (13)")
    describe_stack(s, given, rate_flow)


def _not_below(peak: Term, mean: Term) -> Term:
    return largest(peak, mean) if peak < mean else peak


def _stood_idle(s: Sheet, given: Turbines) -> bool:
    """A period without work has no mode to read K_NOx for, and emits nothing."""
    hours, fuel = given.unit_hours, given.fuel_million_m3
    if hours is None or fuel is None or hours > 0:
        return False
    if fuel > 0:
        s.refuse("топливо израсходовано, а наработка равна нулю", hours)
    for code in ("0301", "0304", "0337"):
        s.emit(code, const(0), const(0), "п. 3.1", note="Агрегаты в этом периоде не работали.")
    return True


def _heat(s: Sheet, given: Turbines) -> Term:
    if given.heat_kcal_m3 is not None:
        basis = given.heat_at_c or given.fuel_at_c
        return rebased(s, given.heat_kcal_m3, "ккал/м³", basis, "20", per_volume=True)
    assert given.gas is not None
    heat = heating_value(s, given.gas, "20") / KCAL_MJ
    return s.step("Q_{н ккал}", heat, "ккал/м³", "Низшая теплота сгорания", "пересчёт единиц")


def _unit_flow(s: Sheet, given: Turbines, heat: Term) -> tuple[Term, Term]:
    """Formula 4, and the input to blame if it is out of all proportion."""
    if given.unit_hours is not None and given.fuel_million_m3 is not None:
        _check_hours(s, given, given.unit_hours)
        typed = given.fuel_million_m3
        flow = rebased(s, typed, "млн м³", given.fuel_at_c, "20") / given.unit_hours * heat / 8000 * 1e6
    else:
        assert given.fuel_m3_h is not None
        typed = given.fuel_m3_h
        flow = rebased(s, typed, "м³/ч", given.fuel_at_c, "20") / given.units_running * heat / 8000
    return s.step("q", flow, "м³/ч", "Расход топлива одним агрегатом при 8000 ккал/м³", "(4)"), typed


def _check_hours(s: Sheet, given: Turbines, hours: Term) -> None:
    each = hours.value / given.units_running.value
    cause = f"на каждый из одновременно работающих агрегатов приходится {significant(each)} ч"
    if each > LONGEST_YEAR_H:
        s.refuse(f"{cause}, а это больше года", given.units_running)
    if each > LONGEST_YEAR_H * s.context.year_share * 1.01:  # a quarter of 92 days is over a fourth of a year
        s.warn(f"Проверьте число агрегатов: {cause}, а это больше периода. Выброс в г/с занижен.")


def _load(s: Sheet, ratio: Term, typed_fuel: Term, suffix: str = "") -> Term:
    cause = f"расход топлива одним агрегатом составляет {significant(100 * ratio.value, 3)} % номинального"
    advice = "проверьте тип и число агрегатов, наработку и единицы расхода"
    if not POSSIBLE_LOAD[0] <= ratio.value <= POSSIBLE_LOAD[1]:
        s.refuse(f"{cause}: {advice}", typed_fuel)
    if not USUAL_LOAD[0] <= ratio.value <= USUAL_LOAD[1]:
        s.warn(f"По формуле (5) {cause}: {advice}.")
    return s.step(f"q_{{отн{suffix}}}", ratio, "", "Относительный расход топлива", "(5)")


def _inlet_temperature(s: Sheet, given: Turbines) -> Term:
    value, clause = given.temperature_c, "п. 3.2.3"
    if given.temperature_at == "inlet":
        if given.calculation == "planned":
            s.warn(
                "На планируемый период температуру на входе в компрессор находят по атмосферной "
                "(п. 3.2.3.1); здесь она задана напрямую."
            )
    elif given.calculation == "reported":
        value, clause = value + 2.5, "п. 3.2.3.2, (7)"
    else:
        value, clause = value + 5, "п. 3.2.3.1, (6)" if given.calculation == "planned" else "п. 3.2.3.3, (6)"
    return s.step("t_{3}", value, "°C", "Температура воздуха на входе в компрессор", clause)


def _actual_factor(s: Sheet, k: Term | None, nominal: Term, suffix: str = "") -> Term | None:
    if k is None:
        return None
    return s.step(f"m_{{NOx{suffix}}}", k * nominal, "г/м³", "Удельный выброс NOx в рабочих условиях", "(1)")


def _rate(s: Sheet, given: Turbines, name: str, grams_per_hour: Term, clause: str) -> Term:
    rate = given.units_running * grams_per_hour * 1e-3
    title = f"Мощность выброса {name}"
    return s.step(f"M^{{ч}}_{{{name}}}", rate, "кг/ч", title, clause, note=PER_UNIT, mark="corrected")


def _mass(s: Sheet, given: Turbines, name: str, grams_per_hour: Term, rate: Term, clause: str) -> Term | None:
    symbol, title = f"G^{{в}}_{{{name}}}", f"Валовый выброс {name} с выхлопными газами"
    if given.unit_hours is not None:
        mass = grams_per_hour * given.unit_hours * 1e-6
        return s.step(symbol, mass, "т", title, clause, note=NOT_RELATIVE, mark="corrected")
    if given.hours_year is None:
        return None
    return s.step(symbol, rate * given.hours_year * 1e-3, "т", title, clause)


def _split_in_stack(s: Sheet, given: Turbines, nox: Term, unit: str) -> None:
    """Formulas 9 and 10 are shown only: what is emitted follows the site's conversion factor."""
    s.section("Состав оксидов азота в трубе (справочно)")
    if given.unit_type == "gtnr-10":
        s.warn(
            "ГТНР-10 нет в перечнях пп. 1.2 и 1.5, поэтому доля NO2 в трубе принята 0,05, хотя агрегат, "
            "вероятно, регенеративный (0,1). На выбросы веществ 0301 и 0304 это не влияет."
        )
    regenerative = given.table_row["regenerative"] == "yes"
    row = "регенеративные агрегаты" if regenerative else "остальные агрегаты"
    share = s.lookup("A", 0.1 if regenerative else 0.05, "", "Доля NO2 в оксидах азота", "п. 3.2.7", row)
    letter = "G" if unit == "т" else "M"
    dioxide = s.step(f"{letter}^{{тр}}_{{NO2}}", share * nox, unit, "Диоксид азота в трубе", "(9)")
    s.step(f"{letter}^{{тр}}_{{NO}}", nox - dioxide, unit, "Оксид азота в трубе, в пересчёте на NO2", "(10)")
