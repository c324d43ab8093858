"""An assignment as a workbook: to type or paste into any dispersion program, and to check what one loaded."""

from collections import Counter
from collections.abc import Iterator

from apps.common.text import short_list
from apps.dispersion.study.rose import RHUMBS
from apps.dispersion.study.territory import PLACE_LABELS
from apps.documents.model import Column, Row, Table
from apps.documents.xlsx import tables_xlsx
from apps.external.assignment import UNTESTED, Assignment
from apps.runs.labels import SEASONS

AVERAGING_NAMES = {"one_time": "разовая", "annual": "среднегодовая", "daily": "среднесуточная"}
POINT_HEIGHT_M = 2
_SOURCE_COLUMNS = {
    "number": "Номер источника",
    "variant": "Вариант",
    "name": "Наименование",
    "modes": "Режимы",
    "season": "Сезон",
    "equipment": "Работает из групп",
    "kind": "Тип",
    "height_m": "Высота, м",
    "diameter_m": "Диаметр устья, м",
    "flow_m3_s": "Расход, м³/с",
    "speed_m_s": "Скорость, м/с",
    "temperature_c": "Температура, °C",
    "terrain": "Коэффициент рельефа",
    "x_m": "X1, м",
    "y_m": "Y1, м",
    "x2_m": "X2, м",
    "y2_m": "Y2, м",
    "width_m": "Ширина, м",
}


def assignment_workbook(assignment: Assignment) -> bytes:
    builders = (_about, _sources, _emissions, _calculations, _climate, _limits, _background, _points, _grid)
    tables = [*(build(assignment) for build in builders), _blank_results(assignment)]
    return tables_xlsx(tables, title=f"Задание {assignment.code}")


def _table(sheet: str, heads: list[str], rows: list[Row], note: str = "", caption: str = "") -> Table:
    columns = [Column(head, format="exact") for head in heads]
    return Table(caption or sheet, columns, rows, sheet=sheet, exact_sheet=True, note=note)


def _about(assignment: Assignment) -> Table:
    steps = [
        *assignment.instructions,
        "Верните в «Предел» отчёт программы в Word либо заполните лист «Результаты» этой книги.",
        UNTESTED,
    ]
    caption = f"Задание {assignment.code}. {assignment.title}"
    return Table(caption, [Column("Как выполнить расчёт", 12)], [[step] for step in steps], sheet="Задание")


def _sources(assignment: Assignment) -> Table:
    rows: list[Row] = []
    for variant in assignment.variants:
        terrain = variant["terrain"] or assignment.request.climate.terrain
        values = variant | {"season": SEASONS.get(variant["season"] or ""), "terrain": terrain}
        rows.append([values[name] for name in _SOURCE_COLUMNS])
    note = "Тип: 1 — точечный, 2 — линейный, 3 — площадной. Пустые режимы и сезон означают «всегда». "
    return _table("Источники", list(_SOURCE_COLUMNS.values()), rows, note + assignment.axes.description)


def _emissions(assignment: Assignment) -> Table:
    names = {substance.code: substance.name for substance in assignment.request.substances}
    rows: list[Row] = [
        [
            variant["number"],
            variant["variant"],
            variant["name"],
            one["code"],
            names[one["code"]],
            one["g_s"],
            one["t_year"],
            one["settling"],
        ]
        for variant in assignment.variants
        for one in variant["emissions"]
    ]
    heads = ["Номер источника", "Вариант", "Наименование", "Код вещества", "Вещество", "г/с", "т/год"]
    return _table("Выбросы", [*heads, "Коэффициент оседания F"], rows)


def _calculations(assignment: Assignment) -> Table:
    """The sources with one variant that always runs are not listed, so that the differences stand out."""
    labels = {one["position"]: f"{one['number']} {one['name']}" for one in assignment.variants}
    uses = Counter(pair for one in assignment.calculations for pair in one.variants.items())
    counts = Counter(one["position"] for one in assignment.variants)
    varying = [at for at in labels if counts[at] > 1 or uses[at, 1] < len(assignment.calculations)]
    rows: list[Row] = []
    for number, one in enumerate(assignment.calculations, 1):
        mode, season = one.combination.case
        worst = "; ".join(
            f"{code}: {short_list(map(str, sorted(points)), 8)}"
            for code, points in one.combination.worst_at.items()
        )
        on = "; ".join(f"{labels[at]}, вариант {one.variants[at]}" for at in varying if at in one.variants)
        off = "; ".join(labels[at] for at in varying if at not in one.variants)
        rows.append([number, mode, SEASONS[season], one.air_temperature_c, on, off, worst])
    heads = ["Вариант расчёта", "Режим", "Сезон", "Температура воздуха, °C", "Включить", "Выключить"]
    note = "Источники, не названные в строке, включены всегда. Вариант без точек нужен только для карт."
    return _table("Варианты расчёта", [*heads, "Наихудший для веществ в точках"], rows, note)


def _climate(assignment: Assignment) -> Table:
    climate, study = assignment.request.climate, assignment.study
    rows: list[Row] = [
        ["Методика", "ОНД-86" if study.standard == "ond-86" else "МРР-2017"],
        ["Коэффициент стратификации A", climate.a],
        ["Температура воздуха летом, °C", climate.air_temperature_c],
        ["Температура воздуха зимой, °C", climate.winter_air_temperature_c],
        ["Наибольшая расчётная скорость ветра U*, м/с", study.max_wind_m_s],
        ["Коэффициент рельефа", climate.terrain],
    ]
    if rose := study.wind_rose:
        pairs = zip(RHUMBS, rose.percent, strict=True)
        rows += [[f"Повторяемость ветра {rhumb}, %", percent] for rhumb, percent in pairs]
        rows.append(["Штиль, %", rose.calm_percent])
    return _table("Климат", ["Показатель", "Значение"], rows)


def _limits(assignment: Assignment) -> Table:
    study = assignment.study
    rows: list[Row] = [
        [
            one.code,
            study.fields[one.code].name,
            AVERAGING_NAMES[one.averaging],
            one.limit_name,
            one.limit_mg_m3,
            study.fields[one.code].factor,
        ]
        for one in study.verdicts
    ]
    heads = ["Код", "Вещество или группа", "Осреднение", "Критерий", "Значение, мг/м³", "Коэффициент группы"]
    return _table("Вещества", heads, rows)


def _background(assignment: Assignment) -> Table:
    rows: list[Row] = []
    for code, used in assignment.study.background.items():
        values = [*(value for _, value in used.one_time), used.annual_mg_m3]
        if any(values) or used.waived:
            rows.append([code, *values, "не учитывается: вклад объекта мал" if used.waived else None])
    heads = ["Код", "Штиль", "Север", "Восток", "Юг", "Запад", "Среднегодовой", "Примечание"]
    return _table("Фон", heads, rows, "Для остальных веществ фона нет.", "Фон, мг/м³")


def _points(assignment: Assignment) -> Table:
    rows: list[Row] = [
        [
            point.number,
            *assignment.axes.shown(point.x_m, point.y_m),
            POINT_HEIGHT_M,
            PLACE_LABELS[point.kind],
            point.allowed_share,
            "найденный максимум" if point.origin == "maximum" else point.name,
        ]
        for point in assignment.study.points
    ]
    heads = ["№ точки", "X, м", "Y, м", "Высота, м", "Тип точки", "Допустимо", "Название"]
    return _table("Точки", heads, rows, assignment.axes.description)


def _grid(assignment: Assignment) -> Table:
    grid, shown = assignment.study.grid, assignment.axes.shown
    length, width = (grid.columns - 1) * grid.step_m, (grid.rows - 1) * grid.step_m
    middle = grid.y_min_m + width / 2
    row = [*shown(grid.x_min_m, middle), *shown(grid.x_min_m + length, middle), width, grid.step_m]
    note = f"Даны середины западной и восточной сторон. {assignment.axes.description}"
    return _table("Сетка", ["X1, м", "Y1, м", "X2, м", "Y2, м", "Ширина, м", "Шаг, м"], [row], note)


def _blank_results(assignment: Assignment) -> Table:
    heads = ["Код вещества", "Осреднение", "№ точки", "X, м", "Y, м", "Концентрация, доли ПДК"]
    note = "Впишите концентрации с фоном, наибольшие из всех вариантов расчёта. Пустые строки не читаются."
    return _table("Результаты", [*heads, "Концентрация, мг/м³"], list(_blank_rows(assignment)), note)


def _blank_rows(assignment: Assignment) -> Iterator[Row]:
    for verdict in assignment.study.verdicts:
        for point in assignment.study.points:
            if point.reading(verdict.code, verdict.averaging):
                place = assignment.axes.shown(point.x_m, point.y_m)
                yield [verdict.code, AVERAGING_NAMES[verdict.averaging], point.number, *place]
