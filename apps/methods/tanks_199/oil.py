"""Section 5.2: crude oil and petrol."""

from apps.methods.core import Inputs, Sheet, Term, choice, const, flag, material, method
from apps.methods.shared.materials import Liquid
from apps.methods.tanks_199 import DOCUMENT, filling
from apps.methods.tanks_199.appendices import interpolated
from apps.methods.tanks_199.tanks import group_factors
from apps.methods.tanks_199.vapour import OWN_VAPOURS, Vapour, emit_vapour, totals, warn_of_mismatch

MOLAR_MASS_ROWS = {"crude": "нефти и ловушечные продукты", "petrol": "бензины и бензиновые фракции"}
CRUDE_VAPOURS = ("crude", "slop")
PROPERTIES = "давление паров при 38 °C и либо температура начала кипения, либо молярная масса паров"


class OilProduct(Inputs):
    product: str = choice(
        "Вид жидкости",
        {
            "crude": "нефть или ловушечный продукт",
            "petrol": "бензин или бензиновая фракция",
            "condensate": "стабильный газовый конденсат",
        },
        group="Жидкость",
        help="Для конденсата молярной массы паров в методике нет: задайте её в свойствах жидкости.",
    )
    liquid: Liquid = material(
        "Свойства жидкости", help=f"Нужны плотность, {PROPERTIES}. При двух сортах здесь задаётся летний."
    )
    two_grades: bool | None = flag("Зимой закачивается зимний сорт", when={"product": "petrol"})
    winter_liquid: Liquid | None = material(
        "Свойства зимнего сорта", when={"two_grades": True}, help=f"Нужны {PROPERTIES}."
    )


class OilFilling(filling.Filling):
    many_groups: bool = filling.many_groups_flag()


class Oil(Vapour, OilFilling, OilProduct):
    pass


@method(
    "tank-oil",
    title="Резервуары с нефтью, бензином или стабильным конденсатом",
    document=DOCUMENT,
    summary="Раздел 5.2: промыслы, заводы и нефтепроводы. По давлению паров, температуре и оборачиваемости.",
    keywords="резервуар РВС РГС ёмкость емкость парк нефть бензин конденсат "
    "понтон плавающая крыша обвязка дыхание",
    example={
        "product": "crude",
        "liquid": {"density_t_m3": 0.84, "vapour_pressure_38_mm_hg": 320, "boiling_start_c": 45},
        "max_temperature_c": 25,
        "min_temperature_c": 5,
        "throughput_t": 120000,
        "tanks": [{"construction": "vertical", "volume_m3": 2000, "count": 2, "abatement": "pontoon"}],
        "temperature_group": "b",
        "pump_m3_h": 60,
        "vapour": "crude",
    },
)
def oil(given: Oil, s: Sheet) -> None:
    _check_vapour(s, given)
    s.section("Коэффициенты")
    density = filling.needed(s, given.liquid.density_t_m3, "liquid.density_t_m3", "плотность")
    winter = given.winter_liquid
    pressure, molar_mass = _grade(s, given.product, given.liquid, "liquid", "" if winter is None else "лет")
    kt_max, kt_min = filling.temperature_factors(s, given, "light")
    kv = filling.pressure_factor(s, pressure, pressure)
    kr_peak, kr_mean = group_factors(s, given, mean_for_peak=given.many_groups)
    turnover = filling.turnover_factor(s, given, density)
    if winter is None:
        seasons, clause, note = pressure * molar_mass * (kt_max * kv + kt_min), "5.2.2", ""
    else:
        winter_pressure, winter_mass = _grade(s, given.product, winter, "winter_liquid", "зим")
        seasons = pressure * kt_max * kv * molar_mass + winter_pressure * kt_min * winter_mass
        clause, note = "5.2.3", "В летнем слагаемом напечатано «Kв min»; принято Kв, как в примере 8.2."
        if winter_pressure > filling.KV_UP_TO_MM_HG:
            s.warn(
                f"Давление паров зимнего сорта {winter_pressure} мм рт. ст. выше 759 мм рт. ст., которыми "
                "кончается прил. 9. В зимнее слагаемое формулы (5.2.3) Kв не входит; проверьте давление."
            )
        if winter.density_t_m3 is not None and winter.density_t_m3 != density:
            s.warn("В формуле (5.2.3) одна плотность: принята плотность летнего сорта.")

    s.section("Выброс паров")
    rate = pressure * molar_mass * kt_max * kr_peak * kv * given.pump_m3_h * 0.163 / const(10) ** 4
    mass = 0.294 * seasons * kr_mean * turnover * given.throughput_t / (const(10) ** 7 * density)
    emission = totals(s, rate, mass, ("5.2.1", clause), note)
    emit_vapour(s, given, given.vapour or "", given.liquid, emission, filling.temperatures(s, given))
    filling.set_vent(s, given, given.max_temperature_c)


def _check_vapour(s: Sheet, given: Oil) -> None:
    if given.product == "condensate":
        if given.vapour not in OWN_VAPOURS:
            s.refuse("состава паров газового конденсата в прил. 14 нет: задайте свой", "vapour")
        s.warn("Газовый конденсат в методике не назван: он рассчитан по разделу 5.2, как нефти и бензины.")
    elif given.vapour not in OWN_VAPOURS and (given.vapour in CRUDE_VAPOURS) != (given.product == "crude"):
        warn_of_mismatch(s, given.vapour or "")


def _grade(s: Sheet, product: str, liquid: Liquid, path: str, season: str) -> tuple[Term, Term]:
    """P38 and the molar mass of the vapour."""
    pressure = liquid.vapour_pressure_38_mm_hg
    pressure = filling.needed(s, pressure, f"{path}.vapour_pressure_38_mm_hg", "упругость паров при 38 °C")
    molar_mass = liquid.vapour_molar_mass
    index = f"^{{{season}}}" if season else ""
    if molar_mass is None and product in MOLAR_MASS_ROWS:
        what = "температура начала кипения или молярная масса паров"
        molar_mass = interpolated(
            s,
            f"m{index}",
            "г/моль",
            "Молярная масса паров" + {"лет": " летнего сорта", "зим": " зимнего сорта", "": ""}[season],
            ("app05_molar_mass", product),
            filling.needed(s, liquid.boiling_start_c, f"{path}.boiling_start_c", what),
            MOLAR_MASS_ROWS[product],
            "; задайте молярную массу паров",
        )
    what = "молярная масса паров: для конденсата её нет в прил. 5"
    molar_mass = filling.needed(s, molar_mass, f"{path}.vapour_molar_mass", what)
    # Both grades meet in one formula, where their symbols must differ.
    return (
        Term(pressure.value, f"P_{{38}}{index}", ref=pressure.ref),
        Term(molar_mass.value, f"m{index}", ref=molar_mass.ref),
    )
