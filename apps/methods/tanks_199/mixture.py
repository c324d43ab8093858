"""Section 5.4: a liquid of known composition, by Raoult's law."""

from collections.abc import Iterator

from apps.methods.core import Inputs, Sheet, Term, check_total, choice, const, method, number, rows, total
from apps.methods.core.inputs import Warn
from apps.methods.tanks_199 import DOCUMENT, filling
from apps.methods.tanks_199.appendices import names, table
from apps.methods.tanks_199.substances import LIQUIDS, Substance, Volatile, listed, volatile
from apps.methods.tanks_199.tanks import group_factors

SOLVENTS = "app11_solvents"
WATER_MOLAR_MASS = 18
HOT_WATER_C = 50  # above it, steam adds some 100 mm Hg and more to the pressure that sets Kв


class Component(Substance):
    mass_percent: Term = number("Массовая доля в жидкости", "C_{i}", "%", gt=0, le=100, quarter="state")


class Composition(Inputs):
    mixture: str = choice("Смесь", {"own": "Свой состав", **names(SOLVENTS)}, default="own", group="Жидкость")
    components: list[Component] = rows(
        "Компоненты, кроме воды", when={"mixture": "own"}, help="Вместе с водой в сумме 100 %."
    )
    water_percent: Term | None = number(
        "Массовая доля воды", "C_{в}", "%", ge=0, le=100, default=0, quarter="state", when={"mixture": "own"}
    )

    def review(self, warn: Warn) -> None:
        if self.water_percent is not None:
            check_total(
                [self.water_percent, *(row.mass_percent for row in self.components)], warn, "components"
            )


class Mixture(filling.Filling, Composition):
    pass


@method(
    "tank-mixture",
    title="Резервуары с водометанольным раствором, растворителем или другой смесью",
    document=DOCUMENT,
    summary="Раздел 5.4: выброс каждого компонента жидкости известного состава.",
    keywords="резервуар ёмкость емкость смесь раствор ВМР метанольная вода гликоль антифриз растворитель 646",
    example={
        "components": [{"substance": "methanol", "mass_percent": 40}],
        "water_percent": 60,
        "max_temperature_c": 25,
        "min_temperature_c": 8,
        "throughput_t": 2400,
        "tanks": [{"construction": "vertical", "volume_m3": 100, "count": 2}],
        "temperature_group": "b",
        "pump_m3_h": 10,
    },
)
def mixture(given: Mixture, s: Sheet) -> None:
    hot, cold = filling.temperatures(s, given)
    parts = list(_parts(s, given, hot, cold))

    s.section("Свойства смеси и коэффициенты")
    mole_terms = [x / part.molar_mass for x, part in parts]
    volume_terms = [x / part.density for x, part in parts]
    if given.water_percent is not None and given.water_percent > 0:
        water = s.step("X_{в}", given.water_percent / 100, "", "Массовая доля воды", "п. 5.4")
        mole_terms.append(water / WATER_MOLAR_MASS)
        volume_terms.append(water / 1)
        if hot > HOT_WATER_C:
            s.warn(
                f"Для воды констант в прил. 3 нет, поэтому Kв (п. 5.1.8) найден без давления её паров. "
                f"При {hot} °C он может быть занижен; кипящие растворы методика не охватывает."
            )
    moles = s.step("Σ_{X/m}", total(mole_terms), "моль/г", "Число молей в грамме смеси", "п. 5.4")
    volume = s.step("Σ_{X/ρ}", total(volume_terms), "м³/т", "Удельный объём смеси", "п. 5.4")
    density = s.step("ρ_{ж}", 1 / volume, "т/м³", "Плотность смеси", "пример 8.5")
    pressure = s.step(
        "P_{t}",
        total(part.max_pressure * x / part.molar_mass for x, part in parts) / moles,
        "мм рт. ст.",
        "Давление паров загрязняющих веществ над смесью при наибольшей температуре",
        "прим. к п. 5.1.3",
    )
    kv = filling.pressure_factor(s, pressure, hot)
    kr_peak, kr_mean = group_factors(s, given)
    turnover = filling.turnover_factor(s, given, density)

    s.section("Выбросы веществ")
    for x, part in parts:
        high, low = part.max_pressure, part.min_pressure
        rate = 0.445 * high * x * kr_peak * kv * given.pump_m3_h / (100 * moles * (273 + hot))
        mass = 0.160 * (high * kv + low) * x * kr_mean * turnover * given.throughput_t * volume
        mass /= const(10) ** 4 * moles * (546 + hot + cold)
        s.emit(part.code, rate, mass, "формулы (5.4.1), (5.4.2)", name=part.name)
    filling.set_vent(s, given, hot)


def _parts(s: Sheet, given: Mixture, hot: Term, cold: Term) -> Iterator[tuple[Term, Volatile]]:
    """Each component's mass fraction and properties."""
    title = "Массовая доля в жидкости"
    for index, row in enumerate(given.components, 1):
        s.section(f"Компонент {index}: {LIQUIDS.get(row.substance, f'вещество {row.code}')}")
        x = s.step(f"X_{{{index}}}", row.mass_percent / 100, "", title, "п. 5.4")
        yield x, volatile(s, row, hot, cold, str(index))
    if solvent := table(SOLVENTS).get(given.mixture):
        for index, key in enumerate((key for key in solvent if key in LIQUIDS and solvent[key]), 1):
            s.section(f"Компонент {index}: {LIQUIDS[key]}")
            note = "Изомер ксилола в таблице не назван: принят м-ксилол." if key == "m_xylene" else ""
            percent = const(float(solvent[key]))
            x = s.lookup(f"X_{{{index}}}", percent / 100, "", title, "прил. 11", solvent["name"], note=note)
            yield x, listed(s, key, hot, cold, str(index))
