"""What the user gives for a small boiler of 3.6."""

from apps.methods.core import Inputs, Term, choice, flag, material, number
from apps.methods.gas_production.flue import firing_hours, flue_temperature
from apps.methods.shared.conditions import volume_basis
from apps.methods.shared.materials import GasAnalysis

# Each place has its label and its coefficient in (41), (42) or (43).
RECIRCULATION = {
    "floor": ("в под топки", 0.0025),
    "slots": ("в шлицы под горелками", 0.01),
    "throat": ("вокруг амбразуры горелки", 0.02),
    "blast": ("в дутьевой воздух", 0.025),
}
SECOND_AIR = {"against": ("навстречу факелу", 0.015), "above": ("над горелками", 0.015)}
MOISTURE = {"root": ("в корень факела через горелки", 0.025), "wall": ("в пристенную зону", 0.013)}
LAYOUTS = {
    "small": "котёл мощностью менее 50 МВт",
    "one_row": "более 50 МВт, горелки в один ряд",
    "floor": "более 50 МВт, подовые горелки",
    "tiers": "более 50 МВт, горелки в несколько ярусов",
}
_GAS = {"fuel": "gas"}
_LIQUID = {"fuel": ("fuel_oil", "light_oil")}


def _places(places: dict[str, tuple[str, float]]) -> dict[str, str]:
    return {"none": "нет"} | {key: label for key, (label, _) in places.items()}


class SmallBoiler(Inputs):
    fuel: str = choice(
        "Топливо",
        {"gas": "газ", "fuel_oil": "мазут", "light_oil": "печное топливо в бытовом теплогенераторе"},
        default="gas",
        group="Топливо",
    )
    household: bool = flag("Бытовой теплогенератор", when=_GAS)
    gas: GasAnalysis | None = material("Состав газа", when=_GAS, help="С низшей теплотой сгорания.")
    volume_at_c: str = volume_basis(when=_GAS)
    rated_gas_m3_h: Term = number(
        "Расход газа при номинальной нагрузке",
        "V_{ном}",
        "м³/ч",
        ge=0.01,
        le=5e4,
        when=_GAS,
        help="По паспорту.",
    )
    highest_gas_m3_h: Term = number("Наибольший расход газа", "V_{макс}", "м³/ч", gt=0, le=5e4, when=_GAS)
    gas_thousand_m3_year: Term = number(
        "Расход газа за год", "V_{год}", "тыс. м³", ge=0, le=5e5, when=_GAS, quarter="sum"
    )
    rated_liquid_kg_h: Term = number(
        "Расход топлива при номинальной нагрузке", "L_{ном}", "кг/ч", ge=0.01, le=5e4, when=_LIQUID
    )
    highest_liquid_kg_h: Term = number(
        "Наибольший расход топлива", "L_{макс}", "кг/ч", gt=0, le=5e4, when=_LIQUID
    )
    liquid_t_year: Term = number(
        "Расход топлива за год", "L_{год}", "т", ge=0, le=5e5, when=_LIQUID, quarter="sum"
    )
    liquid_heat_mj_kg: Term = number(
        "Низшая теплота сгорания", "Q_{н}", "МДж/кг", ge=15, le=50, when=_LIQUID, quarter="state"
    )
    sulphur_percent: Term = number(
        "Сера в топливе", "S^{r}", "% масс.", ge=0, le=10, when=_LIQUID, quarter="state"
    )
    nitrogen_percent: Term = number(
        "Азот в топливе", "N^{р}", "% масс.", ge=0, le=3, when=_LIQUID, help="В мазуте обычно около 0,3 %."
    )
    dry_flue_m3_kg: Term | None = number(
        "Объём сухих дымовых газов на 1 кг топлива",
        "V_{сг}",
        "м³/кг",
        ge=4,
        le=25,
        when=_LIQUID,
        optional=True,
        mark="user",
        help="При 0 °C и избытке воздуха за топкой, из теплового расчёта котла. Если не задан, берётся "
        "приближённый объём влажных газов.",
    )
    hours_year: Term = firing_hours()

    furnace_depth_m: Term = number("Глубина топки в свету", "a", "м", ge=0.05, le=30, group="Топка")
    furnace_width_m: Term = number("Ширина топки в свету", "b", "м", ge=0.05, le=30)
    layout: str = choice("Мощность и компоновка горелок", LAYOUTS, default="small")
    burning_zone_m: Term = number(
        "Высота зоны горения", "Zh", "м", ge=7.5, le=10, when={"layout": "floor"}, help="От 7,5 до 10 м."
    )
    tiers: Term = number("Число ярусов горелок", "Z", ge=2, le=10, whole=True, when={"layout": "tiers"})
    tier_spacing_m: Term = number("Вертикальный шаг горелок", "h", "м", gt=0, le=10, when={"layout": "tiers"})
    air_temperature_c: Term = number(
        "Температура воздуха, идущего на горение", "t_{в}", "°C", ge=-50, le=500, quarter="state"
    )
    excess_air: Term = number(
        "Коэффициент избытка воздуха за топкой",
        "α",
        ge=1,
        le=4,
        quarter="state",
        help="Формула (40) надёжна примерно до 1,2 и теряет смысл выше 1,29.",
    )
    excess_air_measured: bool = flag(
        "Избыток воздуха определён газовым анализом",
        help="Тогда по п. 3.6.2 выброс CO равен нулю при избытке выше нормативного и растёт при меньшем.",
    )
    standard_excess_air: Term | None = number(
        "Нормативный коэффициент избытка воздуха",
        "α_{н}",
        ge=1,
        le=2,
        optional=True,
        mark="user",
        when={"excess_air_measured": True},
        help="Для котлов на газе можно не задавать: табл. 4 даёт 1,1–1,15. Для остальных его там нет.",
    )
    flue_temperature_c: Term | None = flue_temperature()

    recirculation: str = choice(
        "Рециркуляция дымовых газов", _places(RECIRCULATION), default="none", group="Подавление оксидов азота"
    )
    recirculation_percent: Term = number(
        "Степень рециркуляции",
        "r",
        "%",
        ge=0,
        le=100,
        when={"recirculation": tuple(RECIRCULATION)},
        help="До 20 %.",
    )
    second_air: str = choice(
        "Подача воздуха во вторую ступень", _places(SECOND_AIR) | {"below": "под горелками"}, default="none"
    )
    second_air_percent: Term = number(
        "Доля воздуха во второй ступени", "δ", "%", ge=0, le=100, when={"second_air": (*SECOND_AIR, "below")}
    )
    second_air_factor: Term = number(
        "Коэффициент места подачи вторичного воздуха",
        "a_{ст}",
        gt=0,
        le=0.05,
        when={"second_air": "below"},
        mark="user",
        help="Для подачи под горелками значение в руководстве утрачено. Для других мест оно равно 0,015.",
    )
    moisture: str = choice("Подача влаги в зону горения", _places(MOISTURE), default="none")
    moisture_percent: Term = number(
        "Водотопливное отношение",
        "g",
        "%",
        ge=0,
        le=100,
        when={"moisture": tuple(MOISTURE)},
        help="Менее 10 %.",
    )
