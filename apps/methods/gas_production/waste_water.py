"""Oil traps, and mechanical and biological treatment of waste water: 3.10.3–3.10.5, formulas 57 and 58."""

from typing import Any

from apps.methods.core import (
    UNCHECKED,
    Inputs,
    Sheet,
    Term,
    flag,
    hours,
    material,
    method,
    number,
    rows,
    text,
    total,
)
from apps.methods.gas_production import tables
from apps.methods.gas_production.guide import (
    GUIDE,
    SAMPLE_CONDENSATE,
    UNITS,
    emit_vapour,
    formula,
    steady_mass,
)
from apps.methods.shared.materials import Liquid

TRAP_CLAUSE = f"{GUIDE}, п. 3.10.3"
_SAMPLE_TRAP = {
    "liquid": SAMPLE_CONDENSATE,
    "condensate_mg_l": 150,
    "water_temperature_c": 15,
    "wind_m_s": 4,
    "trap_area_m2": 24,
    "trap_cover_factor": 1,
    "hours_year": 8760,
}


def _cover(label: str, symbol: str) -> Any:
    help = (
        "Таблица 5 прил. 2 руководства утрачена. "
        f"Для открытой поверхности 1, для укрытой меньше ({UNCHECKED})."
    )
    return number(label, symbol, ge=0.001, le=1, mark="user", help=help)


def _area(**options: Any) -> Any:
    return number("Площадь поверхности сооружения", "F_{мо}", "м²", gt=0, le=1e6, **options)


def _kind_factor() -> Any:
    help = "Таблица 6 прил. 2 руководства утрачена: укажите значение из проекта. Число в примере условное."
    return number("Коэффициент вида сооружения K12", "K_{12}", gt=0, le=100, mark="user", help=help)


class Trap(Inputs):
    liquid: Liquid = material(
        "Конденсат в сточных водах",
        group="Сточные воды",
        help="Нужны давление насыщенных паров при 38 °C и состав паров.",
    )
    condensate_mg_l: Term = number(
        "Концентрация конденсата в водах, поступающих в нефтеловушку",
        "C",
        "мг/л",
        ge=0,
        le=1e5,
        quarter="state",
    )
    water_temperature_c: Term = number("Температура сточных вод", "t", "°C", ge=-40, le=110, quarter="state")
    temperature_factor: Term | None = number(
        "Коэффициент температуры K5",
        "K_{5}",
        gt=0,
        le=1000,
        optional=True,
        mark="user",
        help="Обычно берётся из таблиц прил. 2. Задайте, только если для тяжёлого продукта там нет значения.",
    )
    wind_m_s: Term = number("Среднегодовая скорость ветра", "v", "м/с", ge=0, le=20)
    hours_year: Term = hours()
    trap_area_m2: Term = number(
        "Площадь поверхности жидкости в нефтеловушке", "F_{нл}", "м²", ge=0.01, le=1e5, group="Нефтеловушка"
    )
    trap_cover_factor: Term = _cover("Коэффициент укрытия нефтеловушки K11", "K_{11нл}")


class Mechanical(Trap):
    area_m2: Term = _area(group="Сооружение механической очистки")
    cover_factor: Term = _cover("Коэффициент укрытия сооружения K11", "K_{11мо}")
    kind_factor: Term = _kind_factor()


class Unit(Inputs):
    name: str = text("Сооружение", help="Например, песколовка, пруд отстоя, флотатор.")
    area_m2: Term = _area()
    cover_factor: Term = _cover("Коэффициент укрытия сооружения K11", "K_{11мо}")
    kind_factor: Term = _kind_factor()


class Biological(Trap):
    with_trap: bool = flag(
        "Считать нефтеловушку частью механической очистки",
        default=True,
        group="Механическая очистка",
        help="В п. 3.10.5 не сказано, входит ли она в эти сооружения; с ней выброс больше.",
    )
    units: list[Unit] = rows("Остальные сооружения механической очистки", optional=True)


@method(
    "oil-trap",
    title="Нефтеловушка",
    document=GUIDE,
    summary="Испарение конденсата с поверхности открытой или укрытой нефтеловушки.",
    keywords="нефтеловушка очистные сооружения сточные воды стоки КОС испарение конденсат",
    example=_SAMPLE_TRAP,
)
def oil_trap(given: Trap, s: Sheet) -> None:
    _emit(s, given, _trap(s, given))


@method(
    "mechanical-treatment",
    title="Сооружение механической очистки стоков",
    document=GUIDE,
    summary="Песколовка, пруд или флотатор: выброс пересчитывается с нефтеловушки тех же очистных.",
    keywords="песколовка пруд отстойник флотатор механическая очистка очистные сооружения сточные воды КОС",
    example=_SAMPLE_TRAP | {"area_m2": 12, "cover_factor": 1, "kind_factor": 0.5},
)
def mechanical_treatment(given: Mechanical, s: Sheet) -> None:
    _emit(s, given, _unit(s, given, given, _trap(s, given), "M_{мо}", "Выброс сооружения"))


@method(
    "biological-treatment",
    title="Сооружения биологической очистки стоков",
    document=GUIDE,
    summary="Все сооружения биологической очистки вместе: 5 % выброса механической очистки.",
    keywords="биологическая очистка аэротенк биофильтр биопруд очистные сооружения сточные воды КОС",
    example=_SAMPLE_TRAP
    | {"units": [{"name": "Песколовка", "area_m2": 12, "cover_factor": 1, "kind_factor": 0.5}]},
)
def biological_treatment(given: Biological, s: Sheet) -> None:
    if not given.with_trap and not given.units:
        s.refuse("нужна нефтеловушка или хотя бы одно сооружение механической очистки", "units")
    trap = _trap(s, given)
    rates = [trap] if given.with_trap else []
    for index, unit in enumerate(given.units, 1):
        rates.append(_unit(s, given, unit, trap, f"M_{{мо{index}}}", f"Выброс сооружения: {unit.name}"))
    title = "Выброс сооружений биологической очистки"
    _emit(s, given, s.step("M_{бо}", 0.05 * total(rates), "г/с", title, f"{GUIDE}, п. 3.10.5"))


def _trap(s: Sheet, given: Trap) -> Term:
    mm_hg = given.liquid.vapour_pressure_38_mm_hg
    if mm_hg is None:
        s.refuse("нужно давление насыщенных паров при 38 °C", "liquid.vapour_pressure_38_mm_hg")
    pressure = s.step("P_{s38}", mm_hg * 1013.25 / 760, "гПа", "Давление насыщенных паров при 38 °C", UNITS)
    k5 = given.temperature_factor
    if k5 is None and (k5 := tables.k5(s, pressure, given.water_temperature_c)) is None:
        cause = f"в {GUIDE}, прил. 2, нет K5 для {pressure} гПа и {given.water_temperature_c} °C; задайте его"
        s.refuse(cause, "temperature_factor")
    hpa = round(pressure.value, 9)
    disputed = 1.5 < hpa < 2.5
    k10 = s.lookup(
        "K_{10}",
        0.25 if hpa > 1.5 else 1,
        "",
        "Показатель степени",
        TRAP_CLAUSE,
        "давление паров больше 1,5 гПа" if hpa > 1.5 else "давление паров не больше 1,5 гПа",
        by=[pressure],
        note="Напечатано: 1 до 2,5 гПа и 0,25 свыше 1,5 гПа; принята граница 1,5 гПа." if disputed else "",
        mark="corrected" if disputed else "",
    )

    def rate(power: Term | float) -> Term:
        area = given.trap_area_m2
        evaporation = 0.28 * (4 + 0.4 * given.wind_m_s) * (0.7518 * pressure * k5) ** power
        return evaporation * (given.condensate_mg_l / area) ** 0.7 * area * given.trap_cover_factor * 0.01

    note = "Показатель 0,7 взят как напечатан; проверить его по другому источнику не удалось."
    result = s.step(
        "M_{нл}", rate(k10), "г/с", "Выброс нефтеловушки", formula(57), note=note, mark="unchecked"
    )
    s.warn(f"Показатель степени 0,7 в формуле {formula(57)} не сверен с официальным текстом.")
    if disputed:
        s.warn(
            f"При давлении паров от 1,5 до 2,5 гПа {TRAP_CLAUSE} даёт два значения K10. Выброс нефтеловушки "
            f"принят {result} г/с (K10 = 0,25); при K10 = 1 он равен {rate(1)} г/с."
        )
    return result


def _unit(s: Sheet, given: Trap, unit: Mechanical | Unit, trap: Term, symbol: str, title: str) -> Term:
    rate = trap * (unit.area_m2 / given.trap_area_m2) * (unit.cover_factor / given.trap_cover_factor)
    note = "Во втором отношении напечатано F; по пояснению к формуле принято K11."
    return s.step(symbol, rate * unit.kind_factor, "г/с", title, formula(58), note=note, mark="corrected")


def _emit(s: Sheet, given: Trap, rate: Term) -> None:
    emit_vapour(s, given.liquid, rate, steady_mass(s, rate, given.hours_year))
