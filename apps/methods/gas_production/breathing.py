"""Large and small breathing of a tank: 3.9, formulas 48–52."""

from apps.methods.core import Inputs, Sheet, Term, choice, hours, largest, material, method, number
from apps.methods.gas_production.guide import GUIDE, SAMPLE_CONDENSATE, UNITS, emit_vapour, formula
from apps.methods.shared.conditions import ATMOSPHERE_MPA, AVERAGING_S, ZERO_C
from apps.methods.shared.materials import Liquid

_PAINTS = {"aluminium": ("алюминиевая", 1), "white": ("белая", 0.75), "red": ("красная или без краски", 1.25)}


class LargeBreathing(Inputs):
    liquid: Liquid = material("Жидкость", group="Продукт", help="Нужны состав паров и их молярная масса.")
    vapour_pressure_mpa: Term = number(
        "Парциальное давление паров при заполнении (абсолютное)",
        "P_{п}",
        "МПа",
        gt=0,
        le=2,
        quarter="state",
        help="В самое тёплое время года. С запасом равно давлению насыщенных паров при температуре продукта.",
    )
    mean_vapour_pressure_mpa: Term = number(
        "Среднегодовое парциальное давление паров (абсолютное)",
        "P_{п,ср}",
        "МПа",
        gt=0,
        le=2,
        quarter="state",
    )
    temperature_c: Term = number(
        "Температура газового пространства", "t", "°C", ge=-60, le=150, quarter="state"
    )
    vapour_density_kg_m3: Term | None = number(
        "Плотность паров при давлении в газовом пространстве",
        "ρ_{п}",
        "кг/м³",
        ge=0.1,
        le=50,
        optional=True,
        mark="user",
        help="Если не задана, считается по молярной массе паров. У паров конденсата около 3 кг/м³.",
    )
    tank_m3: Term = number("Полный объём резервуара", "V_{0}", "м³", gt=0, le=2e5, group="Резервуар")
    gas_space_pressure_mpa: Term = number(
        "Давление в газовом пространстве (абсолютное)",
        "P_{гп}",
        "МПа",
        ge=0.05,
        le=2,
        default=0.1,
        help="Для обычных стальных наземных резервуаров 0,1 МПа.",
    )
    fill_m3: Term = number("Объём жидкости за одно заполнение", "V_{н}", "м³", ge=0.01, le=2e5)
    fill_h: Term = number("Время одного заполнения", "T", "ч", ge=0.001, le=8784)
    turnovers_year: Term = number(
        "Оборачиваемость за год",
        "n",
        ge=0,
        le=5000,
        quarter="sum",
        help="Объём принятой за год жидкости, делённый на полезный объём резервуара (95 % полного).",
    )


@method(
    "large-breathing",
    title="Резервуар: большое дыхание",
    document=GUIDE,
    summary="Пары, вытесняемые при заполнении резервуара с конденсатом, метанолом или другой жидкостью.",
    keywords="резервуар ёмкость емкость большое дыхание заполнение закачка конденсат метанол клапан склад",
    release="salvo",
    example={
        "liquid": SAMPLE_CONDENSATE,
        "vapour_pressure_mpa": 0.02,
        "mean_vapour_pressure_mpa": 0.009,
        "temperature_c": 20,
        "tank_m3": 200,
        "fill_m3": 150,
        "fill_h": 10,
        "turnovers_year": 24,
    },
)
def large_breathing(given: LargeBreathing, s: Sheet) -> None:
    space = given.gas_space_pressure_mpa
    for pressure in (given.vapour_pressure_mpa, given.mean_vapour_pressure_mpa):
        if pressure > space:
            cause = "давление паров выше давления в газовом пространстве: жидкость кипит"
            s.refuse(f"{cause}, и формула {formula(49)} неприменима", pressure)
    if given.mean_vapour_pressure_mpa > given.vapour_pressure_mpa:
        s.warn("Среднее давление паров выше, чем при заполнении: максимальный выброс занижен.")
    if given.fill_m3 > given.tank_m3:
        s.refuse("объём одного заполнения больше объёма резервуара", given.fill_m3)
    rho = _vapour_density(s, given)
    share = s.step("C", given.vapour_pressure_mpa / space, "", "Объёмная доля паров", formula(49))
    mean = s.step(
        "C_{сг}", given.mean_vapour_pressure_mpa / space, "", "Среднегодовая доля паров", formula(49)
    )
    seconds = given.fill_h * 3600
    title = "Время заполнения, не менее 20 минут"
    time = s.step("T_{с}", largest(seconds, AVERAGING_S), "с", title, f"{GUIDE}, п. 4.1.6")
    rate = s.step(
        "M",
        rho * given.fill_m3 * share * 1000 / time,
        "г/с",
        "Расход вытесняемых паров",
        formula(48),
        note="В пояснении объём жидкости дан в м³/с; принят в м³, так как формула делит его на время.",
        mark="corrected",
    )
    useful = s.step("V_{пол}", 0.95 * given.tank_m3, "м³", "Полезный объём резервуара", formula(50))
    mass = s.step("G", given.turnovers_year * useful * mean * rho * 1e-3, "т", "Пары за период", formula(50))
    s.set_salvo(given.turnovers_year * useful / given.fill_m3, seconds)
    emit_vapour(s, given.liquid, rate, mass)


def _vapour_density(s: Sheet, given: LargeBreathing) -> Term:
    if given.vapour_density_kg_m3 is not None:
        if given.vapour_density_kg_m3 < 0.6:
            s.warn(f"Плотность паров {given.vapour_density_kg_m3} кг/м³ ниже, чем у метана: выброс занижен.")
        return given.vapour_density_kg_m3
    mu = given.liquid.vapour_molar_mass
    if mu is None:
        s.refuse("задайте плотность паров или их молярную массу в свойствах жидкости", "vapour_density_kg_m3")
    pressure = given.gas_space_pressure_mpa / ATMOSPHERE_MPA
    return s.step(
        "ρ_{п}",
        mu / 22.414 * (ZERO_C / (ZERO_C + given.temperature_c)) * pressure,
        "кг/м³",
        "Плотность паров",
        "уравнение идеального газа",
        note="Руководство предлагает 0,3 кг/м³, что легче метана; плотность рассчитана по молярной массе.",
        mark="corrected",
    )


class SmallBreathing(Inputs):
    liquid: Liquid = material("Жидкость", group="Продукт", help="Нужны плотность и состав паров.")
    vapour_pressure_kgf_cm2: Term = number(
        "Упругость паров при средней температуре продукта (абсолютная)",
        "P_{у}",
        "кгс/см²",
        gt=0,
        le=5,
        quarter="state",
    )
    diameter_m: Term = number(
        "Диаметр резервуара", "D", "м", ge=0.5, le=100, group="Наземный стальной вертикальный резервуар"
    )
    gas_space_m: Term = number(
        "Высота газового пространства",
        "H_{г}",
        "м",
        ge=0,
        le=30,
        quarter="state",
        help="От среднего уровня жидкости до крыши.",
    )
    height_factor: Term | None = number(
        "Коэффициент высоты газового пространства",
        "K_{н}",
        gt=0,
        le=3,
        optional=True,
        mark="user",
        help="Обычно не задаётся. Заменяет формулу (52), в которой напечатанное 0,28 прочитано как 3,28.",
    )
    paint: str = choice("Окраска", {key: label for key, (label, _) in _PAINTS.items()})
    hours_year: Term = hours("Время хранения продукта за год", help="Круглый год — 8760 ч.")


@method(
    "small-breathing",
    title="Резервуар: малое дыхание",
    document=GUIDE,
    summary="Пары, выходящие при суточных колебаниях температуры из наземного вертикального резервуара.",
    keywords="резервуар РВС ёмкость емкость малое дыхание хранение конденсат метанол клапан склад",
    example={
        "liquid": SAMPLE_CONDENSATE,
        "vapour_pressure_kgf_cm2": 0.09,
        "diameter_m": 6.6,
        "gas_space_m": 3,
        "paint": "aluminium",
        "hours_year": 8760,
    },
)
def small_breathing(given: SmallBreathing, s: Sheet) -> None:
    rho, pressure = given.liquid.density_t_m3, given.vapour_pressure_kgf_cm2
    if rho is None:
        s.refuse("для этой методики нужна плотность жидкости", "liquid.density_t_m3")
    if pressure > 1.033:
        s.warn(
            f"Упругость паров выше атмосферного давления: продукт кипит, а {formula(51)} этого не учитывает."
        )
    height = given.height_factor
    if height is None:
        printed = 0.175 * (0.28 * given.gas_space_m + 5) ** 0.57 - 0.1
        height = s.step(
            "K_{н}",
            0.175 * (3.28 * given.gas_space_m + 5) ** 0.57 - 0.1,
            "",
            "Коэффициент высоты газового пространства",
            formula(52),
            note=f"Напечатано 0,28, что дало бы {printed}; принято 3,28, число футов в метре. "
            "Исправление не сверено с официальным текстом.",
            mark="corrected",
        )
    label, value = _PAINTS[given.paint]
    paint = s.lookup("K_{о}", value, "", "Коэффициент окраски", f"{GUIDE}, п. 3.9.2", label)
    loss = 1.37 * pressure * given.diameter_m**1.8 * height * paint * rho
    yearly = s.step("G_{мд}", loss, "т/год", "Потери от малых дыханий за полный год", formula(51))
    note = "Руководство относит малые дыхания к постоянным выбросам и даёт только массу за год."
    rate = s.step("M", yearly * 1e6 / 8760 / 3600, "г/с", "Средний расход паров", UNITS, note=note)
    mass = s.step("G", yearly * given.hours_year / 8760, "т", "Пары за время хранения", UNITS)
    emit_vapour(s, given.liquid, rate, mass)
