"""A stationary diesel unit: its emissions by power and fuel, and the exhaust for its stack."""

from typing import Any, NamedTuple

from apps.methods.core import UNCHECKED, Inputs, Sheet, Term, choice, const, flag, method, number, read_table
from apps.methods.core.greenhouse import BurntMass, FinishedSheet, GasBasis
from apps.methods.core.inputs import Warn
from apps.methods.diesel import DOCUMENT
from apps.methods.shared.conditions import check_period
from apps.methods.shared.nox import emit_total_nox
from apps.methods.shared.workplace import NOX, label

CLAUSE = "РНД 211.2.02.04-2004"
EXHAUST = "расход отработавших газов"
HYDROCARBONS = "CH"
GREEDIEST_KG_KWH = 0.5  # more than any diesel burns; it only serves to catch a wrong unit
FOREIGN = {"foreign": True}
BY_FUEL = {"exhaust_from": "fuel"}


class PowerGroup(NamedTuple):
    letter: str
    limits: str
    most_kw: float


GROUPS = {
    "a": PowerGroup("А", "до 73,6 кВт, 1000–3000 об/мин", 73.6),
    "b": PowerGroup("Б", "73,6–736 кВт, 500–1500 об/мин", 736),
    "v": PowerGroup("В", "736–7360 кВт, 500–1000 об/мин", 7360),
    "g": PowerGroup("Г", "736–7360 кВт, 1500–3000 об/мин, более 30 цилиндров", 7360),
}


def _divisor(what: str, index: str, default: float) -> Any:
    title = f"Во сколько раз снижен выброс {what}"
    return number(title, f"k_{{{index}}}", ge=1, le=10, default=default, when=FOREIGN, mark="unchecked")


class DieselUnit(Inputs):
    power_kw: Term = number(
        "Эксплуатационная мощность",
        "P",
        "кВт",
        gt=0,
        le=10_000,
        help="Если в документах её нет, задайте номинальную.",
    )
    fuel_t_year: Term = number(
        "Расход топлива за год", "B_{год}", "т", ge=0, le=30_000, quarter="sum", help="На одну установку."
    )
    group: str = choice(
        "Группа установки",
        {key: f"{group.letter}: {group.limits}" for key, group in GROUPS.items()},
        help=f"По номинальной мощности и частоте вращения. Границы групп: {UNCHECKED}.",
    )
    overhauled: bool = flag("Установка прошла капитальный ремонт")
    foreign: bool = flag("Зарубежная установка, отвечающая нормам ЕС, США или Японии")
    co_divisor: Term = _divisor("оксида углерода", "CO", 2)
    nox_divisor: Term = _divisor("оксидов азота", "NOx", 2.5)
    other_divisor: Term = _divisor("углеводородов, сажи, формальдегида и бенз(а)пирена", "пр", 3.5)
    hydrocarbon_code: str = choice(
        "Углеводороды учитываются как",
        {"2732": "керосин (2732), как принято в России", "2754": "алканы C12–C19 (2754), как в Казахстане"},
        default="2732",
        mark="unchecked",
    )

    exhaust_from: str = choice(
        "Расход отработавших газов",
        {
            "fuel": "рассчитать по удельному расходу топлива",
            "given": "задать по паспорту или замеру",
            "source": "задан в карточке источника",
        },
        default="fuel",
        group="Отработавшие газы",
    )
    fuel_g_kwh: Term = number("Удельный расход топлива", "b", "г/(кВт·ч)", ge=100, le=500, when=BY_FUEL)
    exhaust_m3_s: Term = number(
        "Расход газов при температуре в устье", "V_{1}", "м³/с", gt=0, le=100, when={"exhaust_from": "given"}
    )
    exhaust_temperature_c: Term = number(
        "Температура газов в устье", "t_{ог}", "°C", ge=50, le=700, when={"exhaust_from": ("fuel", "given")}
    )
    density_by: str = choice(
        "Температура в формуле плотности газов",
        {"celsius": "в °C, по закону газового состояния", "kelvin": "в кельвинах, как в прежних проектах"},
        default="celsius",
        when=BY_FUEL,
        help="В кельвинах расход выходит примерно в 1,4 раза больше, а приземные концентрации меньше.",
    )
    exhaust_factor: Term = number(
        "Коэффициент в формуле массового расхода газов",
        "k_{ог}",
        ge=4e-6,
        le=2e-5,
        default=8.72e-6,
        when=BY_FUEL,
        mark="unchecked",
    )
    exhaust_kg_m3: Term = number(
        "Плотность газов при 0 °C",
        "ρ_{0}",
        "кг/м³",
        ge=1.2,
        le=1.4,
        default=1.31,
        when=BY_FUEL,
        mark="unchecked",
    )

    def review(self, warn: Warn) -> None:
        group = GROUPS[self.group]
        if self.power_kw > group.most_kw:
            warn(
                f"Мощность {self.power_kw} кВт выше границы группы {group.letter}, "
                f"{const(group.most_kw)} кВт (граница: {UNCHECKED}). Проверьте группу."
            )


def _fuel_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    return [BurntMass(sheet.number("fuel_t_year"), "diesel")]


@method(
    "diesel",
    title="Стационарная дизельная установка (ДЭС)",
    document=DOCUMENT,
    summary="Выбросы по мощности и расходу топлива; расход отработавших газов для выхлопной трубы.",
    keywords="ДЭС АДЭС ДГУ дизель дизельная электростанция дизель-генератор аварийная резервная "
    "мотопомпа выхлоп",
    burns_fuel=True,
    greenhouse=_fuel_burnt,
    example={
        "power_kw": 200,
        "fuel_t_year": 3.5,
        "group": "b",
        "fuel_g_kwh": 225,
        "exhaust_temperature_c": 400,
    },
)
def diesel(given: DieselUnit, s: Sheet) -> None:
    check_period(s, given.power_kw * GREEDIEST_KG_KWH / 1000, given.fuel_t_year, "т")
    state = "после капитального ремонта" if given.overhauled else "до капитального ремонта"
    where = f"{CLAUSE}, удельные выбросы", f"группа {GROUPS[given.group].letter}, {state}"
    for row in read_table(__file__, "factors.csv"):
        if row["group"] != given.group or (row["overhauled"] == "yes") != given.overhauled:
            continue
        code = given.hydrocarbon_code if row["substance"] == HYDROCARBONS else row["substance"]
        index, name = label(code)
        s.section(name[0].upper() + name[1:])
        by_work = s.lookup(
            f"e_{{{index}}}", float(row["g_kwh"]), "г/(кВт·ч)", "Выброс на единицу работы", *where
        )
        by_fuel = s.lookup(f"q_{{{index}}}", float(row["g_kg"]), "г/кг", "Выброс на 1 кг топлива", *where)
        rate, mass = by_work * given.power_kw / 3600, by_fuel * given.fuel_t_year / 1000
        if (divisor := _divisor_of(given, code)) is not None:
            rate, mass = rate / divisor, mass / divisor
        if code == NOX:
            emit_total_nox(s, rate, mass, CLAUSE)
        else:
            s.emit(code, rate, mass, CLAUSE)
    _exhaust(given, s)


def _divisor_of(given: DieselUnit, code: str) -> Term | None:
    # Sulphur comes with the fuel, so a better engine does not lower it.
    if not given.foreign or code == "0330":
        return None
    return {"0337": given.co_divisor, NOX: given.nox_divisor}.get(code, given.other_divisor)


def _exhaust(given: DieselUnit, s: Sheet) -> None:
    if given.exhaust_from == "source":
        return
    flow, celsius = given.exhaust_m3_s, given.exhaust_temperature_c
    if given.exhaust_from == "fuel":
        s.section("Отработавшие газы")
        expression = given.exhaust_factor * given.fuel_g_kwh * given.power_kw
        kg_s = s.step("G_{ог}", expression, "кг/с", "Массовый расход газов", EXHAUST, mark="unchecked")
        temperature, note = celsius, ""
        if given.density_by == "kelvin":
            temperature = celsius + 273
            note = "Температура взята в кельвинах, хотя формула требует °C: расход газов завышен."
        expression = given.exhaust_kg_m3 / (1 + temperature / 273)
        density = s.step("ρ_{ог}", expression, "кг/м³", "Плотность газов в устье", EXHAUST, note=note)
        flow = s.step("V_{1}", kg_s / density, "м³/с", "Расход газов в устье", EXHAUST)
    s.set_outlet(flow_m3_s=flow, temperature_c=celsius)
