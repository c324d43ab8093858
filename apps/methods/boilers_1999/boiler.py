"""A hot-water or steam boiler, by calculation or from measured concentrations."""

from apps.methods.boilers_1999 import DOCUMENT
from apps.methods.boilers_1999.benzopyrene import benzopyrene
from apps.methods.boilers_1999.coefficients import CO, MEASURED, SO2, SOLIDS, UNITS, look_up
from apps.methods.boilers_1999.fuel import Fuel, flue_volumes, read_fuel, set_stack
from apps.methods.boilers_1999.inputs import Boiler
from apps.methods.boilers_1999.measurements import measured_amounts
from apps.methods.boilers_1999.nitrogen import nitrogen_oxides
from apps.methods.core import Sheet, method, total
from apps.methods.core.greenhouse import BurntGas, BurntMass, FinishedSheet, GasBasis
from apps.methods.shared import gas as analysis
from apps.methods.shared.nox import emit_total_nox


def _fuel_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    if sheet.choice("fuel") == "fuel_oil":
        return [BurntMass(sheet.number("oil_t_year"), "fuel_oil", sheet.number("heat_mj_kg"))]
    volume, at_c = sheet.number("gas_thousand_m3_year"), sheet.choice("volume_at_c")
    return [BurntGas(volume, at_c, sheet.analysis(), sheet.optional("heat_mj_m3"))]


@method(
    "boiler",
    title="Котёл водогрейный или паровой на газе или мазуте",
    document=DOCUMENT,
    summary="Оксиды азота, углерода и серы, бенз(а)пирен, сажа и зола; расход дымовых газов для трубы.",
    keywords="котёл котел котельная водогрейный паровой отопление теплогенератор подогреватель "
    "природный газ мазут дымовая труба ДКВР ДЕ КВ-ГМ замер режимная карта",
    burns_fuel=True,
    greenhouse=_fuel_burnt,
    example={
        "fuel": "gas",
        "gas_m3_h": 118,
        "gas_thousand_m3_year": 380,
        "volume_at_c": "20",
        "hours_year": 5400,
        "heat_mj_m3": 33.5,
        "density_kg_m3": 0.69,
        "sulphur_mass_percent": 0.001,
        "h2s_mass_percent": 0.001,
        "kind": "hot_water",
        "burner": "forced",
        "regime_card": True,
        "furnace_kw_m3": 450,
        "excess_air": 1.1,
        "load_factor": 1,
        "flue_temperature_c": 160,
    },
)
def boiler(given: Boiler, s: Sheet) -> None:
    fuel = read_fuel(given, s)
    alpha = given.excess_air if given.stack_excess_air is None else given.stack_excess_air
    dry, wet = flue_volumes(given, s, fuel, alpha)
    set_stack(s, fuel, wet, given.flue_temperature_c)
    measured = {row.substance: row for row in given.measurements}
    for substance, code, heading, calculate in (
        ("nox", None, "Оксиды азота", nitrogen_oxides),
        ("co", "0337", "Оксид углерода", _carbon_monoxide),
        ("so2", "0330", "Диоксид серы", _sulphur_dioxide),
    ):
        s.section(heading)
        if substance not in measured:
            calculate(given, s, fuel)
        elif code is None:
            emit_total_nox(s, *measured_amounts(measured[substance], s, fuel, dry), MEASURED)
        else:
            s.emit(code, *measured_amounts(measured[substance], s, fuel, dry), MEASURED)
    benzopyrene(given, s, fuel, dry)
    if given.fuel == "fuel_oil":
        _solids(given, s, fuel)


def _carbon_monoxide(given: Boiler, s: Sheet, fuel: Fuel) -> None:
    q3 = given.q3_percent
    if q3 is None:
        q3 = look_up(s, "q3", given.fuel, "q_{3}", "Потери тепла от химического недожога", CO, "%")
    share = look_up(s, "co_share", given.fuel, "R", "Доля потерь, вызванная оксидом углерода", CO)
    output = s.step("C_{CO}", q3 * share * fuel.heat, f"г/{fuel.unit}", "Выход оксида углерода", CO)
    burnt = 1 - fuel.q4 / 100
    s.emit("0337", fuel.rate * output * burnt, 1e-3 * fuel.year * output * burnt, CO)


def _sulphur_dioxide(given: Boiler, s: Sheet, fuel: Fuel) -> None:
    title = "Содержание серы в топливе по массе"
    if given.fuel == "fuel_oil":
        sulphur, rate, year = given.oil_sulphur_mass_percent, 1000 * fuel.rate, fuel.year
    else:
        if given.gas_from == "passport":
            rho = given.density_kg_m3
            sulphur = s.step(
                "S^{r}", given.sulphur_mass_percent + 0.94 * given.h2s_mass_percent, "%", title, SO2
            )
        elif shares := [share for part, share in given.gas.components() if part.s]:
            mu = analysis.molar_mass(s, given.gas)
            rho = analysis.density(s, given.gas, given.volume_at_c, mu)
            sulphur = s.step("S^{r}", 32.06 * total(shares) / mu, "%", title, analysis.BY_COMPOSITION)
        else:
            return
        rate = 1000 * fuel.rate * rho
        year = s.step("B_{м.год}", fuel.year * rho, "т", "Масса топлива за период", UNITS)
    if sulphur > 0:
        rate = s.step("B_{м}", rate, "г/с", "Массовый расход топлива", UNITS)
        title = "Доля оксидов серы, связываемых золой"
        free = 1 - look_up(s, "bound_sulphur", given.fuel, "η′", title, SO2)
        s.emit("0330", 0.02 * rate * sulphur * free, 0.02 * year * sulphur * free, SO2)


def _solids(given: Boiler, s: Sheet, fuel: Fuel) -> None:
    s.section("Сажа и мазутная зола")
    soot = s.step("c_{саж}", 0.01 * fuel.q4 * fuel.heat / 32.68, "кг/кг", "Выход сажи", SOLIDS)
    s.emit("0328", 1000 * fuel.rate * soot, fuel.year * soot, SOLIDS)
    carried = given.vanadium_g_t * (1 - given.vanadium_settled_share)
    name = "мазутная зола в пересчёте на ванадий"
    s.emit(
        "2904", carried * fuel.rate * 1e-3, carried * fuel.year * 1e-6, SOLIDS, name=name, mark="unchecked"
    )
