"""Section 4 of the method: the flare's design, the gas and the weather."""

from apps.common.errors import InputError
from apps.methods.core import Inputs, Term, choice, hours, material, number
from apps.methods.core.inputs import Warn
from apps.methods.flares_199.gas import hydrocarbons
from apps.methods.shared.conditions import volume_basis
from apps.methods.shared.materials import GasAnalysis

HORIZONTAL = {"kind": "horizontal"}
METERED = {"flow_from": "flow"}


class Flare(Inputs):
    kind: str = choice(
        "Тип установки",
        {"elevated": "высотная", "horizontal": "горизонтальная (амбар)"},
        default="elevated",
        group="Факельная установка",
    )
    nozzle_diameter_m: Term = number("Диаметр выходного сопла", "d_{0}", "м", ge=0.005, le=2)
    stack_height_m: Term = number(
        "Высота факельной трубы", "h_{в}", "м", gt=0, le=200, when={"kind": "elevated"}
    )
    nozzle_height_m: Term = number(
        "Высота сопла над уровнем земли",
        "h_{г}",
        "м",
        ge=-10,
        le=10,
        when=HORIZONTAL,
        help="Со знаком минус, если труба проложена ниже уровня земли.",
    )
    wall_distance_m: Term = number(
        "Расстояние от сопла до противоположной стены амбара", "l_{а}", "м", ge=0, le=200, when=HORIZONTAL
    )

    flow_from: str = choice(
        "Производительность",
        {
            "flow": "измерен расход газа",
            "speed": "измерена скорость истечения",
            "constant": "не измерена, сброс постоянный (0,2 скорости звука)",
            "periodic": "не измерена, сброс периодический или аварийный (0,5 скорости звука)",
        },
        default="flow",
        group="Сброс газа",
    )
    flow_m3_s: Term = number(
        "Наибольший расход газа",
        "W_{v}",
        "м³/с",
        gt=0,
        le=500,
        when=METERED,
        quarter="state",
        help="Часовой расход разделите на 3600, суточный на 86 400.",
    )
    gas_thousand_m3_year: Term | None = number(
        "Сожжено газа за год",
        "V_{год}",
        "тыс. м³",
        ge=0,
        le=5e6,
        optional=True,
        when=METERED,
        quarter="sum",
        help="По счётчику. Если не задано, всё время работы считается с наибольшим расходом.",
    )
    volume_at_c: str = volume_basis(when=METERED)
    speed_m_s: Term = number(
        "Скорость истечения газа", "U", "м/с", gt=0, le=600, when={"flow_from": "speed"}, quarter="state"
    )
    hours_year: Term = hours("Время горения за год", "t")
    duration_s: Term | None = number(
        "Продолжительность одного сброса",
        "τ",
        "с",
        ge=1,
        le=2_678_400,
        optional=True,
        help="Только для залповых сбросов. Сброс короче 20 минут осредняется за 20 минут.",
    )

    gas: GasAnalysis = material(
        "Состав газа",
        group="Газ",
        help="Плотность по паспорту, если она задана, идёт в массовый расход; теплота считается по составу.",
    )
    gas_temperature_c: Term = number("Температура газа", "T_{0}", "°C", ge=-60, le=200, quarter="state")

    air_temperature_c: Term = number(
        "Температура воздуха", "t_{в}", "°C", ge=-60, le=50, quarter="state", group="Погода"
    )
    humidity_percent: Term = number("Относительная влажность", "φ", "%", ge=0, le=100, quarter="state")
    air_pressure_mm_hg: Term = number(
        "Атмосферное давление", "P", "мм рт. ст.", ge=500, le=820, default=760, quarter="state"
    )

    burning: str = choice(
        "Режим горения",
        {
            "test": "определить по скорости истечения",
            "smokeless": "бессажевое, по документам на установку",
            "sooty": "с выделением сажи",
        },
        default="test",
        group="Горение",
        help="С сажей выброс оксида углерода больше в 12,5 раза, несгоревшего газа в 58 раз.",
    )
    unburnt_share: Term | None = number(
        "Коэффициент недожога по испытаниям",
        "q_{нед}",
        "кг/кг",
        gt=0,
        le=0.2,
        optional=True,
        mark="user",
        help="Если не задан, 0,0006 при бессажевом горении и 0,035 при горении с сажей (п. 6.5).",
    )
    as_methane_percent: Term | None = number(
        "Массовая доля углеводородов в пересчёте на метан",
        "σ_{ΣCH4}",
        "%",
        ge=10,
        le=650,
        optional=True,
        mark="user",
        help="Для повторения прежних расчётов. Если не задана, считается по формуле (5) прил. А.",
    )
    excess_air: Term = number(
        "Коэффициент избытка воздуха",
        "α",
        ge=1,
        le=2,
        default=1,
        help="Влияет на температуру и длину факела. Методика его не задаёт; в её примерах он равен 1.",
    )

    def review(self, warn: Warn) -> None:
        if not hydrocarbons(self.gas.components()):
            raise InputError("в газе нет углеводородов, а методика дана для нефтяного газа (п. 1.1)", "gas")
        if self.kind == "elevated" and self.stack_height_m < 4:
            warn("По п. 3.1.1 высотной считается установка с трубой от 4 м; заданная труба ниже.")
        if 0 < self.humidity_percent <= 1:
            warn(f"Влажность принята равной {self.humidity_percent} %: она задаётся в процентах, не в долях.")
