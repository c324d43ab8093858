"""What the user tells of a compressor shop with gas turbines of one type."""

from collections.abc import Mapping
from typing import Any

from apps.common.errors import InputError
from apps.methods.core import Inputs, Term, choice, flag, hours, material, number, read_table, rows, text
from apps.methods.core.inputs import Warn
from apps.methods.shared.conditions import volume_basis
from apps.methods.shared.materials import GasAnalysis

UNIT_TYPES = {row["key"]: row for row in read_table(__file__, "table1.csv")}
PERIOD = {"calculation": ("reported", "planned")}
PEAK = {"peak_mode": True}
STACK = {"stacks": ("own", "common")}


def _measured(label: str, symbol: str) -> Any:
    return number(
        f"Измеренная концентрация {label}",
        symbol,
        "мг/м³",
        gt=0,
        le=5000,
        optional=True,
        quarter="state",
        help="На номинальном режиме. Учитывается, если отличается от табл. 1 больше чем на 10 %.",
    )


def _modernised(label: str, symbol: str) -> Any:
    return number(
        f"Удельный выброс {label} после модернизации",
        symbol,
        "г/м³",
        gt=0,
        le=200,
        optional=True,
        help="Номинальный, на 1 м³ топлива, по документам на камеру сгорания. Вместо концентрации.",
    )


class Unit(Inputs):
    name: str = text("Станционный номер агрегата")
    hours_run: Term | None = number(
        "Наработка агрегата за период",
        "T_{i}",
        "ч",
        ge=0,
        le=8784,
        optional=True,
        quarter="sum",
        help="Для текущего режима не нужна: там каждая строка — один работающий агрегат.",
    )
    nox_mg_m3: Term | None = _measured("NOx (в пересчёте на NO2)", "C_{NOx}")
    co_mg_m3: Term | None = _measured("CO", "C_{CO}")
    nox_g_m3: Term | None = _modernised("NOx", "m^{м}_{NOx}")
    co_g_m3: Term | None = _modernised("CO", "m^{м}_{CO}")

    def review(self, warn: Warn) -> None:
        for gas in ("nox", "co"):
            if getattr(self, f"{gas}_mg_m3") is not None and getattr(self, f"{gas}_g_m3") is not None:
                raise InputError("задайте одно из двух: концентрацию или удельный выброс", f"{gas}_g_m3")


class GraphPoint(Inputs):
    temperature_c: Term = number("Температура на входе в компрессор", "t_{3}", "°C", ge=-70, le=70)
    relative_flow: Term = number("Относительный расход топлива", "q_{отн}", gt=0, le=2)
    k_nox: Term = number("Коэффициент с графика", "K_{NOx}", gt=0, le=3, mark="user")


class Turbines(Inputs):
    unit_type: str = choice(
        "Тип агрегата",
        {key: row["name"] for key, row in UNIT_TYPES.items()},
        group="Агрегаты",
        help="Расчёт охватывает один агрегат или все агрегаты этого типа в цехе. "
        "Если данные цеховые, количество оборудования оставьте равным 1.",
    )
    calculation: str = choice(
        "Вид расчёта",
        {
            "reported": "за отчётный период",
            "planned": "на планируемый период",
            "current": "на текущем режиме",
        },
        help="Для фактического квартала — отчётный период, для планового — планируемый.",
        quarter="state",
    )
    units_running: Term = number(
        "Число одновременно работающих агрегатов",
        "n",
        "шт.",
        ge=1,
        le=50,
        whole=True,
        quarter="state",
        help="Для периода — наибольшее. От него зависит выброс в г/с.",
    )
    unit_hours: Term | None = number(
        "Суммарная наработка агрегатов за период",
        "T",
        "ч",
        ge=0,
        le=50 * 8784,
        when=PERIOD,
        quarter="sum",
        summed_over="units_running",
        help="Сумма часов всех агрегатов: три агрегата по 2000 ч дают 6000 ч.",
    )
    hours_year: Term | None = hours(
        "Время работы цеха за год",
        optional=True,
        help="На текущем режиме по нему считается валовый выброс. "
        "Для периода оно нужно только таблицам инвентаризации.",
    )

    fuel_million_m3: Term | None = number(
        "Расход топливного газа за период, всеми агрегатами",
        "Q_{тг}",
        "млн м³",
        ge=0,
        le=5000,
        when=PERIOD,
        quarter="sum",
    )
    fuel_m3_h: Term | None = number(
        "Часовой расход топливного газа, всеми агрегатами",
        "Q_{ч}",
        "м³/ч",
        gt=0,
        le=600_000,
        when={"calculation": "current"},
        quarter="state",
    )
    fuel_at_c: str = volume_basis("Расход топлива приведён к", help="Узлы учёта газа приводят его к 20 °C.")
    heat_kcal_m3: Term | None = number(
        "Низшая теплота сгорания",
        "Q_{н}",
        "ккал/м³",
        ge=4000,
        le=16_000,
        optional=True,
        quarter="state",
        group="Теплота сгорания топлива",
        help="Средняя за период. Если не задана, берётся из состава газа.",
    )
    heat_at_c: str | None = volume_basis(
        "Теплота сгорания дана при", optional=True, help="Если не указано — при тех же условиях, что расход."
    )
    gas: GasAnalysis | None = material(
        "Топливный газ", optional=True, help="Нужен, только если теплота сгорания не задана числом."
    )

    temperature_c: Term = number(
        "Температура воздуха",
        "t",
        "°C",
        ge=-65,
        le=60,
        quarter="state",
        fresh=True,
        group="Температура воздуха и коэффициент K_NOx",
        help="Средняя за период или фактическая на текущем режиме.",
    )
    temperature_at: str = choice(
        "Где взята температура",
        {"inlet": "на входе в компрессор ГТУ", "outdoor": "атмосферный воздух"},
        quarter="state",
        help="К атмосферной прибавляется 2,5 °C за отчётный период и 5 °C в остальных случаях. "
        "На планируемый период берут атмосферную, по метеостанции или климатическому справочнику.",
    )
    k_nox: Term | None = number(
        "Коэффициент K_NOx по графику",
        "K_{NOx}",
        gt=0,
        le=3,
        optional=True,
        quarter="state",
        fresh=True,  # it is read for the period's own load and temperature
        mark="user",
        help="Графиков РД 51-166-92 в программе нет. Оставьте поле пустым, и она подскажет, по какому "
        "рисунку и в какой точке его прочесть. На номинальном режиме он равен 1.",
    )
    k_nox_table: list[GraphPoint] = rows(
        "Своя таблица K_NOx",
        optional=True,
        help="Точки с графика: для каждой температуры — несколько расходов. Между ними значение "
        "интерполируется. Таблица действует, когда коэффициент не задан числом.",
    )

    peak_mode: bool | None = flag(
        "Считать г/с по наиболее нагруженному режиму",
        when=PERIOD,
        group="Максимальный выброс",
        help="Иначе г/с считаются по среднему режиму периода.",
    )
    peak_fuel_m3_h: Term | None = number(
        "Наибольший часовой расход топлива одним агрегатом", "Q_{макс}", "м³/ч", gt=0, le=25_000, when=PEAK
    )
    peak_temperature_c: Term | None = number(
        "Температура на входе в компрессор на этом режиме", "t_{3 макс}", "°C", ge=-65, le=65, when=PEAK
    )
    peak_k_nox: Term | None = number(
        "Коэффициент K_NOx на этом режиме",
        "K_{NOx макс}",
        gt=0,
        le=3,
        optional=True,
        mark="user",
        when=PEAK,
        help="Если не задан, берётся из своей таблицы.",
    )

    units: list[Unit] = rows(
        "Агрегаты с контрольными измерениями или модернизированные",
        optional=True,
        group="Отличия от типовых показателей",
        help="Остальные агрегаты считаются по табл. 1. По цеху берётся средневзвешенный удельный выброс.",
    )
    nominal_fuel_m3_h: Term | None = number(
        "Номинальный расход топлива после модернизации",
        "q^{0}",
        "м³/ч",
        ge=300,
        le=25_000,
        optional=True,
        help="Одним агрегатом, при 20 °C и 8000 ккал/м³. Если не задан, берётся из табл. 1.",
    )

    stacks: str = choice(
        "Выхлопные трубы",
        {
            "source": "параметры газа заданы в источнике выбросов",
            "own": "у каждого агрегата своя труба",
            "common": "одна труба на все агрегаты",
        },
        default="source",
        group="Газ в устье трубы",
        help="Когда трубы свои, источник получает выброс всех агрегатов, а расход и скорость — одной трубы.",
    )
    exhaust_temperature_c: Term | None = number(
        "Температура выхлопных газов", "t_{г}", "°C", ge=60, le=700, when=STACK
    )
    exhaust_m3_s: Term | None = number(
        "Расход выхлопных газов одного агрегата при их температуре",
        "V_{агр}",
        "м³/с",
        gt=0,
        le=2000,
        optional=True,
        when=STACK,
        help="По паспорту или замеру. Если не задан, оценивается по табл. 1.",
    )
    stack_diameter_m: Term | None = number(
        "Диаметр устья одной трубы", "D", "м", ge=0.3, le=20, optional=True, when=STACK
    )

    @classmethod
    def fixed_in_period(cls, typed: Mapping[str, Any], kind: str) -> dict[str, Any]:
        return {"calculation": "reported" if kind == "actual" else "planned"}

    @property
    def table_row(self) -> dict[str, str]:
        return UNIT_TYPES[self.unit_type]

    def review(self, warn: Warn) -> None:
        if self.heat_kcal_m3 is None and self.gas is None:
            raise InputError("задайте теплоту сгорания или выберите топливный газ", "heat_kcal_m3")
        seen = set()
        for index, point in enumerate(self.k_nox_table):
            place = (point.temperature_c.value, point.relative_flow.value)
            if place in seen:
                raise InputError("такая точка уже есть в таблице", f"k_nox_table.{index}.relative_flow")
            seen.add(place)
